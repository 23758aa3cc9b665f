"""Survey files → persons and their checked dates."""

from maples.survey.settings import companion_files
from maples.survey.files.location import file_on_disk


VARIANT = "{variant,survey(-[0-9a-f]+)?}.npz"


def countries_listing(several):
    """As a constraint on the wildcard, which matches nothing if there are none."""
    return one_of(key for key, country in CONFIG.countries.items() if country.lists_surveys == several) or "(?!)"


def entry_of(wildcards):
    return country_of(wildcards).surveys[wildcards.get("survey", "")]


def survey_input(wildcards):
    entry, name = entry_of(wildcards), wildcards.get("survey")
    folder = f"surveys/{name}/" if name else ""
    if entry.survey is None:
        return {"records": RECORDS, "survey": f"results/microdata/{wildcards.country}/{folder}synthetic.dat"}
    files = [file_on_disk(entry.survey), *companion_files(entry.reading)]
    return {"records": RECORDS, "watched": watched(wildcards.country, f"{folder}survey", files)}


wildcard_constraints:
    survey="[^/]+",


# Once for a country's lone survey, and once for each of those that a country lists.
for listed in (False, True):
    folder = "{country}/surveys/{survey}" if listed else "{country}"

    rule:
        """A demonstration survey, from the published rates."""
        name:
            "simulate_listed_survey" if listed else "simulate_survey"
        input:
            records=RECORDS,
        output:
            survey=f"results/microdata/{folder}/synthetic.dat",
        params:
            survey=lambda wildcards: {**entry_of(wildcards).synthetic, "seed": CONFIG.seed},
            script=RUN.script("scripts/simulate_survey.py"),
        log:
            f"logs/{folder}/simulate_survey.log",
        priority: 3
        resources:
            **needs(mem_mb=3000, minutes=10),
        run:
            RUN.job(input, output, params, wildcards, log)

    rule:
        """Read a survey, draw its missing months and check its dates."""
        name:
            "prepare_listed" if listed else "prepare"
        input:
            unpack(survey_input),
        output:
            prepared=f"results/microdata/{folder}/{VARIANT}",
        wildcard_constraints:
            country=countries_listing(listed),
        params:
            survey=lambda wildcards: str(entry_of(wildcards).survey or ""),
            reading=lambda wildcards: country_of(wildcards).reading_for(wildcards.variant, wildcards.get("survey", "")),
            script=RUN.script("scripts/prepare.py"),
        log:
            f"logs/{folder}/prepare-{{variant}}.log",
        priority: 2
        resources:
            **needs(mem_mb=3000, minutes=15),
        run:
            RUN.job(input, output, params, wildcards, log)


rule pool_surveys:
    """Put a country's prepared surveys together, unless the same persons are listed twice."""
    input:
        prepared=lambda wildcards: [
            f"results/microdata/{wildcards.country}/surveys/{name}/{wildcards.variant}.npz"
            for name in country_of(wildcards).surveys
        ],
    output:
        prepared="results/microdata/{country}/" + VARIANT,
    wildcard_constraints:
        country=countries_listing(True),
    params:
        names=lambda wildcards: list(country_of(wildcards).surveys),
        script=RUN.script("scripts/pool_surveys.py"),
    log:
        "logs/{country}/pool-{variant}.log",
    priority: 2
    resources:
        **needs(mem_mb=2000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)


def surveys_in_use(wildcards):
    country = country_of(wildcards)
    covering = [analysis for analysis in ANALYSES if analysis.name in country.analyses]
    users = [None, *(user for each in covering for user in each.extras_in_use(country.settings_of(each)))]
    return list(dict.fromkeys(prepared(wildcards.country, user) for user in users))


rule checks:
    """What may be shared about a survey: its size, its design, and what the checks found."""
    input:
        prepared=surveys_in_use,
    output:
        checks="results/{country}/checks.csv",
        survey="results/{country}/survey.json",
    params:
        rates=lambda wildcards: {name: (each.synthetic or {}).get("rates") for name, each in country_of(wildcards).surveys.items()},
        script=RUN.script("scripts/checks.py"),
    log:
        "logs/{country}/checks.log",
    resources:
        **needs(mem_mb=2000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
