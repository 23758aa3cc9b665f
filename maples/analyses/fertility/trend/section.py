"""The trend's part of the fertility section of the reports."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from maples.analyses.fertility.result import FertilityTrend
from maples.notes.note import Note
from maples.options import ALL
from maples.report.section import MISSING, Bullets, Heading, Part, Picture, TextTable

_METHOD = (
    "The total fertility rate of each calendar year, from the births that respondents recall. Going back in "
    "time, a survey sees only the young, so the ages that it lacks are filled in from a model. The points "
    "are a survey's own yearly figures, and the curve smooths them. The limits allow for sampling error, "
    "but not for births that were omitted or misdated."
)
_STEP = 5


def trend_parts(trend: FertilityTrend, picture: Path, said: Collection[str]) -> list[Part]:
    """`said` are the notes that the section has already."""
    notes = [note for note in trend.notes if note not in said]
    if trend.table.empty:
        return [
            Note(
                "report.sentences",
                notes=["The survey gives no total fertility rates by calendar year.", *notes],
            )
        ]
    parts: list[Part] = [
        Heading("The trend in fertility"),
        _METHOD,
        Picture("The total fertility rate by calendar year.", picture),
    ]
    for sex in ("women", "men"):
        if len(curve := trend.table[(trend.table["sex"] == sex) & (trend.table["survey"] == ALL)]):
            parts.append(_some_years(curve, sex))
    return [*parts, Bullets("Notes on the trend", notes)] if notes else parts


def _some_years(curve: pd.DataFrame, sex: str) -> TextTable:
    year = curve["year"]
    shown = curve[(year % _STEP == 0) | year.isin([year.min(), year.max()])]
    lines = [
        [
            str(row.year),
            f"{row.value:.2f}",
            f"{row.lower:.2f}–{row.upper:.2f}" if pd.notna(row.lower) else MISSING,
            f"{row.filled:.0%}",
        ]
        for row in shown.itertuples()
    ]
    caption = f"{sex.capitalize()}: the curve in some years. trend.csv has all."
    return TextTable.of_rows(caption, ["Year", "Total fertility rate", "95% interval", "Filled in"], lines, 1)
