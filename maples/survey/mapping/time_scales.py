"""The cells of a date's column → months, for each scale: year, century month, decimal year, date, age.

A month is numbered 12 × year + month − 1. Each reader refuses a cell in `rows` that is no such date, and
gives NaN for one elsewhere.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from maples.arrays import Flags, Floats
from maples.survey.files.date_text import month_named, parse_date
from maples.survey.mapping.codes import numbers_or_labels
from maples.survey.mapping.entries import Codes
from maples.survey.mapping.table import Column

FIRST_YEAR, LAST_YEAR, OLDEST = 1800, 2150, 120
WHOLE_YEAR = 11
"""The later months in which a date can lie as well, if only its year or an age is known."""

_MISSING_MONTHS = [97, 98, 99]
_MONTH_BEFORE_CMC_1 = 12 * 1900 - 1
_ROUNDING = 0.061
"""In months, how far a year with two decimals can lie from what it stands for."""
_DECLARE = (
    "Correct it, or if it is a code, list it under `unknown` (happened, date unknown; --unknown) or in this "
    "date's mapping under `never`."
)


class MonthRange(NamedTuple):
    first: Floats
    width: Floats | int
    """How many later months it can be too."""


def read_months(kind: str, column: Column, rows: Flags, shift: int = 0) -> MonthRange:
    """`shift` is added to all but ages."""
    if kind == "age":
        return _from_age(column, rows)
    first, width = _CALENDAR_KINDS[kind](column, rows, shift)
    return MonthRange(first + shift, width)


def _numbers(column: Column, rows: Flags) -> Floats:
    numbers = column.numbers
    column.refuse(rows & np.isnan(numbers), f"is text where a number belongs. {_DECLARE}")
    return numbers


def _within(numbers: Floats, low: float, high: float, whole: bool = True) -> Flags:
    inside = (low <= numbers) & (numbers <= high)
    return inside & (numbers == np.floor(numbers)) if whole else inside


def _checked_years(column: Column, years: Floats, rows: Flags, shift: int, whole: bool = True) -> Floats:
    column.refuse(
        rows & _within(years, 1, 99),
        "is a two-digit year, whose century is not known. Write it in four digits, or if it is a code, list "
        "it under `unknown` or `never`.",
    )
    valid = _within(years, FIRST_YEAR - shift / 12, LAST_YEAR - shift / 12, whole)
    column.refuse(rows & ~valid, f"is not a year. {_DECLARE}")
    return np.where(valid, years, np.nan)


def _from_year(column: Column, rows: Flags, shift: int) -> MonthRange:
    return MonthRange(12 * _checked_years(column, _numbers(column, rows), rows, shift), WHOLE_YEAR)


def _from_century_month(column: Column, rows: Flags, shift: int) -> MonthRange:
    code = _numbers(column, rows)
    valid = _within(code, 1, 12 * (LAST_YEAR - 1900) - shift)
    column.refuse(rows & ~valid, f"is not a century-month code (1 is January 1900). {_DECLARE}")
    return MonthRange(np.where(valid, code + _MONTH_BEFORE_CMC_1, np.nan), 0)


def _from_decimal_year(column: Column, rows: Flags, shift: int) -> MonthRange:
    months = 12 * _checked_years(column, _numbers(column, rows), rows, shift, whole=False)
    only_whole_years = rows.sum() >= 10 and not (months[rows] % 12).any()
    if only_whole_years:
        return MonthRange(months, WHOLE_YEAR)
    # Some files give the start of the month, rounded: February as 1998.08, which is just before it.
    all_at_starts = (np.abs(months - np.round(months))[rows] < _ROUNDING).all()
    return MonthRange(np.round(months) if all_at_starts else np.floor(months + 1e-6), 0)


def _from_date(column: Column, rows: Flags, shift: int) -> MonthRange:
    no_date = (None, None, None)
    parsed = np.array([parse_date(text) or no_date for text in column.cells.text.tolist()], dtype=float)
    year, month_if_day_first, month_if_month_first = parsed[column.codes].T
    column.refuse(rows & np.isnan(year), f"is not a date such as 2003-06-15 or 2003-06. {_DECLARE}")

    possible = [
        month for month in (month_if_day_first, month_if_month_first) if not np.isnan(month[rows]).any()
    ]
    if len(possible) != 1:
        column.refuse(
            rows & (month_if_day_first != month_if_month_first),
            "leaves open whether the day or the month comes first. Save the dates as 2003-06-15.",
        )
    month = possible[0]
    year_alone = month == 0
    first = 12 * _checked_years(column, year, rows, shift) + np.where(year_alone, 0, month - 1)
    return MonthRange(first, np.where(year_alone, WHOLE_YEAR, 0.0))


def _from_age(column: Column, rows: Flags) -> MonthRange:
    age = numbers_or_labels(column)
    valid = _within(age, 0, OLDEST)
    column.refuse(rows & ~valid, f"is not an age in completed years. {_DECLARE}")
    return MonthRange(np.where(valid, 12 * age, np.nan), WHOLE_YEAR)


_CALENDAR_KINDS: dict[str, Callable[[Column, Flags, int], MonthRange]] = {
    "year": _from_year,
    "cmc": _from_century_month,
    "decimal": _from_decimal_year,
    "date": _from_date,
}


def month_of_year(column: Column, missing_codes: Codes, rows: Flags) -> Floats:
    """1–12, or NaN. In `rows`, anything else must be a code for a missing month."""
    cells = column.cells
    month = cells.numbers.copy()
    for code in np.flatnonzero(np.isnan(month) & ~cells.empty)[:1000]:
        month[code] = month_named(cells.text[code]) or np.nan
    # A year's code such as 0 or 9 never hides a real month.
    month[~_within(month, 1, 12) | cells.flagged] = np.nan
    missing = (
        cells.empty | cells.flagged | cells.not_available | cells.are([*_MISSING_MONTHS, *missing_codes])
    )
    column.refuse(
        rows & (np.isnan(month) & ~missing)[column.codes],
        "is not a month. Give 1–12 or a month's name; leave a missing month empty, code it 97–99, or list "
        "its code under `unknown`.",
    )
    return np.asarray(month[column.codes])
