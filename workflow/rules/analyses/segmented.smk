"""Birth intervals."""

from maples.analyses.segmented.declaration import ANALYSIS as BIRTH_INTERVALS

SEGMENTED = "results/{country}/segmented"


def segmented_model(wildcards):
    """The settings with their defaults, and the definitions of just those covariates that they name."""
    country = country_of(wildcards)
    settings = country.settings_of(BIRTH_INTERVALS)
    covariates = {name: country.definitions.tables["covariates"][name] for name in settings.covariates}
    return {"settings": settings.as_written(), "covariates": covariates}


rule segmented_fit:
    """Fit the hazards of first and second births as broken lines."""
    input:
        prepared=lambda wildcards: prepared(wildcards.country, "segmented"),
    output:
        **{name: f"{SEGMENTED}/{name}.csv" for name in ("baseline", "trends", "effects", "effects_by_time", "risk_sets")},
        fit=SEGMENTED + "/fit.json",
    params:
        model=segmented_model,
        script=RUN.script("scripts/segmented/fit.py"),
    log:
        "logs/{country}/segmented_fit.log",
    priority: 1
    resources:
        **needs(mem_mb=3000, minutes=30),
    run:
        RUN.job(input, output, params, wildcards, log)


rule segmented_report:
    """Their plots, and their chapter of the reports."""
    input:
        results=list(rules.segmented_fit.output),
    output:
        **pictures(SEGMENTED, "hazards", "incidence", "effects"),
        section=SEGMENTED + "/section.json",
    params:
        label=label_of,
        plots=plot_settings,
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/segmented/report.py"),
    log:
        "logs/{country}/segmented_report.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule segmented:
    """Birth intervals, for the countries that have the key `segmented`."""
    localrule: True
    input:
        requested_results(BIRTH_INTERVALS),
