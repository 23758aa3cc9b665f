"""Data quality."""

from collections.abc import Collection
from pathlib import Path

from maples.analysis import Analysis, built_records, pictures

_FOLDER = "{country}/quality"


def _flags(results: Path, built: Collection[Path]) -> list[str]:
    return [
        f"Data quality of {country}: {record['summary']}"
        for country, record in built_records(results, built, "quality/flags.json").items()
        if record["flags"]
    ]


ANALYSIS: Analysis[None] = Analysis(
    name="quality",
    read_settings=lambda country: None,
    results=lambda settings: [f"{_FOLDER}/indicators.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "ratios")],
    closing_words=_flags,
)
