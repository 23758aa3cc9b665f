"""Key figures, from the real cohorts, the life tables and the fertility rates."""

KEY_FIGURES = "results/{country}/key_figures"
SEXES_OF_ALL = sorted({sex for country in CONFIG.countries.values() for sex in country.sexes})


rule country_key_figures:
    """One country's key figures, and the first page of its report."""
    input:
        life_tables=[rules.life_table.output.table, rules.life_table.output.rates, rules.life_table.output.basis],
        fertility=[rules.fertility_fit.output.rates, rules.fertility_fit.output.fit],
        lived=rules.cohorts_key_figures.output.lived,
    output:
        table=KEY_FIGURES + "/key_figures.csv",
        notes=KEY_FIGURES + "/notes.json",
        section=KEY_FIGURES + "/section.json",
        full_section=KEY_FIGURES + "/key_figures_by_education.section.json",
    params:
        sexes=sexes_of,
        script=RUN.script("scripts/key_figures/country.py"),
    log:
        "logs/{country}/key_figures.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule country_key_figures_plot:
    """One country's key figures by education, as a plot."""
    input:
        table=rules.country_key_figures.output.table,
    output:
        **pictures(KEY_FIGURES, "dots"),
    params:
        label=label_of,
        plots=plot_settings,
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/key_figures/plot.py"),
    log:
        "logs/{country}/country_key_figures_plot.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule key_figures:
    """The key figures of all countries, and the first screen of the page."""
    input:
        tables=expand(KEY_FIGURES + "/key_figures.csv", country=CONFIG.countries),
        notes=expand(KEY_FIGURES + "/notes.json", country=CONFIG.countries),
    output:
        table="results/key_figures.csv",
        section="results/key_figures.section.json",
    params:
        labels=lambda wildcards: [[key, country.label] for key, country in CONFIG.countries.items()],
        script=RUN.script("scripts/key_figures/compare.py"),
    log:
        "logs/key_figures.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule key_figures_plot:
    """The key figures of all countries, as a plot for each sex."""
    input:
        table=rules.key_figures.output.table,
    output:
        **pictures("results", *(f"key_figures_{sex}" for sex in SEXES_OF_ALL)),
    params:
        labels=lambda wildcards: [[key, country.label] for key, country in CONFIG.countries.items()],
        plots=plot_settings,
        sexes=SEXES_OF_ALL,
        chosen_labels=lambda wildcards: [country.labels for country in CONFIG.countries.values()],
        script=RUN.script("scripts/key_figures/plot_countries.py"),
    log:
        "logs/key_figures_plot.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
