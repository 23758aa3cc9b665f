"""Rates for a projection: one table of them, their check, and the export for MicSim."""

from collections.abc import Collection
from pathlib import Path

from maples.analysis import Analysis, built_records

_EXPORT = ("rates.csv", "moves.csv", "state_rates.csv", "rates.R", "example.R")


def _results(settings: None) -> list[str]:
    own = ["projection_rates.csv", "projection/check.csv", "projection/notes.json"]
    return [f"{{country}}/{name}" for name in (*own, *(f"micsim/{name}" for name in _EXPORT))]


def _warnings(results: Path, built: Collection[Path]) -> list[str]:
    """A program, not a reader, takes the table, so the run's last words tell what is wrong with it."""
    return [
        f"{country}/projection_rates.csv: {note}"
        for country, stored in built_records(results, built, "projection/notes.json").items()
        for note in stored["notes"]
    ]


ANALYSIS: Analysis[None] = Analysis(
    name="projection",
    read_settings=lambda country: None,
    results=_results,
    report_parts=lambda settings: ["{country}/projection/section.json"],
    closing_words=_warnings,
)
