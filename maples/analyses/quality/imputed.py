"""For each date, the share whose month maples drew, or that the survey's producer flags as imputed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from maples.arrays import Flags, Floats
from maples.episodes.spells import sums_by_psu
from maples.estimation.inference import limits
from maples.misreporting.ratios import CHANCE_OF_A_FLAG, OneSex
from maples.survey.layout import BIRTHS, standard_among
from maples.survey.survey import Survey

LATER_BIRTHS = "ch5+"
FEWEST_PERSONS = 25
MANY = 0.2


class ImputedShare(NamedTuple):
    date: str
    value: float
    lower: float
    upper: float
    flagged: bool


def imputed_shares(survey: Survey, sex: str, respondents: OneSex) -> Iterator[ImputedShare]:
    """The births after the fourth count as one date, since the last ranks are those of single families."""
    standard = standard_among(survey.collected[sex])
    later = [name for name in survey.births[len(BIRTHS) :] if name in standard]
    groups = {name: [name] for name in ("birth", "int", *standard) if name not in later}
    groups[LATER_BIRTHS] = later
    for date, names in groups.items():
        dated, imputed, drawn = np.zeros((3, len(respondents.people)))
        for name in names:
            has_date, by_maples, by_producer = (each[respondents.people] for each in _marks(survey, name))
            dated += has_date
            drawn += has_date & by_maples
            imputed += has_date & (by_maples | by_producer)
        if np.count_nonzero(dated) >= FEWEST_PERSONS:
            value, lower, upper, many = _share(respondents, imputed, dated, tests=len(groups))
            # A survey that asks only for years or ages has no month to miss.
            yield ImputedShare(date, value, lower, upper, many and drawn.sum() < dated.sum())


def _marks(survey: Survey, name: str) -> tuple[Flags, Flags, Flags]:
    """Who has this date, whose month maples drew, and whose the producer flagged."""
    assert survey.answers is not None
    span, flags = survey.answers.spans[name], survey.numbers.get(f"imputed {name}")
    has_date = np.isfinite(span.first)
    return has_date, span.width > 0, np.zeros_like(has_date) if flags is None else flags == 1


def _share(respondents: OneSex, part: Floats, whole: Floats, tests: int) -> tuple[float, float, float, bool]:
    """The share, its limits on the logit scale, and whether it is over `MANY` beyond sampling error."""
    if not part.any() or np.array_equal(part, whole):
        share = float(part.any())
        return share, share, share, share > MANY
    weight, design = respondents.weight, respondents.design
    share = float(weight @ part / (weight @ whole))
    # The linearised logit of a ratio: each person's residual, ÷ the denominator and share × (1 − share).
    residuals = weight * (part - share * whole) / (weight @ whole) / (share * (1 - share))
    variance = design.variance(
        sums_by_psu(design, respondents.psu, np.zeros_like(respondents.psu), residuals, 1)
    )[0]
    lower, upper = special.expit(limits(special.logit(share), variance, design.degrees_of_freedom))
    margin = (
        special.stdtrit(design.degrees_of_freedom, 1 - CHANCE_OF_A_FLAG["imputed"] / tests) * variance**0.5
    )
    return share, float(lower), float(upper), bool(special.logit(share) - margin > special.logit(MANY))
