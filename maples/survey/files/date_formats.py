"""Numbers that a file marks as dates: each program counts its own units from its own day."""

import datetime
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from maples.survey.files.cells import Cells

Clock = Callable[[float], str]
"""From a stored number to a date such as 2003-06-15, 2003-06 or 2003."""

DAY_SECONDS = 86_400
_YEARS = range(1800, 2151)
"""A number that would be a date outside these is a code, such as 9999 in a column of months."""


def days_since(year: int, month: int = 1, day: int = 1, per_day: int = 1) -> Clock:
    origin = datetime.date(year, month, day)
    return lambda count: (origin + datetime.timedelta(days=count // per_day)).isoformat()


def month_of(months: float) -> str:
    """`months` since the year 0."""
    year, month = divmod(math.floor(months), 12)
    return f"{year:04}-{month + 1:02}"


def _year_of(clock: Clock) -> Clock:
    """For quarters and half-years. Their first month would be too early, so the month is left to be drawn."""
    return lambda count: clock(count)[:4]


def _stata_week(weeks: float) -> str:
    year, week = divmod(math.floor(weeks), 52)
    return days_since(1960 + year)(7 * week + 3)


_SPSS = days_since(1582, 10, 14, per_day=DAY_SECONDS)
# From Stata's "Datetime display formats", and the lists of formats of SPSS and SAS.
_CLOCKS: dict[str, dict[str, Clock]] = {
    "dta": {
        r"%-?t?d.*": days_since(1960),
        r"%-?t[cC].*": days_since(1960, per_day=1000 * DAY_SECONDS),
        r"%-?tw.*": _stata_week,
        r"%-?tm.*": lambda months: month_of(12 * 1960 + months),
        r"%-?tq.*": _year_of(lambda quarters: month_of(12 * 1960 + 3 * quarters)),
        r"%-?th.*": _year_of(lambda halves: month_of(12 * 1960 + 6 * halves)),
    },
    "sav": {r"([AEJS]?DATE|DATETIME|YMDHMS|MOYR|WKYR)[\d.]*": _SPSS, r"QYR\d*": _year_of(_SPSS)},
    "sas7bdat": {
        r"(DATETIME|DATEAMPM|DT[A-Z]+|(E|B|IS)8601D[TNZ]|NLDATM[A-Z]*)[\d.]*": days_since(
            1960, per_day=DAY_SECONDS
        ),
        r"(DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM)[BCDNPS]?|MONYY|YYMON|(E|B|IS)8601DA|(WEEK|WORD)DAT[EX]|JULIAN"
        r"|NLDATE[A-Z]*|EURDF(DD|DE|MY))[\d.]*": days_since(1960),
        r"(YEAR|YYQ[A-Z]*)[\d.]*": _year_of(days_since(1960)),
    },
}


def clock_for(kind: str, display_format: str) -> Clock | None:
    """`kind` is `dta`, `sav` or `sas7bdat`."""
    return next((clock for form, clock in _CLOCKS[kind].items() if re.fullmatch(form, display_format)), None)


def declared_cells(
    column: pd.Series,
    clock: Clock | None,
    labels: Mapping[Any, str],
    user_missing: Sequence[tuple[Any, Any]],
) -> Cells:
    """A column with all that its file says of it. Among dates, a labelled or missing value stays a code."""
    if clock is None:
        return Cells.of(column, labels=labels, user_missing=user_missing)

    def spelt(value: Any) -> Any:
        if isinstance(value, str) or value in labels or any(lo <= value <= hi for lo, hi in user_missing):
            return value
        try:
            date = clock(value)
        except (OverflowError, ValueError):
            return value
        return date if int(date.partition("-")[0] or 0) in _YEARS else value

    codes, values = pd.factorize(column)
    dates = pd.Series([spelt(value) for value in values.tolist()], dtype=object)
    # As a day, 9999 is 18 May 1987, but a user who lists it means the code. As a month, 99 is April 1968,
    # in which too much really happened for a list of codes to take it away.
    is_day = dates.map(lambda date: isinstance(date, str) and date.count("-") == 2).to_numpy(dtype=bool)
    stored = np.where(is_day, pd.to_numeric(pd.Series(values), errors="coerce"), np.nan)
    return Cells(codes, dates, labels, user_missing, stored)
