"""Read several surveys, each by itself, and refuse those that cannot stand on one time line."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import combinations
from os import PathLike
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from maples.errors import MaplesError, suggest
from maples.survey.listed import check_names, with_defaults
from maples.survey.pooled import PooledSurvey, pool
from maples.survey.population import calendar_obstacle
from maples.survey.settings import READING_KEYWORDS
from maples.survey.survey import Survey

T = TypeVar("T")
_MOST_ALIKE_BY_CHANCE = 0.1
"""The share of two parts of one file who may have the same id, sex and dates, where ids repeat."""


def read_several(
    read: Callable[..., Survey], sources: Mapping[Any, Any], defaults: Mapping[str, Any], **extras: Any
) -> PooledSurvey:
    """`read` is `read_survey`, and `extras` are its further dates and columns."""

    def read_one(source: Any, **reading: Any) -> Survey:
        if not isinstance(source, Survey):
            return read(source, **reading, **extras)
        if given := reading.keys() - {"seed"}:
            raise MaplesError(f"this survey is read already. Give `{min(given)}` to its own read_survey.")
        return source.reread(**extras) if source.reread and any(extras.values()) else source

    surveys = for_each_listed(read_one, sources, defaults)
    check_together(surveys)
    return pool(surveys, reread=partial(read_several, read, dict(sources), defaults))


def for_each_listed(
    call: Callable[..., T], sources: Mapping[Any, Any], defaults: Mapping[str, Any]
) -> dict[str, T]:
    """`call(source, **reading)` for each, by name. An error says which survey it is about.

    A source is a file, a DataFrame, a `Survey`, or a mapping with one under `survey` and keys for reading.
    """
    check_names(sources)
    results = {}
    for name, listed in sources.items():
        try:
            source, own = _source_and_settings(listed)
            # The defaults are for reading, and so pass over a survey that is read already.
            results[str(name)] = call(
                source, **with_defaults(own, {} if isinstance(source, Survey) else defaults)
            )
        except MaplesError as error:
            raise MaplesError(f"surveys.{name}: {error}") from None
    return results


def _source_and_settings(listed: Any) -> tuple[Any, dict[str, Any]]:
    own = dict(listed) if isinstance(listed, Mapping) else {"survey": listed}
    for key in own:
        if key not in (known := ["survey", *READING_KEYWORDS]):
            raise MaplesError(f"unknown key '{key}'. {suggest(key, known)}")
    source = own.pop("survey", None)
    if isinstance(source, Mapping | PooledSurvey):
        raise MaplesError("this is itself several surveys. List each of them under a name of its own.")
    if not isinstance(source, str | PathLike | pd.DataFrame | Survey):
        raise MaplesError("give its file or DataFrame, alone or under the key 'survey'.")
    return source, own


def check_together(surveys: Mapping[str, Survey]) -> None:
    """Refuse a survey in a calendar of its own, and persons who would count twice."""
    for name, survey in surveys.items() if len(surveys) > 1 else ():
        if why := calendar_obstacle(survey):
            raise MaplesError(f"surveys.{name}: several surveys need one calendar. {why}")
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
