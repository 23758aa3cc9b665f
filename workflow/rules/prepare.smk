"""Survey files → persons and their checked dates."""

from maples.survey.settings import companion_files
from maples.survey.files.location import file_on_disk


rule simulate_survey:
    """A demonstration survey, from the published rates."""
    input:
        records=RECORDS,
    output:
        survey="results/microdata/{country}/synthetic.dat",
    params:
        survey=lambda wildcards: {**country_of(wildcards).synthetic, "seed": CONFIG.seed},
        script=RUN.script("scripts/simulate_survey.py"),
    log:
        "logs/{country}/simulate_survey.log",
    priority: 3
    resources:
        **needs(mem_mb=3000, minutes=10),
    run:
        RUN.job(input, output, params, wildcards, log)


def survey_input(wildcards):
    country = country_of(wildcards)
    if country.survey is None:
        return {"records": RECORDS, "survey": rules.simulate_survey.output.survey}
    files = [file_on_disk(country.survey), *companion_files(country.reading)]
    return {"records": RECORDS, "watched": watched(country.key, "survey", files)}


rule prepare:
    """Read a survey, draw its missing months and check its dates."""
    input:
        unpack(survey_input),
    output:
        prepared="results/microdata/{country}/{variant,survey(-[0-9a-f]+)?}.npz",
    params:
        survey=lambda wildcards: str(country_of(wildcards).survey or ""),
        reading=lambda wildcards: country_of(wildcards).reading_for(wildcards.variant),
        script=RUN.script("scripts/prepare.py"),
    log:
        "logs/{country}/prepare-{variant}.log",
    priority: 2
    resources:
        **needs(mem_mb=3000, minutes=15),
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
        rates=lambda wildcards: (country_of(wildcards).synthetic or {}).get("rates"),
        script=RUN.script("scripts/checks.py"),
    log:
        "logs/{country}/checks.log",
    resources:
        **needs(mem_mb=2000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
