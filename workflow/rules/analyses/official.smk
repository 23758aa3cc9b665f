"""The survey beside official rates, and its rates calibrated to them."""

from dataclasses import asdict

from maples.analyses.official.declaration import ANALYSIS as OFFICIAL_RATES
from maples.survey.files.location import file_on_disk

OFFICIAL = "results/{country}/official"
LIFE_TABLE_FILES = ["results/{country}/life_tables/" + name for name in ("life_tables.csv", "rates.csv", "basis.json")]


def official_of(wildcards):
    return country_of(wildcards).settings_of(OFFICIAL_RATES)


def countries_with_official(calibrate):
    """As a constraint on the wildcard, which matches nothing if there are none."""
    settings = {key: country.settings_of(OFFICIAL_RATES) for key, country in CONFIG.countries.items()}
    return one_of(key for key, own in settings.items() if own.sources and own.calibrate == calibrate) or "(?!)"


def first_windows(wildcards, *further_files):
    """The age profiles of the selected transitions, each in its first window."""
    profiles = profiles_of(wildcards)
    folders = [
        "results/" + current_profile(wildcards.country, name, sex)
        for name in profiles.by_age
        for sex in profiles.requests[name].sexes
    ]
    read_beside_fit = ("profile.csv", "effects.csv", "curves.npz", *further_files)
    return {
        "fits": [f"{folder}/fit.json" for folder in folders],
        "profiles": [f"{folder}/{name}" for folder in folders for name in read_beside_fit],
    }


def official_input(wildcards):
    settings = official_of(wildcards)
    files = [file_on_disk(source.path) for source in settings.sources.values()]
    return {
        "prepared": prepared(wildcards.country),
        "watched": watched(wildcards.country, "official", files),
        **(first_windows(wildcards) if settings.calibrate or "rates" in settings.sources else {}),
        **({"life_tables": expand(LIFE_TABLE_FILES, country=wildcards.country)} if settings.calibrate else {}),
    }


def official_windows(wildcards):
    first = {name: request.windows[0] for name, request in profiles_of(wildcards).requests.items()}
    needed = first if "rates" in official_of(wildcards).sources else first.keys() & {"TR11"}
    return {name: [first[name].wl, first[name].cpa, first[name].until] for name in needed}


for calibrating in (False, True):

    rule:
        """Compare the survey with the official rates, and calibrate to them if the config says so."""
        name:
            "official_calibration" if calibrating else "official_comparison"
        input:
            unpack(official_input),
        output:
            **({name: f"{OFFICIAL}/{name}.csv" for name in ("baselines", "life_table")} if calibrating else {}),
            comparison=OFFICIAL + "/comparison.csv",
            yearly_totals=OFFICIAL + "/yearly_totals.json",
            section=OFFICIAL + "/section.json",
        wildcard_constraints:
            country=countries_with_official(calibrating),
        params:
            settings=lambda wildcards: asdict(official_of(wildcards)),
            windows=official_windows,
            script=RUN.script("scripts/official/compare.py"),
        log:
            "logs/{country}/official.log",
        resources:
            **needs(mem_mb=2500, minutes=5),
        run:
            RUN.job(input, output, params, wildcards, log)


rule official_plot:
    """The comparison as a plot."""
    input:
        comparison=OFFICIAL + "/comparison.csv",
        survey=rules.checks.output.survey,
    output:
        **pictures(OFFICIAL, "comparison"),
    params:
        label=label_of,
        plots=plot_settings,
        chosen_labels=chosen_labels,
        script=RUN.script("scripts/official/plot.py"),
    log:
        "logs/{country}/official_plot.log",
    resources:
        **needs(mem_mb=1000, minutes=5),
    run:
        RUN.job(input, output, params, wildcards, log)
