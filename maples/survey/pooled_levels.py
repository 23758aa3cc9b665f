"""The levels of a fixed covariate in several surveys together."""

import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from maples.survey.layout import EDUCATION, MERGED_EDUCATION
from maples.survey.listed import SURVEY
from maples.survey.survey import Survey

_MEMBERS = dict(zip(MERGED_EDUCATION, (EDUCATION[:2], EDUCATION[2:]), strict=True))
_EDUCATION_IN_ORDER = [level for merged, members in _MEMBERS.items() for level in (merged, *members)]


def pooled_column(surveys: Mapping[str, Survey], name: str) -> pd.Categorical:
    sizes = [len(each.persons) for each in surveys.values()]
    if name == SURVEY:
        return pd.Categorical.from_codes(np.repeat(np.arange(len(sizes)), sizes), list(surveys))
    common = common_levels(surveys, name)
    levels = list(dict.fromkeys(level for each in common.values() for level in each.values()))
    if name == "edu" and set(levels) <= set(_EDUCATION_IN_ORDER):
        levels.sort(key=_EDUCATION_IN_ORDER.index)
    codes = []
    for (survey, each), size in zip(surveys.items(), sizes, strict=True):
        if name in each.columns:
            # A missing value has the code −1, and so takes the last entry.
            places = [levels.index(common[survey][level]) for level in each.columns[name].categories]
            codes.append(np.array([*places, -1])[each.columns[name].codes])
        else:
            codes.append(np.full(size, -1))
    return pd.Categorical.from_codes(np.concatenate(codes), levels)


def levels_in_use(survey: Survey, column: str) -> list[str]:
    return (
        list(survey.columns[column].remove_unused_categories().categories) if column in survey.columns else []
    )


def common_levels(surveys: Mapping[str, Survey], column: str) -> dict[str, dict[str, str]]:
    """For each survey with this column, what its levels are called in all together.

    Names that differ only in case or spaces are one. Levels of education that one survey does not tell apart
    are merged in all.
    """
    names: dict[str, str] = {}
    if column == "edu":
        used = {level for each in surveys.values() for level in levels_in_use(each, column)}
        names = {_plain(member): merged for merged in used for member in _MEMBERS.get(merged, ())}
    common = {}
    for name, survey in surveys.items():
        if column in survey.columns:
            levels = list(survey.columns[column].categories)
            alike = [_plain(level) for level in levels]
            common[name] = {
                # Levels that one survey keeps apart stay apart.
                level: names.setdefault(plain, level) if alike.count(plain) == 1 else level
                for level, plain in zip(levels, alike, strict=True)
            }
    return common


def _plain(level: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(level)).casefold().split())
