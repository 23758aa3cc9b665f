"""One mapped date → what each person said: never, unknown, or the first and last month it can be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maples.arrays import Flags, Floats
from maples.survey.answers import Span
from maples.survey.calendar import month_named, readings
from maples.survey.settings import DATE_KINDS, as_list
from maples.survey.survey import NEVER, UNUSABLE
from maples.survey.table import Column, Table

FIRST_YEAR, LAST_YEAR, OLDEST = 1800, 2150, 120
_MISSING_MONTHS = [97, 98, 99]
_SOUNDS_LIKE_NEVER = r"(?i)not? ?appl|n't appl|\binap|never|\bn/?a\b|\bniu\b|not asked|skip|filter|^no$|^none"
_DECLARE = (
    "Correct it, or if it is a code, list it under `unknown` (happened, date unknown; --unknown) or in this "
    "date's mapping under `never`."
)


@dataclass(frozen=True, eq=False)
class Reading:
    span: Span
    asked: Flags
    """Who gave an answer of any kind."""
    withheld: Flags
    """For whom the file says that it lacks the date, or leaves it empty although the event happened."""
    findings: Mapping[str, Flags] = field(default_factory=dict)

    def collected(self, people: Flags) -> bool:
        dated = np.isfinite(self.span.first[people]).any()
        return bool(dated or (self.asked[people].any() and not self.withheld[people].any()))


def read_date(table: Table, entry: Mapping[str, Any], unknown_codes: Sequence[Any]) -> Reading:
    kind = next(kind for kind in DATE_KINDS if kind in entry)
    column = table[entry[kind]]
    unknown_codes = [*unknown_codes, *as_list(entry.get("unknown"))]
    withheld = column.among(entry.get("not_collected"))
    never = column.among(entry.get("never"))
    unknown = ~never & (withheld | column.among(unknown_codes))
    undeclared = column.flagged & ~never & ~unknown
    given = ~(column.empty | never | unknown | undeclared)
    asked = ~column.empty & ~withheld
    never |= column.empty & ~unknown
    findings = {}

    checked = given
    if question := entry.get("filter"):
        answer = table[question["column"]]
        happened, never = answer.among(question["happened"]), answer.among(question["never"])
        answer.refuse(
            ~answer.empty & ~answer.flagged & ~(happened | never).any(),
            "is under neither `happened` nor `never` of its filter, and nor is any other answer. List them.",
        )
        checked = given & happened  # the others' cells may hold anything
        asked = (asked & ~never) | (never & ~answer.empty)
        withheld = (withheld & ~never) | answer.among(entry.get("not_collected")) | (happened & column.empty)
    else:
        _check_undeclared(column, undeclared, never)
        findings["missing_code_as_unknown"] = undeclared

    first, width = _KINDS[kind](column, checked)
    if question:
        findings["contradicts_filter"] = (
            never & given & (np.isfinite(first) if kind in ("year", "date") else False)
        )
        never &= ~findings["contradicts_filter"]
    if kind == "year":
        month = np.full(len(table), np.nan)
        if entry.get("month"):
            codes = [*unknown_codes, *as_list(entry.get("never")), *as_list(entry.get("not_collected"))]
            month = _months(table[entry["month"]], codes, checked | (column.empty & (not question)))
            findings["month_without_year"] = column.empty & never & ~np.isnan(month)
        if entry.get("else_month"):
            month = np.where(np.isnan(month), _months(table[entry["else_month"]], [], given & False), month)
        first, width = first + np.nan_to_num(month - 1), np.where(np.isnan(month), 11, 0)
    first = np.where(checked, first, np.where(never, NEVER, UNUSABLE))
    return Reading(Span.of(first, np.where(checked, width, 0), kind == "age"), asked, withheld, findings)


def _check_undeclared(column: Column, undeclared: Flags, never: Flags) -> None:
    """The file's own missing codes count as unknown, unless there is a sign that one means "never"."""
    if not undeclared.any():
        return
    doubtful = np.array(column.cells.label.str.contains(_SOUNDS_LIKE_NEVER))[column.codes]
    if not never.any() and undeclared.mean() > 0.25:
        doubtful[:] = True
    column.refuse(
        undeclared & doubtful,
        "is a missing-value code that may mean either that the event never happened or that its date is "
        "unknown. List it under `never` or under `unknown` in this date's mapping.",
    )


def _numbers(column: Column, rows: Flags) -> Floats:
    numbers = column.numbers
    column.refuse(rows & np.isnan(numbers), f"is text where a number belongs. {_DECLARE}")
    return numbers


def _within(numbers: Floats, low: float, high: float, whole: bool = True) -> Flags:
    inside = (low <= numbers) & (numbers <= high)
    return inside & (numbers == np.floor(numbers)) if whole else inside


def _check_years(column: Column, years: Floats, rows: Flags, whole: bool = True) -> Floats:
    column.refuse(
        rows & _within(years, 1, 99),
        "is a two-digit year, whose century is not known. Write it in four digits, or if it is a code, list "
        "it under `unknown` or `never`.",
    )
    valid = _within(years, FIRST_YEAR, LAST_YEAR, whole)
    column.refuse(rows & ~valid, f"is not a year. {_DECLARE}")
    return np.where(valid, years, np.nan)


def _year(column: Column, rows: Flags) -> tuple[Floats, Any]:
    return 12 * _check_years(column, _numbers(column, rows), rows), 11


def _cmc(column: Column, rows: Flags) -> tuple[Floats, Any]:
    code = _numbers(column, rows)
    valid = _within(code, 1, 12 * (LAST_YEAR - 1900))
    column.refuse(rows & ~valid, f"is not a century-month code (1 is January 1900). {_DECLARE}")
    return np.where(valid, code, np.nan) + 12 * 1900 - 1, 0


def _decimal(column: Column, rows: Flags) -> tuple[Floats, Any]:
    months = 12 * _check_years(column, _numbers(column, rows), rows, whole=False)
    if rows.sum() >= 10 and not (months[rows] % 12).any():
        return months, 11
    # Some files give the start of the month, rounded: February as 1998.08, which is just before it.
    starts = (np.abs(months - np.round(months))[rows] < 0.061).all()
    return np.round(months) if starts else np.floor(months + 1e-6), 0


def _age(column: Column, rows: Flags) -> tuple[Floats, Any]:
    age = _numbers(column, rows)
    valid = _within(age, 0, OLDEST)
    column.refuse(rows & ~valid, f"is not an age in completed years. {_DECLARE}")
    return np.where(valid, 12 * age, np.nan), 11


def _date(column: Column, rows: Flags) -> tuple[Floats, Any]:
    parsed = np.array([readings(text) or (None,) * 3 for text in column.cells.text.tolist()], dtype=float)
    year, day_first, month_first = parsed[column.codes].T
    column.refuse(rows & np.isnan(year), f"is not a date such as 2003-06-15 or 2003-06. {_DECLARE}")
    possible = [month for month in (day_first, month_first) if not np.isnan(month[rows]).any()]
    if len(possible) != 1:
        column.refuse(
            rows & (day_first != month_first),
            "leaves open whether the day or the month comes first. Save the dates as 2003-06-15.",
        )
    month = possible[0]
    return 12 * _check_years(column, year, rows) + np.maximum(month - 1, 0), np.where(month == 0, 11, 0)


_KINDS = {"year": _year, "cmc": _cmc, "decimal": _decimal, "age": _age, "date": _date}


def _months(column: Column, missing_codes: Sequence[Any], rows: Flags) -> Floats:
    """1–12, or NaN. In `rows`, anything else must be a code for a missing month."""
    cells = column.cells
    month = cells.numbers.copy()
    for code in np.flatnonzero(np.isnan(month) & ~cells.empty)[:1000]:
        month[code] = month_named(cells.text[code]) or np.nan
    # A year's code such as 0 or 9 never hides a real month.
    month[~_within(month, 1, 12) | cells.flagged] = np.nan
    missing = cells.empty | cells.flagged | cells.are([*_MISSING_MONTHS, *missing_codes])
    column.refuse(
        rows & (np.isnan(month) & ~missing)[column.codes],
        "is not a month. Give 1–12 or a month's name; leave a missing month empty, code it 97–99, or list "
        "its code under `unknown`.",
    )
    return np.asarray(month[column.codes])
