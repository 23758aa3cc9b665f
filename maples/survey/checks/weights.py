"""Signs that a column of weights holds something else. Every result rests on it, so the survey is refused."""

import re
from collections.abc import Iterator

import numpy as np

from maples.arrays import Flags, Floats
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.survey.mapping.codes import labelled_as_no_answer
from maples.survey.mapping.table import Column

BODY_WEIGHT = re.compile(
    r"(?i)^(?!.*(sampl|design|survey|stratif))"
    r".*\b(body|birth.?weight|at birth|kgs?|kilo\w*|grams?|pounds|lbs?|ounces|bmi|weigh)\b"
)
"""In a column's label."""
_FEWEST_RESPONDENTS, _LARGEST_SHARE = 500, 0.1
_CODE = re.compile(r"9+[6-9](\.9*[6-9])?|([6-8])\2{2,}")
_CODES_STAND_OUT_BY = 10
_FEWEST_FOR_A_SHAPE = 100


def judge_weights(column: Column, weight: Floats, sexes: list[Flags]) -> Iterator[Note]:
    """`weight` is that of the respondents, in any scale."""
    remedy = (
        f"If it is a code, map `weight: {{column: {column.name}, unknown: [CODE]}}`, which leaves such rows "
        "out. Otherwise correct or trim it."
    )
    for people in (np.ones(len(weight), dtype=bool), *sexes):
        if people.sum() >= _FEWEST_RESPONDENTS:
            column.refuse(
                people & (weight > _LARGEST_SHARE * weight[people].sum()),
                f"gives one respondent over a tenth of the weight of {people.sum():,}. {remedy}",
            )
    column.refuse(labelled_as_no_answer(column), f"is by its label no weight. {remedy}")
    column.refuse(_codes_among(column), f"is over {_CODES_STAND_OUT_BY} times any other weight. {remedy}")

    if BODY_WEIGHT.search(column.source.descriptions.get(column.name, "")):
        raise MaplesError(
            f"{column.title}: by its label this is a body weight, not a sampling weight. Map the survey's "
            "own weight as `weight`, or `null` for equal weights."
        )
    if _looks_like_body_weight(column.numbers):
        yield Note("survey.like_body_weight", column=column.name)


def _codes_among(column: Column) -> Flags:
    """Values such as 9999, 998 and 8888 far above all others. Where many have one, nobody holds a tenth."""
    values = np.unique(column.numbers)
    codes = [value for value in values[-4:] if _CODE.fullmatch(f"{round(value, 3):.12g}")]
    others = np.setdiff1d(values, codes)
    if not len(others):
        return np.zeros(len(column.rows), dtype=bool)
    return np.isin(column.numbers, codes) & (column.numbers > _CODES_STAND_OUT_BY * others[-1])


def _looks_like_body_weight(numbers: Floats) -> bool:
    """Many different whole numbers, spread as adults' kilograms or pounds are."""
    if len(numbers) < _FEWEST_FOR_A_SHAPE or (numbers % 1).any() or len(np.unique(numbers)) < 30:
        return False
    low, middle, high = np.quantile(numbers, [0.05, 0.5, 0.9])
    return bool(50 <= middle <= 210 and 1.3 <= high / low <= 2.2)
