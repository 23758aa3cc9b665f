"""Fertility rates."""

from collections.abc import Collection
from pathlib import Path

from maples.analyses.fertility.settings import FertilitySettings, read_settings
from maples.analysis import Analysis, CountryEntry, Sheet, built_records, pictures
from maples.episodes.extras import Extras

_FOLDER = "{country}/fertility"


def _settings(country: CountryEntry) -> FertilitySettings:
    return read_settings(country.written.get("fertility"), f"{country.where}.fertility", country.definitions)


def _refusals(results: Path, built: Collection[Path]) -> list[str]:
    """A period or group that cannot be given does not stop the run, so the run's last words tell of it."""
    return [
        f"Fertility rates of {country}: {reason}"
        for country, fit in built_records(results, built, "fertility/fit.json").items()
        for reason in fit["refused"]
    ]


_SHEETS = (
    Sheet(
        30,
        "Fertility rates",
        "fertility.csv",
        "Age-specific fertility rates (asfr), the total fertility rate (tfr) and related figures, by group"
        " and birth order. A period such as 1-36 counts months before the interview. Rates are per person "
        "and year.",
        text=["period", "covariate", "level", "order", "ages", "surveys"],
    ),
    Sheet(
        31,
        "Fertility trend",
        f"{_FOLDER}/trend.csv",
        "The total fertility rate of each calendar year. “filled” is the share of it that a model "
        "supplies, for ages that the survey does not see in that year.",
        text=["survey"],
    ),
)

ANALYSIS = Analysis(
    name="fertility",
    keys=["fertility"],
    read_settings=_settings,
    results=lambda settings: ["fertility.csv", f"{_FOLDER}/rates.csv", f"{_FOLDER}/trend.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "schedules", "trend")],
    # With a slash, since a user's own transition may be called `fertility`.
    extras=lambda settings: {"fertility/by": Extras.of_covariates(settings.by)},
    closing_words=_refusals,
    sheets=_SHEETS,
    notes=lambda settings: {
        f"{_FOLDER}/fit.json": "Fertility rates",
        f"{_FOLDER}/trend.json": "Fertility trend",
    },
)
