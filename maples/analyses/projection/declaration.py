"""Rates for a projection: one table of them, and the export for MicSim."""

import csv
from collections.abc import Collection, Iterator
from pathlib import Path

from maples.analysis import Analysis

_EXPORT = ("rates.csv", "moves.csv", "state_rates.csv", "rates.R", "example.R")
_HIGHEST_CREDIBLE_RATE = 2
"""In a year, for a family event in any group."""


def _results(settings: None) -> list[str]:
    return ["{country}/projection_rates.csv", *(f"{{country}}/micsim/{name}" for name in _EXPORT)]


def _warnings(results: Path, built: Collection[Path]) -> list[str]:
    """A program, not a reader, takes the table, so the run's last words tell of rates that cannot be true."""
    tables = (path for path in built if path.name == "projection_rates.csv" and path.parent.parent == results)
    return [warning for path in sorted(tables) for warning in _incredible_rates(path)]


def _incredible_rates(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if float(row["rate"] or 0) > _HIGHEST_CREDIBLE_RATE]
    if rows:
        worst = max(rows, key=lambda row: float(row["rate"]))
        cause = (
            "Raw rates can rest on very few people."
            if worst["source"] == "raw"
            else "Relative risks multiply where few are at risk: see docs/projection.md."
        )
        yield (
            f"{path.parent.name}/{path.name} has rates above {_HIGHEST_CREDIBLE_RATE} a year in {len(rows)} "
            f"of its rows, up to {float(worst['rate']):.1f} ({worst['transition']}, {worst['sex']}, age "
            f"{worst['age']}). {cause}"
        )


ANALYSIS: Analysis[None] = Analysis(
    name="projection", read_settings=lambda country: None, results=_results, closing_words=_warnings
)
