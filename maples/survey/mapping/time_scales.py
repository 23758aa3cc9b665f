"""The cells of a date's column → months, for each scale: years, counts of months, dates and ages.

A month is numbered 12 × year + month − 1. Each reader refuses a cell in `rows` that is no such date, and
gives NaN for one elsewhere.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maples.arrays import Flags, Floats
from maples.survey.files.date_text import month_named, parse_date
from maples.survey.mapping.codes import labelled_as_no_answer, numbers_or_labels
from maples.survey.mapping.entries import Codes
from maples.survey.mapping.table import Column

FIRST_YEAR, LAST_YEAR, OLDEST = 1800, 2150, 120
WHOLE_YEAR = 11
"""The later months in which a date can lie as well, if only its year or an age is known."""

_MISSING_MONTHS = [97, 98, 99]
_USUAL_CODES = [*range(-9, 0), -99, -98, -97, -88, -77, -999, 997, 998, 999]
_YEARS_APART = 20
"""One of these that lies so far from every other date is a code, though it is a valid date too."""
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


@dataclass(frozen=True)
class Calendar:
    """How a column counts time."""

    shift: int = 0
    """Months to add, for a survey in another calendar."""
    since: int | None = None
    next_century_below: int = 0


def read_months(kind: str, column: Column, rows: Flags, calendar: Calendar) -> MonthRange:
    if kind in _AGES:
        return _AGES[kind](column, rows)
    first, width = _CALENDAR_KINDS[kind](column, rows, calendar)
    return MonthRange(first + calendar.shift, width)


def _numbers(column: Column, rows: Flags, in_thousands: bool = False) -> Floats:
    numbers = column.cells.thousands[column.codes] if in_thousands else column.numbers
    column.refuse(rows & np.isnan(numbers), f"is text where a number belongs. {_DECLARE}")
    return numbers


def _within(numbers: Floats, low: float, high: float, whole: bool = True) -> Flags:
    inside = (low <= numbers) & (numbers <= high)
    return inside & (numbers == np.floor(numbers)) if whole else inside


def _checked_years(
    column: Column, years: Floats, rows: Flags, calendar: Calendar, whole: bool = True
) -> Floats:
    first, last = FIRST_YEAR - calendar.shift / 12, LAST_YEAR - calendar.shift / 12
    if since := calendar.since:
        counted = since + years + 100 * ((years >= 0) & (years < calendar.next_century_below))
        valid = _within(counted, first, last, whole)
        earliest = years[rows & ~np.isin(years, _USUAL_CODES) & valid].min(initial=np.inf)
        valid &= ~(np.isin(years, _USUAL_CODES) & (years + _YEARS_APART < earliest) & np.isfinite(earliest))
        column.refuse(rows & ~valid, f"is not a number of years since {since}. {_DECLARE}")
        return np.where(valid, counted, np.nan)
    column.refuse(
        rows & _within(years, 1, 99),
        "is a two-digit year, whose century is not known. Add `since: 1900` to this date's mapping, or if it "
        "is a code, list it under `unknown` or `never`.",
    )
    valid = _within(years, first, last, whole)
    column.refuse(rows & ~valid, f"is not a year. {_DECLARE}")
    return np.where(valid, years, np.nan)


def _from_year(column: Column, rows: Flags, calendar: Calendar) -> MonthRange:
    return MonthRange(
        12 * _checked_years(column, _numbers(column, rows, not calendar.since), rows, calendar), WHOLE_YEAR
    )


def _from_century_month(column: Column, rows: Flags, calendar: Calendar) -> MonthRange:
    code = _numbers(column, rows, in_thousands=True)
    valid = _within(code, 1, 12 * (LAST_YEAR - 1900) - calendar.shift)
    column.refuse(rows & ~valid, f"is not a century-month code (1 is January 1900). {_DECLARE}")
    return MonthRange(np.where(valid, code + _MONTH_BEFORE_CMC_1, np.nan), 0)


def _from_months_since(column: Column, rows: Flags, calendar: Calendar) -> MonthRange:
    assert calendar.since
    count = _numbers(column, rows)
    month = 12 * calendar.since + count
    valid = _within(month + calendar.shift, 12 * FIRST_YEAR, 12 * LAST_YEAR)
    column.refuse(rows & ~valid, f"is not a number of months since January {calendar.since}. {_DECLARE}")
    column.refuse(
        rows & (np.isin(count, _codes_among_months(count[rows])) | labelled_as_no_answer(column)),
        "seems to be a code, by its label or by how it stands out from the months around it. List it under "
        "`unknown` (happened, date unknown) or `never` in this date's mapping.",
    )
    return MonthRange(np.where(valid, month, np.nan), 0)


def _codes_among_months(counts: Floats) -> list[int]:
    """Codes such as −1 are valid counts of months too.

    They show by far outnumbering the months near them, or by lying twenty years from every other date.
    """
    values, rows = np.unique(counts, return_counts=True)
    real = ~np.isin(values, _USUAL_CODES)
    if not real.any():
        return []
    is_spread = np.ptp(values[real]) > 36  # unlike the months of fieldwork
    codes = []
    for code, holders in zip(values[~real], rows[~real], strict=True):
        distance = np.abs(values[real] - code)
        is_heaped = is_spread and holders >= 10 * rows[real][distance <= 36].max(initial=1)
        if is_heaped or (real.sum() >= 10 and distance.min() > 12 * _YEARS_APART):
            codes.append(int(code))
    return codes


def _from_decimal_year(column: Column, rows: Flags, calendar: Calendar) -> MonthRange:
    months = 12 * _checked_years(
        column, _numbers(column, rows, not calendar.since), rows, calendar, whole=False
    )
    only_whole_years = rows.sum() >= 10 and not (months[rows] % 12).any()
    if only_whole_years:
        return MonthRange(months, WHOLE_YEAR)
    # Some files give the start of the month, rounded: February as 1998.08, which is just before it.
    all_at_starts = (np.abs(months - np.round(months))[rows] < _ROUNDING).all()
    return MonthRange(np.round(months) if all_at_starts else np.floor(months + 1e-6), 0)


def _from_date(column: Column, rows: Flags, calendar: Calendar) -> MonthRange:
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
    first = 12 * _checked_years(column, year, rows, Calendar(calendar.shift)) + np.where(
        year_alone, 0, month - 1
    )
    return MonthRange(first, np.where(year_alone, WHOLE_YEAR, 0.0))


def _from_age(column: Column, rows: Flags) -> MonthRange:
    age = numbers_or_labels(column)
    valid = _within(age, 0, OLDEST)
    column.refuse(
        rows & ~valid, f"is not an age in completed years (one with a fraction is an `exact_age`). {_DECLARE}"
    )
    return MonthRange(np.where(valid, 12 * age, np.nan), WHOLE_YEAR)


def _from_exact_age(column: Column, rows: Flags) -> MonthRange:
    """Born in mid-month on average, a person reaches an age in the month that its rounded months give."""
    age = _numbers(column, rows)
    valid = _within(age, 0, OLDEST, whole=False)
    column.refuse(rows & ~valid, f"is not an age. {_DECLARE}")
    only_completed_years = rows.sum() >= 10 and not (age[rows] % 1).any()
    return MonthRange(
        np.where(valid, np.floor(12 * age + 0.5), np.nan), WHOLE_YEAR if only_completed_years else 0
    )


_AGES = {"age": _from_age, "exact_age": _from_exact_age}
_CALENDAR_KINDS: dict[str, Callable[[Column, Flags, Calendar], MonthRange]] = {
    "year": _from_year,
    "cmc": _from_century_month,
    "months": _from_months_since,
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
