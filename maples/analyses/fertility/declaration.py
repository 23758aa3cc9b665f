"""Fertility rates."""

import json
from collections.abc import Collection
from pathlib import Path

from maples.analyses.fertility.settings import FertilitySettings, read_settings
from maples.analysis import Analysis, CountryEntry, pictures
from maples.episodes.extras import Extras

_FOLDER = "{country}/fertility"


def _settings(country: CountryEntry) -> FertilitySettings:
    return read_settings(country.written.get("fertility"), f"{country.where}.fertility", country.definitions)


def _refusals(results: Path, built: Collection[Path]) -> list[str]:
    """A period or group that cannot be given does not stop the run, so the run's last words tell of it."""
    return [
        f"Fertility rates of {path.parts[-3]}: {reason}"
        for path in sorted(built)
        if path.match("fertility/fit.json") and path.parent.parent.parent == results
        for reason in json.loads(path.read_text(encoding="utf-8"))["refused"]
    ]


ANALYSIS = Analysis(
    name="fertility",
    keys=["fertility"],
    read_settings=_settings,
    results=lambda settings: [f"{_FOLDER}/rates.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "schedules")],
    # With a slash, since a user's own transition may be called `fertility`.
    extras=lambda settings: {"fertility/by": Extras.of_covariates(settings.by)},
    closing_words=_refusals,
)
