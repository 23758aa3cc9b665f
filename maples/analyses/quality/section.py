"""The data quality's section of the reports."""

from pathlib import Path

import pandas as pd

from maples.analyses.quality.result import Quality, date_label, groups
from maples.notes.labels import listed
from maples.notes.note import Note
from maples.report.section import MISSING, Bullets, Picture, Section, TextTable

_TITLE = "Data quality"
_METHOD = (
    "Misreported dates leave marks. Whipple's index is 100 if nobody prefers ages that end in 0 or 5, and "
    "500 if all do. The effective size is that of an unweighted sample with the same precision; it does not "
    "allow for clusters. A date counts as imputed if maples drew its month, or the survey's producer did. "
    "A flag marks what is both large and beyond sampling error. Nothing is corrected."
)
_CAPTION = (
    "The birth ratio is a year's births ÷ the mean of its two neighbours. It is near 1 unless births were "
    "moved or left out. Year 2 is months 13–24 before the interview. The P/F ratio is the children ever born "
    "÷ those that the rates of the last 36 months imply. It is above 1 where fertility has fallen or births "
    "are postponed, and is flagged only if such a change can hardly explain it. Both rest on the births that "
    "the survey dates, which in some surveys is only the first. Ratios of very few births are left out."
)


def quality_section(quality: Quality, picture: Path) -> Section:
    header = ["", "Imputed dates", "Whipple's index (95% interval)", "Its ages", "Effective size"]
    rows = [[name[0].upper() + name[1:], *_figures(own)] for name, own in groups(quality.table).items()]
    has_ratios = quality.table["indicator"].isin(["birth_ratio", "pf_ratio"]).any()
    parts = (
        _METHOD,
        Bullets("What is flagged", quality.verdicts),
        TextTable.of_rows("", header, rows, left=2),
        Picture(_CAPTION, picture) if has_ratios else Note("quality.no_ratios"),
    )
    alerts = [Note("quality.alert", summary=quality.summary, section=_TITLE)] if quality.flags else []
    return Section(_TITLE, parts, alerts=alerts, closing=True, unbroken=True)


def _figures(rows: pd.DataFrame) -> list[str]:
    index = ages = MISSING
    for row in rows[rows["indicator"] == "whipple"].itertuples():
        limits = f" ({row.lower:.0f}–{row.upper:.0f})" if pd.notna(row.lower) else ""
        index, ages = f"{row.value:.0f}{limits}", row.at.replace("-", "–")
    size = rows.loc[rows["indicator"] == "effective_size", "value"].iloc[0]
    return [_imputed(rows[rows["indicator"] == "imputed"]), index, ages, f"{size:,.0f}"]


def _imputed(rows: pd.DataFrame) -> str:
    """The dates of which some are imputed. Those of equal share are named together."""
    if rows.empty:
        return MISSING
    shares: dict[str, list[str]] = {}
    for row in rows[rows["value"] >= 0.005].sort_values("value", ascending=False, kind="stable").itertuples():
        shares.setdefault(f"{row.value:.0%}", []).append(date_label(row.at))
    if not shares:
        return "under 0.5% of each" if rows["value"].any() else "none known"
    return "; ".join(f"{share} of {listed(dates)}" for share, dates in shares.items())
