"""Fertility rates."""

from maples.analyses.fertility.declaration import ANALYSIS as FERTILITY_RATES

FERTILITY = "results/{country}/fertility"


rule fertility_fit:
    """Count births and exposure by period, group, order and age."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country, "fertility/by"),
    output:
        rates=FERTILITY + "/rates.csv",
        fit=FERTILITY + "/fit.json",
    params:
        settings=lambda wildcards: country_of(wildcards).settings_of(FERTILITY_RATES).as_plain(),
        script=RUN.script("scripts/fertility/fit.py"),
    log:
        "logs/{country}/fertility_fit.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule fertility_report:
    """Their plot, and their section of the reports."""
    input:
        rates=rules.fertility_fit.output.rates,
        fit=rules.fertility_fit.output.fit,
    output:
        **pictures(FERTILITY, "schedules"),
        section=FERTILITY + "/section.json",
    params:
        label=label_of,
        plots=plot_settings,
        script=RUN.script("scripts/fertility/report.py"),
    log:
        "logs/{country}/fertility_report.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
