"""Persons → events and exposure."""


def splitting(wildcards):
    options = options_of(wildcards)
    return {"cpa": options.cpa, "imputations": options.imputations}


rule split:
    """Count the events and exposure of one transition, window and sex."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country, wildcards.transition),
    output:
        matrix=PROFILE + "/matrix.csv",
        counts="results/microdata/{country}/{transition}/wl{wl}/{sex}.npz",
    params:
        transition=lambda wildcards: country_of(wildcards).request(wildcards.transition).spec,
        options=splitting,
        code=code_of("split"),
    log:
        "logs/{country}/split-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.script("split", input, output, params, wildcards, log)
