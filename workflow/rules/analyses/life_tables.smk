"""What the profiles imply."""

from maples.multistate.indicators import FURTHER
from maples.multistate.indicators import TRANSITIONS as LIFE_TABLE_TRANSITIONS


FURTHER_COUNTS = "results/microdata/{country}/life_tables/{further}-{sex}.npz"
FURTHER_FIT = "results/{country}/life_tables/fits/{further}-{sex}-"


wildcard_constraints:
    further=one_of(FURTHER),


def request_like(wildcards, name):
    """The selected transition that a further one goes with, or None."""
    profiles = profiles_of(wildcards)
    like = [other for other in FURTHER[name] if other in profiles.by_age]
    return profiles.requests[like[0]] if like else None


def options_of_further(wildcards, name):
    like = request_like(wildcards, name)
    return asdict(like.windows[0]) if like else None


def life_table_input(wildcards):
    """The profiles that a life table uses, as far as they are selected, each in its first window."""
    profiles = profiles_of(wildcards)
    places = [
        current_profile(wildcards.country, name, sex)
        for name in profiles.by_age
        if name in LIFE_TABLE_TRANSITIONS
        for sex in profiles.requests[name].sexes
    ]
    further = [
        {"country": wildcards.country, "further": name, "sex": sex}
        for name in FURTHER
        if (like := request_like(wildcards, name))
        for sex in like.sexes
    ]
    starts = [f"results/{place}/" for place in places] + [FURTHER_FIT.format(**each) for each in further]
    return {
        "fits": [start + "fit.json" for start in starts],
        "profiles": [start + name for start in starts for name in ("profile.csv", "effects.csv", "curves.npz")],
        "counts": [f"results/microdata/{place}.npz" for place in places]
        + [FURTHER_COUNTS.format(**each) for each in further],
    }


def life_table_transitions_by_duration(wildcards):
    profiles = profiles_of(wildcards)
    return [name for name in profiles.selected if name in LIFE_TABLE_TRANSITIONS and name not in profiles.by_age]


def splitting_of_further(wildcards):
    options = options_of_further(wildcards, wildcards.further)
    return {name: options[name] for name in ("wl", "cpa", "imputations", "until")}


rule split_further:
    """Count the events and exposure of a transition that only the life tables use."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country),
    output:
        counts=FURTHER_COUNTS,
    params:
        options=splitting_of_further,
        script=RUN.script("scripts/profiles/split_further.py"),
    log:
        "logs/{country}/split-{further}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule fit_further:
    """Fit its age profile."""
    input:
        counts=FURTHER_COUNTS,
    output:
        profile=FURTHER_FIT + "profile.csv",
        effects=FURTHER_FIT + "effects.csv",
        combinations=FURTHER_FIT + "combinations.csv",
        curves=FURTHER_FIT + "curves.npz",
        fit=FURTHER_FIT + "fit.json",
    params:
        options=lambda wildcards: options_of_further(wildcards, wildcards.further),
        script=RUN.script("scripts/profiles/fit.py"),
    log:
        "logs/{country}/fit-{further}-{sex}.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule life_table:
    """One country's life tables."""
    input:
        unpack(life_table_input),
        prepared=lambda wildcards: prepared(wildcards.country),
    output:
        table="results/{country}/life_tables/life_tables.csv",
        rates="results/{country}/life_tables/rates.csv",
        basis="results/{country}/life_tables/basis.json",
        section="results/{country}/life_tables/section.json",
    params:
        by_duration=life_table_transitions_by_duration,
        sexes=sexes_of,
        script=RUN.script("scripts/life_tables/country.py"),
    log:
        "logs/{country}/life_table.log",
    priority: 2
    resources:
        **needs(mem_mb=3000, minutes=10),
    run:
        RUN.job(input, output, params, wildcards, log)


rule life_table_plot:
    """The shares of a cohort that they imply, as a plot."""
    input:
        life_tables=[rules.life_table.output.table, rules.life_table.output.rates, rules.life_table.output.basis],
    output:
        **pictures("results/{country}/life_tables", "shares"),
    params:
        label=label_of,
        plots=plot_settings,
        script=RUN.script("scripts/life_tables/plot.py"),
    log:
        "logs/{country}/life_table_plot.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule life_tables:
    """The life tables of all countries."""
    input:
        tables=expand("results/{country}/life_tables/life_tables.csv", country=CONFIG.countries),
    output:
        table="results/life_tables.csv",
    params:
        countries=lambda wildcards: list(CONFIG.countries),
        script=RUN.script("scripts/life_tables/stack.py"),
    log:
        "logs/life_tables.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
