"""What the profiles imply."""


def life_table_input(wildcards):
    """TR1–TR14, as far as they are selected, each in its first window."""
    country = country_of(wildcards)
    folders = [
        PROFILE.format(country=country.key, transition=name, wl=country.requests[name].windows[0].wl, sex=sex)
        for name in country.selected
        if name in DEFAULT_TRANSITIONS
        for sex in SEXES
    ]
    return {
        "fits": [f"{folder}/fit.json" for folder in folders],
        "profiles": [f"{folder}/profile.csv" for folder in folders],
    }


rule life_table:
    """One country's life tables, and its rates for MicSim."""
    input:
        unpack(life_table_input),
        survey=rules.checks.output.survey,
    output:
        table="results/{country}/life_tables/life_tables.csv",
        png="results/{country}/life_tables/shares.png",
        pdf="results/{country}/life_tables/shares.pdf",
        section="results/{country}/life_tables/section.json",
        rates="results/{country}/micsim/rates.csv",
        script="results/{country}/micsim/rates.R",
    params:
        label=label_of,
        code=code_of("life_table"),
    log:
        "logs/{country}/life_table.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("life_table", input, output, params, wildcards, log)


rule life_tables:
    """The life tables of all countries."""
    input:
        tables=expand(rules.life_table.output.table, country=CONFIG.countries),
    output:
        table="results/life_tables.csv",
    params:
        countries=lambda wildcards: list(CONFIG.countries),
        code=code_of("life_tables"),
    log:
        "logs/life_tables.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("life_tables", input, output, params, wildcards, log)
