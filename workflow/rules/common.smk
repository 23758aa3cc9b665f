"""What the stages share: the config, the paths, and how a job is run.

Snakemake compares a job's inputs as a set. A rule whose output follows their order also has a parameter that
records it, called `order` where the script does not read it.
"""

import os
import re
import sys
from pathlib import Path

from maples.analyses.registry import ANALYSES
from maples.errors import MaplesError
from maples.runner.configure import config_of
from maples.runner.disk import disk_trouble
from maples.runner.internals import Invocation
from maples.runner.run import Run
from maples.runner.state import contents_stamp, records_stamp

INVOCATION = Invocation(workflow)
RUN = Run(INVOCATION, first_scripts=["scripts/checks.py", "scripts/report_pdf.py"])
try:
    CONFIG = config_of(INVOCATION)
    RECORDS = local(str(records_stamp()))
except (MaplesError, OSError) as error:
    sys.exit(f"Error: {disk_trouble(error) or error}")


def refuse(message):
    """End the run from an input function, where Snakemake would put a traceback around any exception."""
    print(f"Error: {message}", file=sys.stderr)
    os._exit(1)


def one_of(names):
    return "|".join(map(re.escape, dict.fromkeys(names)))


wildcard_constraints:
    country=one_of(CONFIG.countries),


def country_of(wildcards):
    return CONFIG.countries[wildcards.country]


def label_of(wildcards):
    return country_of(wildcards).label


def chosen_labels(wildcards):
    """The country's `labels`. A script whose rule has them as `chosen_labels` is decorated with `labelled`."""
    return country_of(wildcards).labels


def sexes_of(wildcards):
    return country_of(wildcards).sexes


def prepared(country, user=None):
    """The prepared survey, with the further dates and columns that a transition or analysis needs."""
    return f"results/microdata/{country}/{CONFIG.countries[country].extras_of(user).name}.npz"


def watched(country, name, files):
    """An input that is renewed when the content of one of these files of the user's changes."""
    try:
        return local(str(contents_stamp(str(INVOCATION.placed(f"results/{country}/{name}")), files)))
    except OSError as error:
        refuse(disk_trouble(error) or error)


def pictures(folder, *names):
    """Outputs for plots, in every format of the config. The rule also needs the parameter `plots=plot_settings`."""
    return {f"{name}_{kind}": f"{folder}/{name}.{kind}" for name in names for kind in CONFIG.plots["formats"]}


def plot_settings(wildcards):
    return CONFIG.plots


def in_all_formats(paths):
    """These paths, and beside each plot's PNG its other formats."""
    plots = [path.removesuffix("png") for path in paths if path.endswith(".png")]
    return list(dict.fromkeys([*paths, *(plot + kind for plot in plots for kind in CONFIG.plots["formats"])]))


def declared(files_of, analysis, countries):
    """The paths that `files_of`, an analysis's `results` or `report_parts`, declares for these countries."""
    paths = [
        "results/" + path.replace("{country}", country).replace("{sex}", sex)
        for country in countries
        for path in files_of(CONFIG.countries[country].settings_of(analysis))
        for sex in CONFIG.countries[country].sexes
    ]
    return in_all_formats(paths)


def in_reports(analysis, country):
    """Whether an analysis is part of a country's reports. One on request is if it exists, or this run makes it.

    Call this from an input function: while the rules are read, Snakemake does not yet tell its targets.
    """
    if country not in CONFIG.countries_with(analysis.name):
        return False
    exists = any(INVOCATION.placed(f"results/{country}/{analysis.name}").glob("[!.]*"))
    return not analysis.on_request or exists or INVOCATION.is_target(analysis.name)


def of_reported(kind):
    """What the analyses declare as their `results` or `page_parts`, for the countries whose reports hold them."""
    return [
        path
        for analysis in ANALYSES
        for path in declared(
            getattr(analysis, kind), analysis, [key for key in CONFIG.countries if in_reports(analysis, key)]
        )
    ]


def requested_results(analysis):
    """The input of an analysis's own target: its results, and those reports that exist and should hold it."""

    def files(wildcards):
        name, countries = analysis.name, CONFIG.countries_with(analysis.name)
        if INVOCATION.is_target(name) and not countries:
            refuse(f"no country has the key `{name}`. Add `{name}: {{}}` under one in the config.")
        reports = [*(f"results/{country}/report.pdf" for country in countries), "results/report.html"]
        return declared(analysis.results, analysis, countries) + [path for path in reports if INVOCATION.placed(path).exists()]

    return files


def needs(mem_mb, minutes):
    """What a job asks a cluster for: enough for a million respondents, and more on each retry."""
    return {
        "mem_mb": lambda wildcards, attempt: mem_mb * attempt,
        "runtime": lambda wildcards, attempt: minutes * attempt,
    }
