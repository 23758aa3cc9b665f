"""What the stages share: the config, the paths, and how a job is run."""

import os
import re
import sys
from dataclasses import asdict
from functools import cache
from pathlib import Path

from maples.config.load import load_config
from maples.episodes.definitions import DEFAULT_TRANSITIONS
from maples.errors import MaplesError
from maples.options import SEXES
from maples.runner.code import code_hash
from maples.runner.run import Run
from maples.runner.state import checksum, records_stamp, take_lock

SCRIPTS = Path(workflow.basedir) / "scripts"

# The config is not read with `configfile:`, which would take `NO` for false and let a repeated key pass.
try:
    given = workflow.config_settings
    CONFIG = load_config(Path("config.yaml"), [Path(file) for file in given.configfiles], given.config)
    LOCK = take_lock() if workflow.is_main_process and not workflow.output_settings.dryrun else None
    RECORDS = records_stamp()
except (MaplesError, OSError) as error:
    sys.exit(f"Error: {error}")

RUN = Run(SCRIPTS, cores=workflow.resource_settings.cores)
if LOCK:
    RUN.warm_up()

WINDOW = "results/{country}/{transition}/wl{wl}"
PROFILE = WINDOW + "/{sex}"


def one_of(names):
    return "|".join(map(re.escape, dict.fromkeys(names)))


wildcard_constraints:
    country=one_of(CONFIG.countries),
    transition=one_of(name for country in CONFIG.countries.values() for name in country.requests),
    wl="[1-9]|[1-4][0-9]|50",
    sex=one_of(SEXES),


def country_of(wildcards):
    return CONFIG.countries[wildcards.country]


def label_of(wildcards):
    return country_of(wildcards).label


def options_of(wildcards):
    return country_of(wildcards).request(wildcards.transition).options(int(wildcards.wl))


def profiles_of(countries=None):
    """The wildcards of each profile that the config asks for."""
    return [
        {"country": country, "transition": transition, "wl": options.wl, "sex": sex}
        for country in countries or CONFIG.countries
        for transition in CONFIG.countries[country].selected
        for options in CONFIG.countries[country].requests[transition].windows
        for sex in SEXES
    ]


def profile_files(name, countries=None):
    return [f"{PROFILE.format(**profile)}/{name}" for profile in profiles_of(countries)]


def prepared(country, user=None):
    """The prepared survey, with the further dates and columns that a transition or analysis needs."""
    return f"results/microdata/{country}/{CONFIG.countries[country].extras_of(user).name}.npz"


def pictures(folder, *names):
    """Outputs for plots, each as a picture and as vectors."""
    return {f"{name}_{kind}": f"{folder}/{name}.{kind}" for name in names for kind in ("png", "pdf")}


def joins_reports(analysis, country):
    """Whether a further analysis is part of a country's reports: it exists, or this run makes it.

    Call this from an input function: while the rules are read, Snakemake does not yet tell its targets.
    """
    exists = any(Path("results", country, analysis).glob("[!.]*"))
    return country in CONFIG.countries_with(analysis) and (exists or analysis in workflow.dag_settings.targets)


def reports_to_refresh(analysis):
    """The reports, of those that exist, that a further analysis belongs in."""
    if analysis in workflow.dag_settings.targets and not CONFIG.countries_with(analysis):
        print(f"Error: config.yaml: no country has the key `{analysis}`. Add `{analysis}: {{}}` under one.", file=sys.stderr)
        os._exit(1)  # Snakemake would put a traceback around any exception from here
    pdfs = [f"results/{country}/report.pdf" for country in CONFIG.countries_with(analysis)]
    return [report for report in (*pdfs, "results/report.html") if Path(report).exists()]


@cache
def code_of(script):
    """As a parameter, this reruns a rule when its script or a module that it imports is edited."""
    return code_hash(SCRIPTS / f"{script}.py")


def needs(mem_mb, minutes):
    """What a job asks a cluster for: enough for a million respondents, and more on each retry."""
    return {
        "mem_mb": lambda wildcards, attempt: mem_mb * attempt,
        "runtime": lambda wildcards, attempt: minutes * attempt,
    }
