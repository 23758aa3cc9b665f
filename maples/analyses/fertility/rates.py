"""Counts → rates, with standard errors linearised over the PSUs within strata."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maples.analyses.fertility.counts import PeriodCounts
from maples.analyses.fertility.periods import AGES, GENERAL_UNTIL, WIDTH
from maples.arrays import Floats, Indices, Ints
from maples.episodes.spells import sums_by_psu
from maples.estimation.inference import limits
from maples.options import ALL
from maples.survey.design import Design

ORDERS = ("1", "2", "3", "4", "5+")
_EXPOSURE = len(ORDERS)
"""A group's totals are a table with a row of births for each order, and then this row of exposure."""
_SHAPE = (len(ORDERS) + 1, len(AGES))
_CELLS = _SHAPE[0] * _SHAPE[1]
_LEVELS_AT_ONCE = 12  # their covariance is held whole, and grows with the square of this
_UNSEEN_BIRTHS = -np.log(0.025)
"""The upper 95% limit of a Poisson count of 0."""


@dataclass(frozen=True, eq=False)
class Breakdown:
    """The persons, divided into the levels of a covariate or taken all together."""

    covariate: str
    levels: Sequence[str]
    level: Ints
    """Each person's place among `levels`, or −1 for none."""
    factor: Floats
    """The all-women factor that goes with these groups, which is 1 in a sample of all women."""


@dataclass(frozen=True, eq=False)
class GroupTotals:
    level: str
    weighted: Floats
    cases: Ints
    """Unweighted births, by order and age group."""
    covariance: Floats
    """Of `weighted`, row after row."""
    usual_weight: float
    """Σw² ÷ Σw of its persons: the weight of one birth, in a Poisson count that varies as theirs would."""
    first_group: Floats | None = None
    """As `weighted`, for `PeriodCounts.first_group`."""


class RateRow(NamedTuple):
    indicator: str
    age: int | None
    value: float
    se: float
    lower: float
    upper: float
    births: float
    exposure: float
    cases: int


def group_totals(
    counts: PeriodCounts, breakdown: Breakdown, weight: Floats, psu: Indices, design: Design
) -> Iterator[GroupTotals]:
    """The totals of each level."""
    totals = _totals(counts, breakdown, weight, psu, design)
    if not counts.first_group:
        return totals
    by_year_of_age = _totals(counts.first_group, breakdown, weight, psu, design)
    return (replace(own, first_group=fine.weighted) for own, fine in zip(totals, by_year_of_age, strict=True))


def _totals(
    counts: PeriodCounts, breakdown: Breakdown, weight: Floats, psu: Indices, design: Design
) -> Iterator[GroupTotals]:
    """The factor multiplies exposure alone: the never married had no births."""
    years = counts.months_lived / 12 * breakdown.factor[counts.lived_by]
    person = np.concatenate([counts.born_to, counts.lived_by])
    amount = np.concatenate([np.ones(len(counts.born_to)), years]) * weight[person]
    row = np.concatenate([np.minimum(counts.order, len(ORDERS)) - 1, np.full(len(years), _EXPOSURE)])
    cell = row * len(AGES) + np.concatenate([counts.born_at, counts.lived_in])
    level = breakdown.level[person]
    weights, squares = (
        np.bincount(breakdown.level + 1, weight**power, len(breakdown.levels) + 1)[1:] for power in (1, 2)
    )
    usual_weights = squares / np.where(weights > 0, weights, np.nan)

    for first in range(0, len(breakdown.levels), _LEVELS_AT_ONCE):
        names = breakdown.levels[first : first + _LEVELS_AT_ONCE]
        chosen = (first <= level) & (level < first + len(names))
        column, columns = (level[chosen] - first) * _CELLS + cell[chosen], len(names) * _CELLS
        by_psu = sums_by_psu(design, psu[person[chosen]], column, amount[chosen], columns)
        weighted = np.bincount(column, amount[chosen], columns).reshape(-1, *_SHAPE)
        entries = np.bincount(column, minlength=columns).reshape(-1, *_SHAPE)
        covariance = design.covariance(by_psu)
        for number, name in enumerate(names):
            own = slice(number * _CELLS, (number + 1) * _CELLS)
            cases, usual_weight = entries[number, :_EXPOSURE], usual_weights[first + number]
            yield GroupTotals(name, weighted[number], cases, covariance[own, own], usual_weight)


def indicators(totals: GroupTotals, order: str, freedom: int) -> Iterator[RateRow]:
    """`asfr` for each age group that someone reached, then `tfr`, `mean_age` and `gfr` over those groups."""
    orders = list(range(len(ORDERS))) if order == ALL else [ORDERS.index(order)]
    reached = np.flatnonzero(totals.weighted[_EXPOSURE] > 0)
    if not len(reached):
        return
    births, exposure = totals.weighted[orders].sum(axis=0)[reached], totals.weighted[_EXPOSURE, reached]
    cases = totals.cases[orders].sum(axis=0)[reached]
    rates = births / exposure
    covariance = _covariance_of_rates(totals, orders, reached, rates)
    correction = _correction_of_first_group(totals, orders, reached, rates)

    def with_error(value: float, gradient: Floats) -> tuple[float, float, float, float]:
        se = float(np.sqrt(np.maximum(gradient @ covariance @ gradient, 0)))
        lower, upper = _limits(value, se, freedom)
        shift = float(gradient @ correction)
        return value, se, np.maximum(lower + min(shift, 0), 0), upper + max(shift, 0)

    for place, gradient in enumerate(np.eye(len(reached))):
        age, counted = int(AGES[reached[place]]), (births[place], exposure[place], int(cases[place]))
        row = RateRow("asfr", age, *with_error(rates[place], gradient), *counted)
        if not row.births and freedom >= 1:
            # Korn and Graubard (1998), Survey Methodology 24, 193–201.
            row = row._replace(lower=0, upper=_UNSEEN_BIRTHS * totals.usual_weight / row.exposure)
        yield row

    sums = births.sum(), exposure.sum(), int(cases.sum())
    yield RateRow("tfr", None, *with_error(WIDTH * rates.sum(), np.full(len(rates), float(WIDTH))), *sums)
    if rates.any():
        middles = AGES[reached] + WIDTH / 2
        mean_age = float(np.average(middles, weights=rates))
        yield RateRow("mean_age", None, *with_error(mean_age, (middles - mean_age) / rates.sum()), *sums)
    if totals.weighted[_EXPOSURE, AGES < GENERAL_UNTIL].any():
        yield _general_rate(totals, orders, freedom)


def _correction_of_first_group(
    totals: GroupTotals, orders: list[int], reached: Indices, rates: Floats
) -> Floats:
    """What the rates would gain if each age from 15 to 19 counted equally, as it does in a cohort's life.

    The rates keep the definition of the DHS. Their limits are stretched to cover the corrected figures too.
    """
    correction = np.zeros(len(rates))
    if totals.first_group is not None and reached[0] == 0:
        births, exposure = totals.first_group[orders].sum(axis=0), totals.first_group[_EXPOSURE]
        seen = exposure > 0
        correction[0] = (births[seen] / exposure[seen]).sum() / WIDTH - rates[0]
    return correction


def _general_rate(totals: GroupTotals, orders: list[int], freedom: int) -> RateRow:
    """The births at 15–49 ÷ the exposure at 15–44, with the error of a ratio as below."""
    counted = AGES < GENERAL_UNTIL
    births, exposure = totals.weighted[orders].sum(), totals.weighted[_EXPOSURE, counted].sum()
    rate = births / exposure
    slopes = np.zeros(_SHAPE)
    slopes[orders], slopes[_EXPOSURE, counted] = 1 / exposure, -rate / exposure
    se = float(np.sqrt(np.maximum(slopes.ravel() @ totals.covariance @ slopes.ravel(), 0)))
    cases = int(totals.cases[orders].sum())
    return RateRow("gfr", None, rate, se, *_limits(rate, se, freedom), births, exposure, cases)


def _limits(value: float, se: float, freedom: int) -> tuple[float, float]:
    """Empty where the error is 0 but for rounding: a figure of no birth, or of one PSU, is not certain."""
    if not se > 1e-6 * value:
        return np.nan, np.nan
    lower, upper = limits(value, se**2, freedom)
    return np.maximum(lower, 0), upper


def _covariance_of_rates(totals: GroupTotals, orders: list[int], reached: Indices, rates: Floats) -> Floats:
    """Taylor's linearisation of a ratio r = B / E, which is dr = (dB − r dE) / E (Woodruff 1971)."""
    slopes = np.zeros((len(reached), *_SHAPE))
    for place, group in enumerate(reached):
        exposure = totals.weighted[_EXPOSURE, group]
        slopes[place, orders, group] = 1 / exposure
        slopes[place, _EXPOSURE, group] = -rates[place] / exposure
    jacobian = slopes.reshape(len(reached), _CELLS)
    return np.asarray(jacobian @ totals.covariance @ jacobian.T)
