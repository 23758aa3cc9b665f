"""Rates for a projection."""

from maples.episodes.definitions import DEFAULT_TRANSITIONS


def micsim_input(wildcards):
    """TR1–TR14, as far as they are selected, each in its first window."""
    profiles = profiles_of(wildcards)
    folders = [
        PROFILE.format(country=wildcards.country, transition=name, wl=profiles.requests[name].windows[0].wl, sex=sex)
        for name in profiles.selected
        if name in DEFAULT_TRANSITIONS
        for sex in SEXES
    ]
    return {
        "fits": [f"{folder}/fit.json" for folder in folders],
        "profiles": [f"{folder}/profile.csv" for folder in folders],
    }


rule micsim:
    """One country's rates, and the R file that hands them to MicSim."""
    input:
        unpack(micsim_input),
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
