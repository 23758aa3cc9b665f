"""The fertility rates' section of the reports."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from maples.analyses.fertility.periods import AGES, ages_in_words, period_in_words
from maples.analyses.fertility.result import Fertility, FertilityTrend
from maples.analyses.fertility.tables import THIN_EXPOSURE, period_and_surveys, ranges_in_words, widest_order
from maples.analyses.fertility.trend.section import trend_parts
from maples.notes.labels import capitalised, label_of, level_label
from maples.options import ALL
from maples.report.section import MISSING, Bullets, Part, Picture, Section, TextTable

_TITLE = "Fertility rates"
_METHOD = (
    "Births per person-year in five-year age groups, counted as in the reports of the Demographic and Health "
    "Surveys. The total is five times their sum: the children of someone who lived through these rates. "
    "It describes a period, not any real cohort. A sum over only some ages is no total fertility rate: "
    "the table names its ages, and it compares only with sums over the same ages. "
    "The general rate is all births for each 1,000 person-years at ages 15–44, or at the ages named. "
    f"A rate in brackets rests on under {THIN_EXPOSURE} person-years."
)


def fertility_section(fertility: Fertility, picture: Path, trend: FertilityTrend | None = None) -> Section:
    """The trend's picture lies beside `picture`."""
    of_trend = trend_parts(trend, picture.with_name("trend.png"), fertility.notes) if trend else []
    if fertility.table.empty:
        # If there is no trend either, the reason is the same.
        if trend and len(trend.table):
            return Section(_TITLE, ("There are no rates by age.", *fertility.notes, *of_trend))
        return Section(_TITLE, tuple(fertility.notes), empty=True)
    parts: list[Part] = [_METHOD]
    for sex in ("women", "men"):
        if len(rows := fertility.table[fertility.table["sex"] == sex]):
            parts.append(_schedules(rows, sex, fertility.labels))
    parts.append(Picture("The fertility schedule.", picture))
    if fertility.notes:
        parts.append(Bullets("Notes", fertility.notes))
    return Section(_TITLE, (*parts, *of_trend))


def _schedules(rows: pd.DataFrame, sex: str, labels: Mapping[str, str]) -> TextTable:
    """A line for each period; and for the first period, one for each group and each order."""
    order, first_period = widest_order(rows), rows["period"].iloc[0]
    everyone, in_first = rows["covariate"] == ALL, rows["period"] == first_period
    shown = rows[(everyone & in_first) | ((rows["order"] == order) & (everyone | in_first))]
    only_first = order != ALL and shown["order"].nunique() == 1
    lines = []
    for (period, covariate, level, own_order), own in shown.groupby(
        ["period", "covariate", "level", "order"], sort=False
    ):
        parts = [
            period_in_words(period) if period != first_period else "",
            f"{label_of(covariate, labels)}: {level_label(covariate, level)}" if covariate != ALL else "",
            f"birth order {own_order}" if own_order != ALL and not only_first else "",
        ]
        lines.append([capitalised(", ".join(filter(None, parts)) or "all"), *_figures(own)])
    header = ["", *map(ages_in_words, AGES.tolist()), "Total", "95% interval", "Mean age", "General rate"]
    births = "first births" if only_first else "births"
    caption = f"{sex.capitalize()}: {births} per 1,000 person-years, in {period_and_surveys(rows.iloc[0])}"
    return TextTable.of_rows(
        caption + " unless a period is named" * (rows["period"].nunique() > 1), header, lines, 1
    )


def _figures(rows: pd.DataFrame) -> list[str]:
    rates = rows[rows["indicator"] == "asfr"]
    cells = {
        row.age: f"({1000 * row.value:.0f})" if row.thin else f"{1000 * row.value:.0f}"
        for row in rates.itertuples()
    }
    total = rows[rows["indicator"] == "tfr"].iloc[0]
    mean_age, general = (rows.loc[rows["indicator"] == name, "value"] for name in ("mean_age", "gfr"))
    at_ages = f" (ages {ranges_in_words(total['ages'])})" if total["ages"] else ""
    return [
        *(cells.get(age, MISSING) for age in AGES),
        f"{total['value']:.2f}{at_ages}",
        f"{total['lower']:.2f}–{total['upper']:.2f}" if pd.notna(total["lower"]) else MISSING,
        f"{mean_age.iloc[0]:.1f}" if len(mean_age) else MISSING,
        f"{1000 * general.iloc[0]:.0f}" if len(general) else MISSING,
    ]
