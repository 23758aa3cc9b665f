"""Whipple's index of the preference for ages that end in 0 or 5 (United Nations 1955, Manual II)."""

from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Ints
from maples.misreporting.ratios import CHANCE_OF_A_FLAG, OneSex, Ratios
from maples.survey.survey import Survey

FIVES = (23, 28, 33, 38, 43)
"""The first of each five ages that have a round one in their middle."""
NO_HEAPING, ROUGH = 100, 125
"""From 125 on, the United Nations' scale calls ages "rough"."""
FEWEST_PERSONS = 50
_STRAYS = 0.002
"""The share of respondents who may be younger, or older, than the survey meant to interview."""


@dataclass(frozen=True, eq=False)
class Heaping:
    index: Ratios
    """Of one value."""
    ages: str
    """Those that it covers, as `23-47` or `23-27, 33-37`."""
    flagged: bool


def age_heaping(survey: Survey, respondents: OneSex) -> Heaping | None:
    """None if too few are of these ages."""
    age = ((survey.date("int") - survey.date("birth"))[respondents.people] // 12).astype(np.int64)
    fives = _fives_in_the_sample(age)
    counted = np.flatnonzero(np.isin(age, np.add.outer(fives, range(5))))
    if len(counted) < FEWEST_PERSONS:
        return None
    is_round = (age[counted] % 5 == 0).astype(np.int64)
    totals, covariance = respondents.totals([(counted, is_round, 1.0)], 2)
    freedom = respondents.design.degrees_of_freedom
    index = Ratios.of_sums(np.array([[0, 500.0]]), np.ones((1, 2)), totals, covariance, freedom)

    # A few PSUs can agree by chance, so the test never takes less error than a simple random sample has.
    at_least = replace(index, log_variance=np.maximum(index.log_variance, 4 / len(counted)))
    flagged = index.value[0] >= ROUGH and at_least.above(NO_HEAPING, CHANCE_OF_A_FLAG["whipple"])[0]
    firsts = [first for first in fives if first - 5 not in fives]
    lasts = [first + 4 for first in fives if first + 5 not in fives]
    ages = ", ".join(f"{first}-{last}" for first, last in zip(firsts, lasts, strict=True))
    return Heaping(index, ages, bool(flagged))


def _fives_in_the_sample(age: Ints) -> list[int]:
    """Those that no age limit cuts through, nor a gap between the cohorts that a panel follows."""
    if not len(age):
        return []
    youngest, oldest = np.quantile(age, [_STRAYS, 1 - _STRAYS])
    persons = np.bincount(age[age >= 0], minlength=FIVES[-1] + 5)

    def has_gap(first: int) -> bool:
        not_round = persons[[first, first + 1, first + 3, first + 4]]
        return bool(not_round.max() >= 10 and not_round.min() < not_round.max() / 10)

    return [first for first in FIVES if youngest <= first and first + 4 <= oldest and not has_gap(first)]
