"""What the profiles imply."""

from maples.episodes.definitions import DEFAULT_TRANSITIONS


def life_table_input(wildcards):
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


rule life_table:
    """One country's life tables."""
    input:
        unpack(life_table_input),
        survey=rules.checks.output.survey,
    output:
        table="results/{country}/life_tables/life_tables.csv",
        png="results/{country}/life_tables/shares.png",
        pdf="results/{country}/life_tables/shares.pdf",
        section="results/{country}/life_tables/section.json",
    params:
        label=label_of,
        code=code_of("life_tables/country"),
    log:
        "logs/{country}/life_table.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("life_tables/country", input, output, params, wildcards, log)


rule life_tables:
    """The life tables of all countries."""
    input:
        tables=expand(rules.life_table.output.table, country=CONFIG.countries),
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
