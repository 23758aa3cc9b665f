"""Parts of the table of rates, and the marks on those that must be read with care."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from maples.analyses.fertility.periods import AGES, WIDTH, period_in_words
from maples.options import ALL

THIN_EXPOSURE = 125
"""Person-years. With fewer, the standard error of a rate of 0.1 is over a quarter of the rate."""
_SCHEDULE = ["sex", "period", "covariate", "level", "order"]


def totals(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["indicator"] == "tfr"]


def headline(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of everyone together, and of all orders."""
    return table[(table["covariate"] == ALL) & (table["order"] == ALL)]


def widest_order(table: pd.DataFrame) -> str:
    """`all`; or the first order, where a survey records too few births for a total."""
    return ALL if (table["order"] == ALL).any() else "1"


def with_marks(table: pd.DataFrame) -> pd.DataFrame:
    """With the columns `ages`, on sums that lack an age group, and `thin`, on rates with little exposure."""
    is_rate = table["indicator"] == "asfr"
    reached = table[is_rate].groupby(_SCHEDULE)["age"].agg(list)
    partial = {schedule: age_ranges(ages) for schedule, ages in reached.items() if len(ages) < len(AGES)}
    ages = [partial.get(schedule, "") for schedule in table[_SCHEDULE].itertuples(index=False, name=None)]
    return table.assign(
        ages=pd.Series(ages, table.index, "str").mask(is_rate, ""),
        thin=is_rate & (table["exposure"] < THIN_EXPOSURE),
    )


def age_ranges(groups: Iterable[int]) -> str:
    """The age groups that begin at these years, as `15-34` or `15-24, 35-49`."""
    firsts = sorted(map(int, groups))
    starts = [age for age in firsts if age - WIDTH not in firsts]
    ends = [age + WIDTH - 1 for age in firsts if age + WIDTH not in firsts]
    return ", ".join(f"{start}-{end}" for start, end in zip(starts, ends, strict=True))


def ranges_in_words(ages: str) -> str:
    """A cell of the column `ages` as a report prints it."""
    return ages.replace("-", "–")


def period_and_surveys(row: Any) -> str:
    """When a row's figure is of, and in a country with several surveys, from which."""
    return period_in_words(row.period) + (f" ({row.surveys})" if row.surveys else "")


def total_in_words(schedule: pd.DataFrame) -> str:
    """The sum of one schedule's rows for a table or legend: `4.72`, or `4.40 at ages 15–34`."""
    total = totals(schedule).iloc[0]
    at_ages = f" at ages {ranges_in_words(total['ages'])}" if total["ages"] else ""
    return f"{total['value']:.2f}{at_ages}"
