"""What the profiles imply."""

from maples.analyses.life_tables.declaration import ANALYSIS as LIFE_TABLES
from maples.multistate.indicators import FURTHER
from maples.multistate.indicators import TRANSITIONS as LIFE_TABLE_TRANSITIONS


FURTHER_PROFILE = "results/microdata/{country}/life_tables/{further}/{sex}"


def options_of_further(wildcards, name):
    """Those of the selected transition that it goes with, or None."""
    profiles = profiles_of(wildcards)
    like = [other for other in FURTHER[name] if other in profiles.selected]
    return asdict(profiles.requests[like[0]].windows[0]) if like else None


def life_table_input(wildcards):
    """The profiles that a life table uses, as far as they are selected, each in its first window."""
    profiles = profiles_of(wildcards)
    places = [
        f"{wildcards.country}/{name}/wl{profiles.requests[name].windows[0].wl}/{sex}"
        for name in profiles.selected
        if name in LIFE_TABLE_TRANSITIONS
        for sex in SEXES
    ]
    further = [
        FURTHER_PROFILE.format(country=wildcards.country, further=name, sex=sex)
        for name in FURTHER
        if options_of_further(wildcards, name)
        for sex in SEXES
    ]
    folders = [f"results/{place}" for place in places] + further
    read_beside_fit = ("profile.csv", "effects.csv", "curves.npz")
    return {
        "fits": [f"{folder}/fit.json" for folder in folders],
        "profiles": [f"{folder}/{name}" for folder in folders for name in read_beside_fit],
        "counts": [f"results/microdata/{place}.npz" for place in places] + [f"{folder}.npz" for folder in further],
    }


rule fit_further:
    """Count and fit a transition that only the life tables use."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country),
    output:
        counts=FURTHER_PROFILE + ".npz",
        profile=FURTHER_PROFILE + "/profile.csv",
        effects=FURTHER_PROFILE + "/effects.csv",
        combinations=FURTHER_PROFILE + "/combinations.csv",
        curves=FURTHER_PROFILE + "/curves.npz",
        fit=FURTHER_PROFILE + "/fit.json",
    wildcard_constraints:
        further=one_of(FURTHER),
    params:
        options=lambda wildcards: options_of_further(wildcards, wildcards.further),
        script=RUN.script("scripts/profiles/fit_further.py"),
    log:
        "logs/{country}/fit_further-{further}-{sex}.log",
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
        marriage_is_any_union=lambda wildcards: country_of(wildcards).settings_of(LIFE_TABLES).marriage_is_any_union,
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
