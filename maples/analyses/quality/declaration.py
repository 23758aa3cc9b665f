"""Data quality."""

from collections.abc import Collection
from pathlib import Path

from maples.analysis import Analysis, Sheet, built_records, pictures

_FOLDER = "{country}/quality"


def _flags(results: Path, built: Collection[Path]) -> list[str]:
    return [
        f"Data quality of {country}: {record['summary']}"
        for country, record in built_records(results, built, "quality/flags.json").items()
        if record["flags"]
    ]


_SHEETS = (
    Sheet(
        60,
        "Data quality",
        f"{_FOLDER}/indicators.csv",
        "Signs of heaped ages, displaced births and imputed dates. The sheet Notes explains those that are"
        " flagged.",
        text=["survey", "at"],
    ),
)

ANALYSIS: Analysis[None] = Analysis(
    name="quality",
    read_settings=lambda country: None,
    results=lambda settings: [f"{_FOLDER}/indicators.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "ratios")],
    closing_words=_flags,
    sheets=_SHEETS,
    notes=lambda settings: {f"{_FOLDER}/flags.json": "Data quality"},
)
