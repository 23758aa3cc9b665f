"""The standard layout: its dates, their order in a life, and the codes of sex and education."""

import math
import re
from collections.abc import Collection, Iterable

NEVER = math.inf
"""In place of a month: the event has not happened."""
UNUSABLE = math.nan
"""In place of a month: the date is not known, or has failed a check."""

STANDARD_DATES = (
    *("exit", "marr", "div", "ved", "marr2", "marr3"),
    *("partn", "diss", "partn2", "diss2", "partn3", "diss3"),
    *("ch1", "ch2", "ch3", "ch4"),
)
"""The optional dates, each after those that it rests on. `ch5`, `ch6`, … may follow to any number."""
BIRTHS = ("ch1", "ch2", "ch3", "ch4")
MARRIAGE_DATES = ("marr", "div", "ved", "marr2", "marr3")
UNION_STARTS = ("partn", "partn2", "partn3")
UNION_ENDS = ("diss", "diss2", "diss3")
DEATHS = ("died", "died2", "died3")
"""1 where that union ended by the partner's death."""
DEATH_OF_END = dict(zip(UNION_ENDS, DEATHS, strict=True))
"""For the end of each union, what tells that it was the partner's death."""
OWN_CALENDAR, DIED_CHECKED = "own_calendar_shift", "died_checked"
"""Columns of exported persons: what was found in their survey, and cannot be found again from the dates."""
REQUIRED = ("sex", "birth", "int")
PLAIN_COLUMNS = ("id", "weight", "sex", "edu", "stratum", "psu", "all_women_factor", *DEATHS)

PREGNANCY_MONTHS = 9
EARLIEST_AGE = 14
FROM_EARLIEST_AGE = ("marr", "partn", "ch1")

# A date may not precede the earliest of a group. The first group that was collected counts.
_PREDECESSORS = {
    "div": [["marr"]],
    "ved": [["marr"]],
    "marr2": [["div", "ved"], ["marr"]],
    "marr3": [["marr2"]],
    "diss": [["partn"]],
    "partn2": [["diss"], ["partn"]],
    "diss2": [["partn2"]],
    "partn3": [["diss2"], ["partn2"]],
    "diss3": [["partn3"]],
}

EDUCATION = ("primary", "lower_secondary", "upper_secondary", "tertiary")
MERGED_EDUCATION = ("up_to_lower_secondary", "upper_secondary_plus")
SEX_WORDS = {
    "men": ("1", "men", "man", "male", "males", "m"),
    "women": ("2", "women", "woman", "female", "females", "f", "w"),
}


def birth_rank(name: str) -> int | None:
    """5 for `ch5`. None for a date that is not a child's birth."""
    match = re.fullmatch(r"ch([1-9][0-9]{0,2})", name)
    return int(match[1]) if match else None


def is_birth(name: str) -> bool:
    """Whether a date is that of a child's birth."""
    return birth_rank(name) is not None


def births_among(names: Iterable[str]) -> list[str]:
    """Those of these dates that are births, the eldest first."""
    return sorted(filter(is_birth, names), key=lambda name: birth_rank(name) or 0)


def is_standard(name: str) -> bool:
    """Whether this is one of the layout's optional dates."""
    return name in STANDARD_DATES or is_birth(name)


def standard_among(names: Collection[str]) -> list[str]:
    """Those of these dates that are the layout's optional ones, each after those that it rests on."""
    return [*(name for name in STANDARD_DATES if name in names and name not in BIRTHS), *births_among(names)]


def predecessors(date: str, collected: Collection[str]) -> list[str]:
    """The dates of which one must have happened before `date`. Empty for the first of a chain."""
    if rank := birth_rank(date):
        return [f"ch{rank - 1}"] if rank > 1 else []
    groups = _PREDECESSORS.get(date, [[]])
    found = ([name for name in group if name in collected] for group in groups)
    return next(filter(None, found), groups[-1])


def standard_name(name: str) -> str:
    """A date's or column's name in lower case, with `child1` spelt `ch1`."""
    name = name.strip().lower()
    short = name.replace("child", "ch", 1)
    return short if birth_rank(short) else name
