"""Rates for a projection."""


rule micsim:
    """One country's rates, and the R file that hands them to MicSim."""
    input:
        unpack(life_table_input),
        survey=rules.checks.output.survey,
    output:
        rates="results/{country}/micsim/rates.csv",
        script="results/{country}/micsim/rates.R",
    params:
        code=code_of("projection/micsim"),
    log:
        "logs/{country}/micsim.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("projection/micsim", input, output, params, wildcards, log)
