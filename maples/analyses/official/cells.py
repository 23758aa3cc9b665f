"""The cells of a table of official rates, as Eurostat, the Human Fertility Database and people write them."""

import math
import re
from collections.abc import Collection

from maples.errors import MaplesError, suggest
from maples.survey.files.side_table import cell_number, is_missing

OLDEST, END_OF_OPEN_GROUP = 120, 100
_FLAGS = re.compile(r"(?<=[\d:])\s*\(?(?:[a-z]{1,4}\s*)?(?:[@|]\s*[a-z]{1,2})?\)?$", re.IGNORECASE)
"""Eurostat's, as in `0.0812 p`, `: z` and, with the mark of a confidential value, `: @C` or `: u@C`."""
_SINGLE_AGE = re.compile(r"y?(\d+)(?:[.,]0+)?(?: years?)?-?")
"""The Human Fertility Database relates the births at `12-` and `55+` to the women of that one age."""
_AGE_GROUP = re.compile(r"(?:y|from )?(\d+) ?(?:[-–—]|to) ?(\d+)(?: years)?")
_FROM_AGE = re.compile(r"(?:y_ge|>=|≥) ?(\d+)|(\d+)(?: years)? ?(?:\+|(?:or|and) (?:over|more|older))")
_UNDER_AGE = re.compile(r"(?:y_lt|<|under|less than) ?(\d+)(?: years)?")
_USUAL_WIDTH, _FIRST_ADULT_AGE, _LAST_FERTILE_AGE = 5, 15, 55
_NO_AGE = {"total", "tfr", "all", "all ages", "unk", "unknown"}
_SEXES = {
    **dict.fromkeys(("men", "man", "male", "males", "m", "1"), "men"),
    **dict.fromkeys(("women", "woman", "female", "females", "f", "w", "2"), "women"),
}


def spellings(cell: str) -> list[str]:
    """In lower case: the code, and then the label too of a cell such as `IT:Italy`."""
    return [part.strip().lower() for part in cell.split(":", 1)]


def ages_of(cell: str, of_fertility: bool) -> range | None:
    """None for a total.

    The fertility of an open group such as `45+` counts for five ages, as in Eurostat's total. Any other
    rate holds for the rest of life. `<20` is 15–19, and `<15` is 10–14.
    """
    text = spellings(cell)[0]
    if text in _NO_AGE:
        return None
    ages = range(0)
    if single := _SINGLE_AGE.fullmatch(text):
        ages = range(int(single[1]), int(single[1]) + 1)
    elif group := _AGE_GROUP.fullmatch(text):
        ages = range(int(group[1]), int(group[2]) + 1)
    elif oldest := _FROM_AGE.fullmatch(text):
        first = int(oldest[1] or oldest[2])
        last = min(first + _USUAL_WIDTH - 1, _LAST_FERTILE_AGE) if of_fertility else END_OF_OPEN_GROUP
        ages = range(first, max(first, last) + 1)
    elif youngest := _UNDER_AGE.fullmatch(text):
        end = int(youngest[1])
        ages = range(_FIRST_ADULT_AGE if end > _FIRST_ADULT_AGE else max(end - _USUAL_WIDTH, 0), end)
    if not ages or ages[-1] > OLDEST:
        raise MaplesError(f"'{cell}' is no age. Give whole years, such as 27, or a group, such as 25-29.")
    return ages


def year_of(cell: str) -> int:
    year = re.fullmatch(r"x?([12])[,. '’\s]?(\d{3})(?:[.,]0+|-01-01(?: 00:00:00)?)?", spellings(cell)[0])
    if not year:
        raise MaplesError(f"'{cell}' is no year. Give four digits, such as 2005.")
    return int(year[1] + year[2])


def is_year(heading: str) -> bool:
    return bool(re.fullmatch(r"x?[12]\d{3}(\.0)?", heading))


def rate_of(cell: str) -> float:
    """NaN where it is missing."""
    text = _FLAGS.sub("", cell)
    if is_missing(text):
        return math.nan
    if not (rate := cell_number(text)) >= 0:
        raise MaplesError(
            f"'{cell}' is no rate. Give a number from 0, such as 0.085, or leave the cell empty."
        )
    return rate


def is_age_reached(cell: str) -> bool:
    """Eurostat's `agedef`, as its code or its label."""
    if ("reach" in cell.lower()) == ("complet" in cell.lower()):
        raise MaplesError(
            f"'{cell}' is no definition of age. Give COMPLET (completed) or REACH (reached in the year)."
        )
    return "reach" in cell.lower()


def is_of_men(cell: str) -> bool:
    return _SEXES.get(spellings(cell)[0]) == "men"


def sex_of(cell: str) -> str:
    if (text := spellings(cell)[0]) not in _SEXES:
        raise MaplesError(f"'{cell}' is no sex. Give men or women.")
    return _SEXES[text]


def transition_of(cell: str, defined: Collection[str]) -> str:
    for name in defined:
        if name.casefold() == cell.casefold():
            return name
    raise MaplesError(f"there is no transition '{cell}'. {suggest(cell, defined)}")
