"""Rates for a projection."""


def projection_input(wildcards):
    calibrated = {"calibrated": f"results/{wildcards.country}/official/baselines.csv"}
    return first_windows(wildcards, "matrix.csv") | (calibrated if official_of(wildcards).calibrate else {})


rule micsim:
    """One country's rates for every combination of levels, their check, and the files for MicSim."""
    input:
        unpack(projection_input),
        life_tables=LIFE_TABLE_FILES,
    output:
        table="results/{country}/projection_rates.csv",
        check="results/{country}/projection/check.csv",
        notes="results/{country}/projection/notes.json",
        section="results/{country}/projection/section.json",
        rates="results/{country}/micsim/rates.csv",
        moves="results/{country}/micsim/moves.csv",
        state_rates="results/{country}/micsim/state_rates.csv",
        script="results/{country}/micsim/rates.R",
        example="results/{country}/micsim/example.R",
    params:
        script=RUN.script("scripts/projection/export.py"),
    log:
        "logs/{country}/micsim.log",
    resources:
        **needs(mem_mb=2000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
