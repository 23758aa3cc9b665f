"""Official rates, for the countries that have the key `official`."""

from collections.abc import Collection
from pathlib import Path

from maples.analyses.official.settings import OfficialSettings, read_settings
from maples.analysis import Analysis, built_records, pictures
from maples.notes.note import from_record

_FOLDER = "{country}/official"


def _results(settings: OfficialSettings) -> list[str]:
    calibrated = [f"{_FOLDER}/life_table.csv"] if settings.calibrate else []
    return [f"{_FOLDER}/comparison.csv", *calibrated] if settings.sources else []


def _report_parts(settings: OfficialSettings) -> list[str]:
    return [f"{_FOLDER}/section.json", *pictures(_FOLDER, "comparison")] if settings.sources else []


def _warnings(results: Path, built: Collection[Path]) -> list[str]:
    """What could not be done as asked does not stop the run, so the run's last words tell of it."""
    return [
        f"Official rates of {country}: {from_record(alert)}"
        for country, section in built_records(results, built, "official/section.json").items()
        for alert in section["alerts"]
    ]


ANALYSIS = Analysis(
    name="official",
    keys=["official"],
    read_settings=read_settings,
    results=_results,
    report_parts=_report_parts,
    closing_words=_warnings,
)
