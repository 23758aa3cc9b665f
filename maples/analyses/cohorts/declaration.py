"""Cohort tables."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from maples.analyses.cohorts.names import COHORT
from maples.analyses.cohorts.settings import CohortSettings, read_settings
from maples.analysis import Analysis, CountryEntry, Sheet, built_records, pictures

_FOLDER = "{country}/cohorts"


def _settings(country: CountryEntry) -> CohortSettings:
    where, several = f"{country.where}.cohorts", "surveys" in country.written
    settings = read_settings(country.written.get("cohorts"), where, country.definitions, several)
    # The birth cohorts are those of the profiles, unless `cohorts` has its own.
    of_profiles = country.written.get("groups") or country.defaults.get("groups")
    if isinstance(of_profiles, dict) and COHORT in of_profiles:
        return replace(settings, groups={COHORT: of_profiles[COHORT], **settings.groups})
    return settings


def _report_parts(settings: CohortSettings) -> list[str]:
    crossed = ["{sex}_crossed"] if any(len(covariates) > 1 for covariates in settings.by) else []
    return [f"{_FOLDER}/section.json", *pictures(_FOLDER, "{sex}", *crossed)]


def _refusals(results: Path, built: Collection[Path]) -> list[str]:
    """A process or group that cannot be given does not stop the run, so the run's last words tell of it."""
    return [
        f"Cohort tables of {country}: {reason}"
        for country, fit in built_records(results, built, "cohorts/fit.json").items()
        for reason in fit["refused"]
    ]


_LABELS = {"AGE": "age at the interview"}
_SHEETS = (
    Sheet(
        20,
        "Cohort figures",
        f"{_FOLDER}/figures.csv",
        "What people have lived, for each group: median ages and durations, children ever born, and shares"
        " at the interview.",
        text=["covariate", "level"],
        labels=_LABELS,
    ),
    Sheet(
        21,
        "Cohort shares",
        f"{_FOLDER}/shares.csv",
        "The share of each group who had had an event by each exact age, or by each duration in years "
        "(“time”). “cases” counts the events, unweighted.",
        text=["process", "outcome", "covariate", "level"],
        labels=_LABELS,
        if_long={"time": (1, 5, 10, 15, 18, 20, 22, 25, 30, 40, 50)},
    ),
)

ANALYSIS = Analysis(
    name="cohorts",
    keys=["cohorts"],
    read_settings=_settings,
    results=lambda settings: [f"{_FOLDER}/shares.csv", f"{_FOLDER}/figures.csv"],
    report_parts=_report_parts,
    # With a slash, since a user's own transition may be called `cohorts`.
    extras=lambda settings: {"cohorts/by": settings.extras},
    closing_words=_refusals,
    sheets=_SHEETS,
    notes=lambda settings: {f"{_FOLDER}/fit.json": "Cohort figures and shares"},
)
