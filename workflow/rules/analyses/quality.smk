"""Data quality."""

QUALITY = "results/{country}/quality"


rule quality_indicators:
    """Look for heaped ages, displaced births and imputed dates."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country),
    output:
        indicators=QUALITY + "/indicators.csv",
        flags=QUALITY + "/flags.json",
    params:
        sexes=sexes_of,
        script=RUN.script("scripts/quality/indicators.py"),
    log:
        "logs/{country}/quality_indicators.log",
    resources:
        **needs(mem_mb=2500, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule quality_report:
    """Their plot, and their section of the reports."""
    input:
        indicators=rules.quality_indicators.output.indicators,
    output:
        **pictures(QUALITY, "ratios"),
        section=QUALITY + "/section.json",
    params:
        label=label_of,
        plots=plot_settings,
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/quality/report.py"),
    log:
        "logs/{country}/quality_report.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
