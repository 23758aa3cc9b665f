"""What cohorts have lived."""

from maples.analyses.cohorts.declaration import ANALYSIS as COHORT_TABLES

COHORTS = "results/{country}/cohorts"


rule cohorts_fit:
    """Follow whole lives: shares by age and by duration, medians, and the state at the interview."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country, "cohorts/by"),
    output:
        shares=COHORTS + "/shares.csv",
        figures=COHORTS + "/figures.csv",
        fit=COHORTS + "/fit.json",
    params:
        settings=lambda wildcards: country_of(wildcards).settings_of(COHORT_TABLES).as_plain(),
        sexes=sexes_of,
        script=RUN.script("scripts/cohorts/fit.py"),
    log:
        "logs/{country}/cohorts_fit.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule cohorts_key_figures:
    """The cohorts' figures for the first page, which depend on no setting."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country),
    output:
        lived=COHORTS + "/key_figures.json",
    params:
        sexes=sexes_of,
        script=RUN.script("scripts/cohorts/key_figures.py"),
    log:
        "logs/{country}/cohorts_key_figures.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule cohorts_report:
    """The cohorts' section of the reports."""
    input:
        shares=rules.cohorts_fit.output.shares,
        figures=rules.cohorts_fit.output.figures,
        fit=rules.cohorts_fit.output.fit,
    output:
        section=COHORTS + "/section.json",
    params:
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/cohorts/report.py"),
    log:
        "logs/{country}/cohorts_report.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule cohorts_plot:
    """One sex's curves, by one covariate or by two that are crossed."""
    input:
        shares=rules.cohorts_fit.output.shares,
        figures=rules.cohorts_fit.output.figures,
        fit=rules.cohorts_fit.output.fit,
    output:
        **{f"curves_{kind}": f"{COHORTS}/{{curves}}.{kind}" for kind in CONFIG.plots["formats"]},
    wildcard_constraints:
        curves="(?:wo)?men(?:_crossed)?",
    params:
        label=label_of,
        plots=plot_settings,
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/cohorts/plot.py"),
    log:
        "logs/{country}/cohorts_plot-{curves}.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
