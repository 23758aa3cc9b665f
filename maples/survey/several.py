"""Read several surveys, each by itself, and refuse those that cannot stand on one time line."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from maples.errors import MaplesError, suggest
from maples.notes.note import Note
from maples.survey.listed import check_names, with_defaults
from maples.survey.pooled import PooledSurvey, pool
from maples.survey.settings import READING_KEYWORDS
from maples.survey.survey import Survey

_MOST_ALIKE_BY_CHANCE = 0.1
"""The share of two parts of one file who may have the same id, sex and dates, where ids repeat."""


def read_several(
    read: Callable[..., Survey], sources: Mapping[Any, Any], defaults: Mapping[str, Any], **extras: Any
) -> PooledSurvey:
    """`read` is `read_survey`. A source is a file, a DataFrame, a `Survey`, or `survey` with reading keys."""
    check_names(sources)
    surveys = {}
    for name, source in sources.items():
        try:
            surveys[str(name)] = _read_one(read, source, defaults, extras)
        except MaplesError as error:
            raise MaplesError(f"surveys.{name}: {error}") from None
    check_together(surveys)
    return pool(surveys, reread=partial(read_several, read, dict(sources), defaults))


def _read_one(
    read: Callable[..., Survey], source: Any, defaults: Mapping[str, Any], extras: Mapping[str, Any]
) -> Survey:
    own = dict(source) if isinstance(source, Mapping) else {"survey": source}
    for key in own:
        if key not in (known := ["survey", *READING_KEYWORDS]):
            raise MaplesError(f"unknown key '{key}'. {suggest(key, known)}")
    source = own.pop("survey", None)
    if source is None:
        raise MaplesError("the key 'survey' is missing. Name the survey's file.")
    if isinstance(source, Mapping | PooledSurvey):
        raise MaplesError("this is itself several surveys. List each of them under a name of its own.")
    if not isinstance(source, Survey):
        return read(source, **with_defaults(own, defaults), **extras)
    if own:
        raise MaplesError(f"this survey is read already. Give `{next(iter(own))}` to read_survey.")
    return source.reread(**extras) if source.reread and any(extras.values()) else source


def check_together(surveys: Mapping[str, Survey]) -> None:
    """Refuse a survey in a calendar of its own, and persons who would count twice."""
    for name, survey in surveys.items() if len(surveys) > 1 else ():
        for note in survey.about.get("notes", ()):
            if isinstance(note, Note) and note.kind == "survey.own_calendar":
                raise MaplesError(f"surveys.{name}: several surveys need one calendar. {note}")
    for (first, one), (second, other) in combinations(surveys.items(), 2):
        if _is_copy(one, other) or _share_rows(one, other):
            raise MaplesError(
                f"surveys.{second}: the same persons are listed twice, here and as '{first}', and would "
                "count twice. Remove one, or give each a `where` that keeps other rows of the file."
            )


def _is_copy(one: Survey, other: Survey) -> bool:
    """Whether the two hold the same answers, from whatever kind of file."""
    same_persons = (one.persons[name].equals(other.persons[name]) for name in ("key", "sex", "weight"))
    if one.collected != other.collected or not all(same_persons):
        return False
    same_dates = (np.array_equal(one.date(name), other.date(name), equal_nan=True) for name in one.dates)
    return all(same_dates) and all(one.columns[name].equals(other.columns.get(name)) for name in one.columns)


def _share_rows(one: Survey, other: Survey) -> bool:
    """Whether two selections from one file overlap. Ids alone do not tell, as they may repeat by country."""
    if one.about.get("sha256") is None or one.about["sha256"] != other.about.get("sha256"):
        return False
    dates = [
        name for name in ("birth", "int", "marr", "partn", "ch1") if name in one.dates and name in other.dates
    ]

    def persons(survey: Survey) -> pd.Series:
        table = survey.persons[["key", "sex"]].assign(**{name: survey.date(name) for name in dates})
        return pd.util.hash_pandas_object(table, index=False)

    alike = persons(one).isin(persons(other)).sum()
    return bool(alike > _MOST_ALIKE_BY_CHANCE * min(len(one.persons), len(other.persons)))
