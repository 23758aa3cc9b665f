"""Events and exposure → rates."""


rule fit:
    """Fit the age profile of one transition, window and sex."""
    input:
        counts=rules.split.output.counts,
    output:
        profile=PROFILE + "/profile.csv",
        effects=PROFILE + "/effects.csv",
        combinations=PROFILE + "/combinations.csv",
        fit=PROFILE + "/fit.json",
    params:
        options=lambda wildcards: asdict(options_of(wildcards)),
        code=code_of("fit"),
    log:
        "logs/{country}/fit-{transition}-wl{wl}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.script("fit", input, output, params, wildcards, log)
