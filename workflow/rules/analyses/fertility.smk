"""Fertility rates."""

from maples.analyses.fertility.declaration import ANALYSIS as FERTILITY_RATES
from maples.analyses.official.declaration import ANALYSIS as OFFICIAL_RATES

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
        sexes=sexes_of,
        script=RUN.script("scripts/fertility/fit.py"),
    log:
        "logs/{country}/fertility_fit.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule fertility_report:
    """Their plot, and their section of the reports, which also shows the trend."""
    input:
        rates=rules.fertility_fit.output.rates,
        fit=rules.fertility_fit.output.fit,
        trend=FERTILITY + "/trend.csv",
        trend_record=FERTILITY + "/trend.json",
    output:
        **pictures(FERTILITY, "schedules"),
        section=FERTILITY + "/section.json",
    params:
        label=label_of,
        plots=plot_settings,
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/fertility/report.py"),
    log:
        "logs/{country}/fertility_report.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule fertility_trend:
    """The total fertility rate of each calendar year."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country),
    output:
        trend=FERTILITY + "/trend.csv",
        record=FERTILITY + "/trend.json",
    params:
        sexes=sexes_of,
        script=RUN.script("scripts/fertility/trend.py"),
    log:
        "logs/{country}/fertility_trend.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


def official_totals(wildcards):
    has_them = "fertility" in country_of(wildcards).settings_of(OFFICIAL_RATES).sources
    return [f"results/{wildcards.country}/official/yearly_totals.json"] if has_them else []


rule fertility_trend_plot:
    """The trend as a plot, with the official rates if there are any."""
    input:
        trend=rules.fertility_trend.output.trend,
        record=rules.fertility_trend.output.record,
        official=official_totals,
    output:
        **pictures(FERTILITY, "trend"),
    params:
        label=label_of,
        plots=plot_settings,
        script=RUN.script("scripts/fertility/plot_trend.py"),
    log:
        "logs/{country}/fertility_trend_plot.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule fertility_of_all:
    """The fertility rates of all countries."""
    input:
        rates=expand(FERTILITY + "/rates.csv", country=CONFIG.countries),
        fits=expand(FERTILITY + "/fit.json", country=CONFIG.countries),
    output:
        table="results/fertility.csv",
    params:
        countries=lambda wildcards: list(CONFIG.countries),
        script=RUN.script("scripts/fertility/stack.py"),
    log:
        "logs/fertility.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
