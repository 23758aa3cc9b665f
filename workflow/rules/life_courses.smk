"""The family model: fit it, simulate each scenario, and compare with the survey."""

from maples.names import local_path
from maples.schema import load_schema
from maples.simulation.family.specification import BASELINE, multipliers
from maples.simulation.family.statistics import read_statistics

LIFE_COURSES = "results/{country}/life_courses"
FAMILY_STEPS = "results/microdata/{country}/life_courses"


def family_setting(country, key):
    default = load_schema("life_courses")["properties"][key]["default"]
    return (CONFIG.countries[country].life_courses or {}).get(key) or default


def scenarios_of(country):
    return {BASELINE: {}, **family_setting(country, "scenarios")}


wildcard_constraints:
    scenario=one_of(name for country in CONFIG.countries for name in scenarios_of(country)),


rule family_fit:
    """Fit the fourteen hazards, and count what the survey observed."""
    input:
        prepared=lambda w: [prepared(key) for key in (w.country, *family_setting(w.country, "pool_with"))],
    output:
        hazards=LIFE_COURSES + "/hazards.csv",
        fit=LIFE_COURSES + "/fit.json",
        rates=FAMILY_STEPS + "/rates.npz",
        indicators=FAMILY_STEPS + "/indicators.csv",
        states=FAMILY_STEPS + "/states.csv",
    params:
        model=lambda wildcards: {key: family_setting(wildcards.country, key) for key in ("terms", "bands")},
        code=code_of("family_fit"),
    log:
        "logs/{country}/family_fit.log",
    priority: 1
    resources:
        **needs(mem_mb=3000, minutes=20),
    run:
        RUN.script("family_fit", input, output, params, wildcards, log)


def simulation_of(wildcards):
    return {
        "women": family_setting(wildcards.country, "women"),
        "seed": CONFIG.seed,
        "multipliers": multipliers(scenarios_of(wildcards.country)[wildcards.scenario]),
    }


rule family_simulate:
    """Simulate every cohort under one scenario."""
    input:
        rates=rules.family_fit.output.rates,
    output:
        indicators=FAMILY_STEPS + "/{scenario}/indicators.csv",
        states=FAMILY_STEPS + "/{scenario}/states.csv",
    params:
        simulation=simulation_of,
        code=code_of("family_simulate"),
    log:
        "logs/{country}/family_simulate-{scenario}.log",
    priority: 1
    resources:
        **needs(mem_mb=1000, minutes=30),
    run:
        RUN.script("family_simulate", input, output, params, wildcards, log)


rule family_lives:
    """The same lives, one row each."""
    input:
        rates=rules.family_fit.output.rates,
        fit=rules.family_fit.output.fit,
    output:
        lives=LIFE_COURSES + "/lives/{scenario}.parquet",
    params:
        simulation=simulation_of,
        code=code_of("family_lives"),
    log:
        "logs/{country}/family_lives-{scenario}.log",
    resources:
        **needs(mem_mb=1000, minutes=30),
    run:
        RUN.script("family_lives", input, output, params, wildcards, log)


def official_statistics(wildcards):
    path = family_setting(wildcards.country, "statistics")
    return [list(row) for row in read_statistics(local_path(path, Path()))] if path else []


rule family_report:
    """Simulated beside observed and official shares, their plots, and their chapter of the reports."""
    input:
        fit=rules.family_fit.output.fit,
        observed=[rules.family_fit.output.indicators, rules.family_fit.output.states],
        simulated=lambda w: expand(rules.family_simulate.output, country=w.country, scenario=scenarios_of(w.country)),
    output:
        **pictures(LIFE_COURSES, "indicators", "states"),
        indicators=LIFE_COURSES + "/indicators.csv",
        states=LIFE_COURSES + "/states.csv",
        section=LIFE_COURSES + "/section.json",
    params:
        label=label_of,
        official=official_statistics,
        code=code_of("family_report"),
    log:
        "logs/{country}/family_report.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.script("family_report", input, output, params, wildcards, log)


rule life_courses:
    """The family model, for the countries that have the key `life_courses`."""
    localrule: True
    input:
        expand([rules.family_fit.output.hazards, *rules.family_report.output], country=CONFIG.countries_with("life_courses")),
        [
            expand(rules.family_lives.output, country=country, scenario=scenarios_of(country))
            for country in CONFIG.countries
            if family_setting(country, "lives")
        ],
        lambda wildcards: reports_to_refresh("life_courses"),
