"""What the profiles imply."""

from maples.analyses.life_tables.declaration import ANALYSIS as LIFE_TABLES
from maples.analyses.life_tables.indicators import TRANSITIONS as LIFE_TABLE_TRANSITIONS


def life_table_input(wildcards):
    """The profiles that a life table uses, as far as they are selected, each in its first window."""
    profiles = profiles_of(wildcards)
    folders = [
        f"{wildcards.country}/{name}/wl{profiles.requests[name].windows[0].wl}/{sex}"
        for name in profiles.selected
        if name in LIFE_TABLE_TRANSITIONS
        for sex in SEXES
    ]
    read_beside_fit = ("profile.csv", "effects.csv", "curves.npz")
    return {
        "fits": [f"results/{folder}/fit.json" for folder in folders],
        "profiles": [f"results/{folder}/{name}" for folder in folders for name in read_beside_fit],
        "counts": [f"results/microdata/{folder}.npz" for folder in folders],
    }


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
        code=code_of("life_tables/country"),
    log:
        "logs/{country}/life_table.log",
    priority: 2
    resources:
        **needs(mem_mb=3000, minutes=10),
    run:
        RUN.script("life_tables/country", input, output, params, wildcards, log)


rule life_table_plot:
    """The shares of a cohort that they imply, as a plot."""
    input:
        life_tables=[rules.life_table.output.table, rules.life_table.output.rates, rules.life_table.output.basis],
    output:
        **pictures("results/{country}/life_tables", "shares"),
    params:
        label=label_of,
        plots=plot_settings,
        code=code_of("life_tables/plot"),
    log:
        "logs/{country}/life_table_plot.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("life_tables/plot", input, output, params, wildcards, log)


rule life_tables:
    """The life tables of all countries."""
    input:
        tables=expand("results/{country}/life_tables/life_tables.csv", country=CONFIG.countries),
    output:
        table="results/life_tables.csv",
    params:
        countries=lambda wildcards: list(CONFIG.countries),
        code=code_of("life_tables/stack"),
    log:
        "logs/life_tables.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("life_tables/stack", input, output, params, wildcards, log)
