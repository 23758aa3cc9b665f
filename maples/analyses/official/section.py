"""The official rates' chapter of the reports."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from maples.analyses.official.calibration import Calibration
from maples.analyses.official.comparison import MOST_PANELS, TFR, OfficialComparison, outside_band, schedules
from maples.notes.labels import spans
from maples.report.section import MISSING, Bullets, Part, Picture, Section, TextTable


def official_section(
    comparison: OfficialComparison, calibration: Calibration | None, picture: Path
) -> Section:
    table = comparison.table
    parts: list[Part] = list(_total_in_words(table))
    if by_age := schedules(table):
        cut = (
            f" The first {MOST_PANELS} are drawn; comparison.csv has all."
            if len(by_age) > MOST_PANELS
            else ""
        )
        parts.append(Picture(f"The survey's rates beside the official ones.{cut}", picture))
        parts.append(_outside(by_age))
    if notes := list(dict.fromkeys([*comparison.alerts, *comparison.notes])):
        parts.append(Bullets("Sources and notes", notes))
    if calibration:
        use = "Calibrated rates go to the projection's files alone. This report shows the survey's own."
        parts.append(Bullets("Calibration", [*calibration.alerts, *calibration.notes, use]))
    alerts = list(dict.fromkeys([*comparison.alerts, *(calibration.alerts if calibration else ())]))
    return Section("Official rates", tuple(parts), alerts=alerts)


def _total_in_words(table: pd.DataFrame) -> Iterator[str]:
    for row in table[(table["indicator"] == TFR) & table["age"].isna()].itertuples():
        measure = "total fertility rate"
        if row.ages:
            measure = f"sum of fertility rates over ages {row.ages.replace('-', '–')}"
        if pd.isna(row.survey):
            yield f"The official {measure} is {row.official:.2f}. The survey gives none."
        elif pd.isna(row.lower):
            yield f"The {measure} is {row.survey:.2f} in the survey, {row.official:.2f} officially."
        else:
            verdict = "inside that interval"
            if not row.lower <= row.official <= row.upper:
                gap = row.survey / row.official - 1
                verdict = (
                    f"outside it: the survey {'falls short' if gap < 0 else 'exceeds it'} by {abs(gap):.0%}"
                )
            yield (
                f"The survey's {measure} is {row.survey:.2f} (95% interval {row.lower:.2f}–"
                f"{row.upper:.2f}). The official one, {row.official:.2f}, lies {verdict}."
            )


def _outside(by_age: dict[str, pd.DataFrame]) -> TextTable:
    rows = [
        [
            name,
            *(
                (spans(ages) or "none") if own["lower"].notna().any() else MISSING
                for ages in outside_band(own)
            ),
        ]
        for name, own in by_age.items()
    ]
    caption = "Ages at which the official rate lies outside the band. By chance alone, one in twenty would."
    return TextTable.of_rows(caption, ["Rate", "Above the band", "Below the band"], rows, left=3)
