"""The family model: fit it, simulate each scenario, and compare with the survey."""

from maples.analyses.family.declaration import ANALYSIS as FAMILY
from maples.analyses.family.specification import multipliers
from maples.survey.files.location import file_on_disk

LIFE_COURSES = "results/{country}/life_courses"
LIVES = LIFE_COURSES + "/lives/{scenario}.parquet"
FAMILY_STEPS = "results/microdata/{country}/life_courses"


def family_of(country):
    return CONFIG.countries[country].settings_of(FAMILY)


wildcard_constraints:
    scenario=one_of(name for country in CONFIG.countries for name in family_of(country).scenarios),


rule family_fit:
    """Fit the fourteen hazards, and count what the survey observed."""
    input:
        prepared=lambda w: [prepared(key) for key in (w.country, *family_of(w.country).pool_with)],
    output:
        hazards=LIFE_COURSES + "/hazards.csv",
        fit=LIFE_COURSES + "/fit.json",
        rates=FAMILY_STEPS + "/rates.npz",
        indicators=FAMILY_STEPS + "/indicators.csv",
        states=FAMILY_STEPS + "/states.csv",
    params:
        model=lambda wildcards: {key: getattr(family_of(wildcards.country), key) for key in ("model", "terms", "bands")},
        order=lambda wildcards: list(family_of(wildcards.country).pool_with),
        script=RUN.script("scripts/family/fit.py"),
    log:
        "logs/{country}/family_fit.log",
    priority: 1
    resources:
        **needs(mem_mb=3000, minutes=20),
    run:
        RUN.job(input, output, params, wildcards, log)


def simulation_of(wildcards):
    return {
        "women": family_of(wildcards.country).women,
        "seed": CONFIG.seed,
        "multipliers": multipliers(family_of(wildcards.country).scenarios[wildcards.scenario]),
    }


rule family_simulate:
    """Simulate every cohort under one scenario."""
    input:
        rates=rules.family_fit.output.rates,
    output:
        indicators=FAMILY_STEPS + "/{scenario}/indicators.csv",
        states=FAMILY_STEPS + "/{scenario}/states.csv",
        errors=FAMILY_STEPS + "/{scenario}/errors.npz",
    params:
        simulation=simulation_of,
        draws=lambda wildcards: family_of(wildcards.country).draws,
        script=RUN.script("scripts/family/simulate.py"),
    log:
        "logs/{country}/family_simulate-{scenario}.log",
    priority: 1
    resources:
        **needs(mem_mb=1000, minutes=30),
    run:
        RUN.job(input, output, params, wildcards, log)


rule family_lives:
    """The same lives, one row each."""
    input:
        rates=rules.family_fit.output.rates,
        fit=rules.family_fit.output.fit,
    output:
        lives=LIVES,
    params:
        simulation=simulation_of,
        script=RUN.script("scripts/family/lives.py"),
    log:
        "logs/{country}/family_lives-{scenario}.log",
    resources:
        **needs(mem_mb=1000, minutes=30),
    run:
        RUN.job(input, output, params, wildcards, log)


def watched_statistics(wildcards):
    file = family_of(wildcards.country).statistics_file
    return watched(wildcards.country, "family_report", [file_on_disk(file)]) if file else []


rule family_report:
    """Simulated beside observed and official shares, and their chapter of the reports."""
    input:
        fit=rules.family_fit.output.fit,
        observed=[rules.family_fit.output.indicators, rules.family_fit.output.states],
        simulated=lambda w: expand(
            [FAMILY_STEPS + "/{scenario}/" + name for name in ("indicators.csv", "states.csv", "errors.npz")],
            country=w.country,
            scenario=family_of(w.country).scenarios,
        ),
        watched=watched_statistics,
        # Not read, but the tables must never be newer than the lives beside them.
        lives=lambda w: expand(LIVES, country=w.country, scenario=family_of(w.country).written_lives),
    output:
        indicators=LIFE_COURSES + "/indicators.csv",
        states=LIFE_COURSES + "/states.csv",
        section=LIFE_COURSES + "/section.json",
    params:
        official=lambda wildcards: [list(row) for row in family_of(wildcards.country).statistics],
        lives=lambda wildcards: family_of(wildcards.country).written_lives,
        order=lambda wildcards: list(family_of(wildcards.country).scenarios),
        script=RUN.script("scripts/family/report.py"),
    log:
        "logs/{country}/family_report.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule family_plot:
    """Those shares as plots."""
    input:
        fit=rules.family_fit.output.fit,
        indicators=rules.family_report.output.indicators,
        states=rules.family_report.output.states,
    output:
        **pictures(LIFE_COURSES, "indicators", "scenarios", "states"),
    params:
        label=label_of,
        plots=plot_settings,
        script=RUN.script("scripts/family/plot.py"),
    log:
        "logs/{country}/family_plot.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


rule life_courses:
    """The family model, for the countries that have the key `life_courses`."""
    localrule: True
    input:
        requested_results(FAMILY),
