"""Lives → the share who have had each outcome, by whole years since the start, with design-based errors.

The shares are weighted Aalen–Johansen estimates (Aalen and Johansen 1978, Scand. J. Statist. 5, 141–150):

    F_k(x) = Σ_{s < x} S(s) h_k(s),    S(s) = Π_{u < s} (1 − h(u)),    h_k(s) = events_k(s) ÷ at risk(s)

for months s and outcomes k, where h is the sum of the h_k. Arrays below are groups × time, with the outcomes
in front where they differ. All groups of a covariate are estimated at once.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from maples.analyses.cohorts.lives import ProcessLives
from maples.arrays import Floats, Ints
from maples.estimation.inference import limits

FEWEST = 25
"""A figure needs so many persons, unweighted, as in the reports of the DHS and MICS."""


class WithLimits(NamedTuple):
    value: Floats
    se: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class ShareCurves:
    """Time is whole years from 0. After several outcomes comes their sum."""

    shares: WithLimits
    cases: Ints
    """The unweighted events so far."""
    reached: Ints
    """The respondents whose start lies so many years or more before their interview."""
    median: Floats
    """3 × groups: the value, and its lower and upper limit, in years. NaN where half is not reached."""

    @property
    def last_year(self) -> Ints:
        """Of each group's rows. −1 for a group that is too small."""
        return np.asarray((self.reached >= FEWEST).sum(axis=1) - 1)


class _Slopes(NamedTuple):
    """How the estimates change with the weight of one person, by the month and outcome that end her life.

    After that month, F_k(x) changes by `own` − F_k(x) × `through_survival`. Until then, she counts like one
    whose interview was in month x − 1.
    """

    own: Floats
    """Outcomes × groups × months × (0 and the outcomes)."""
    through_survival: Floats

    def still_at_risk(self, shares: Floats, times: Ints) -> Floats:
        """The slope of the `shares` at these `times`, for a person whose life goes on."""
        return self.own[:, :, times - 1, 0] - shares * self.through_survival[:, times - 1, 0]


class LifeSums(NamedTuple):
    """By group, all that the estimates need of the lives, unless these share PSUs or strata."""

    weights: Floats
    """Groups × last month × (0 and the outcomes); likewise the next two."""
    cases: Floats
    squares: Floats
    """The squared weights, times their factor, of those who are a PSU by themselves."""
    seen: Floats
    """Groups × whole years from the start to the interview: the respondents."""
    weight_squared: Floats


def _cells(lives: ProcessLives, group: Ints, months: int) -> Ints:
    return (group * months + lives.months) * (lives.outcomes + 1) + lives.outcome


def life_sums(lives: ProcessLives, group: Ints, groups: int) -> LifeSums:
    """`group` is each life's, from 0."""
    years = int(max(lives.seen_years.max(initial=0), lives.months.max(initial=0) // 12)) + 1
    shape, cell = (groups, 12 * years, lives.outcomes + 1), _cells(lives, group, 12 * years)

    def table(amount: Floats | None) -> Floats:
        return np.bincount(cell, amount, np.prod(shape)).reshape(shape).astype(float, copy=False)

    squared, alone = lives.weight**2, lives.clusters.alone
    seen = np.bincount(group * (years + 1) + lives.seen_years, lives.respondent, groups * (years + 1))
    return LifeSums(
        weights=table(lives.weight),
        cases=table(None),
        squares=np.zeros(shape) if alone is None else table(alone * squared),
        seen=seen.reshape(groups, -1).astype(float),
        weight_squared=np.bincount(group, squared, groups).astype(float),
    )


def share_curves(
    lives: ProcessLives, sums: LifeSums, group: Ints, freedom: int, by_month: bool
) -> ShareCurves:
    """With `by_month`, a median is interpolated between months, not years."""
    weights, groups, years = sums.weights, len(sums.weights), sums.weights.shape[1] // 12
    by_months, slopes = _aalen_johansen(weights)
    reached = _from_here_on(sums.seen).astype(np.int64)
    last_month = 12 * ((reached >= FEWEST).sum(axis=1) - 1)

    # Errors are worked out at whole years, and at the months in which the groups reach half.
    whole_years = 12 * np.arange(years + 1)
    times = np.union1d(whole_years, (by_months[-1] >= 0.5).argmax(axis=1)) if by_month else whole_years
    se = np.sqrt(_variance(lives, group, by_months[..., times], times, slopes, sums.squares))

    # Kish's effective size, for the limits of a share of 0 or 1.
    effective = _ratio(weights.sum(axis=(1, 2)) ** 2, sums.weight_squared)[:, None]
    effective = np.minimum(effective * _ratio(reached, reached[:, :1]), reached)
    shares = share_band(by_months[..., whole_years], se[..., np.isin(times, whole_years)], effective, freedom)

    if by_month:
        months = np.arange(12 * years + 1)
        between = np.array([np.interp(months, times, own) for own in se[-1]])
        band = share_band(by_months[-1], between, effective[:, months // 12], freedom)
        median = _median(band, last_month) / 12
    else:
        median = _median(WithLimits(*(part[-1] for part in shares)), last_month // 12)

    events = np.moveaxis(sums.cases[..., 1:].reshape(groups, years, 12, -1).sum(axis=2), -1, 0)
    return ShareCurves(shares, _before(_with_sum(events)).astype(np.int64), reached, median)


def _ratio(above: Floats | Ints | float, below: Floats | Ints) -> Floats:
    """0 where there is nothing to divide by."""
    return np.asarray(above / np.where(below > 0, below, np.inf))


def _before(amounts: Floats) -> Floats:
    """Along the last axis, the sum of all before each place; and then that of all."""
    sums = np.zeros((*amounts.shape[:-1], amounts.shape[-1] + 1))
    np.cumsum(amounts, axis=-1, out=sums[..., 1:])
    return sums


def _from_here_on(amounts: Floats) -> Floats:
    return np.cumsum(amounts[..., ::-1], axis=-1)[..., ::-1]


def _with_sum(by_outcome: Floats) -> Floats:
    if len(by_outcome) == 1:
        return by_outcome
    return np.concatenate([by_outcome, by_outcome.sum(axis=0, keepdims=True)])


def _aalen_johansen(weights: Floats) -> tuple[Floats, _Slopes]:
    """The shares at the start of each month, from the weights by group, last month and outcome."""
    censored, events = weights[..., 0], np.moveaxis(weights[..., 1:], -1, 0)
    at_risk = _from_here_on(censored + events.sum(axis=0))
    # Added up, not subtracted, so that it is exactly 0 where nobody is left.
    survivors = censored.copy()
    survivors[:, :-1] += at_risk[:, 1:]
    hazards = _with_sum(_ratio(events, at_risk))
    survival = np.ones_like(at_risk)
    np.cumprod(_ratio(survivors, at_risk)[:, :-1], axis=1, out=survival[:, 1:])
    shares = _before(survival * hazards)

    # The infinitesimal jackknife: with dN and Y for a person's own event and being at risk, the slope is
    # Σ_s S (dN_k − Y h_k) ÷ at risk  −  Σ_s (F_k(x) − F_k(s + 1)) (dN − Y h) ÷ survivors.
    direct, per_survivor = _ratio(survival, at_risk), _ratio(1, survivors)
    carried = shares[..., 1:] * per_survivor
    own = np.empty((len(hazards), *weights.shape))
    own[..., 0] = -np.cumsum(direct * hazards + carried * hazards[-1], axis=-1)
    through_survival = np.empty(weights.shape)
    through_survival[..., 0] = -np.cumsum(per_survivor * hazards[-1], axis=-1)
    for outcome, counts_for in enumerate(_with_sum(np.eye(len(events))).T, start=1):
        own[..., outcome] = own[..., 0] + carried + counts_for[:, None, None] * direct
        through_survival[..., outcome] = through_survival[..., 0] + per_survivor
    return np.minimum(shares, 1), _Slopes(own, through_survival)


def _variance(
    lives: ProcessLives,
    group: Ints,
    shares: Floats,
    times: Ints,
    slopes: _Slopes,
    squares: Floats,
) -> Floats:
    """Of the `shares` at these `times`, which are months from 0 on."""
    own, through = slopes
    variance = np.zeros(shares.shape)
    if lives.clusters.alone is not None:

        def of_those_ended(one: Floats, other: Floats) -> Floats:
            return _before(np.einsum("...c,...c,...c->...", one, other, squares))[..., times]

        variance += of_those_ended(own, own) - 2 * shares * of_those_ended(own, through)
        variance += shares**2 * of_those_ended(through, through)
        remaining = np.pad(_from_here_on(squares.sum(axis=-1)), ((0, 0), (0, 1)))
        variance += slopes.still_at_risk(shares, times) ** 2 * remaining[:, times]

    if lives.clusters.shared:
        # A share's error changes only when the share does.
        changes = np.diff(shares[-1], prepend=-1).any(axis=0)
        of_units = _of_shared_units(lives, group, shares[..., changes], times[changes], slopes)
        variance += of_units[..., np.cumsum(changes) - 1]
    # Where the share is 0 or 1, all that is left is rounding.
    return np.where((shares > 0) & (shares < 1 - 1e-12), np.maximum(variance, 0), 0)


def _of_shared_units(
    lives: ProcessLives, group: Ints, shares: Floats, times: Ints, slopes: _Slopes
) -> Floats:
    """The part of the variance that comes from strata, and from PSUs of several lives."""
    own, through = slopes
    groups, steps = shares.shape[1:]
    # Each life has ended by one of the times, or by none, and is at risk at those before.
    ended_by = np.searchsorted(times, np.arange(through.shape[1]), side="right")
    at_risk, variance = slopes.still_at_risk(shares, times), np.zeros(shares.shape)
    for units in lives.clusters.blocks(groups * steps):
        rows, count = units.rows, len(units.factor)
        weight, months, shape = lives.weight[rows], lives.months[rows], (steps + 1, groups, count)
        place = (ended_by[months] * groups + group[rows]) * count + units.unit
        cell = (group[rows] * through.shape[1] + months) * (lives.outcomes + 1) + lives.outcome[rows]
        # The last of `own`, which is that of any outcome, equals `through`.
        amounts = [weight, *(weight * each.ravel()[cell] for each in (*own[:-1], through))]
        ended, *own_sums = (
            _running_sum(np.bincount(place, amount, np.prod(shape)).reshape(shape)) for amount in amounts
        )
        remaining = ended[-1] - ended[:-1]
        for outcome, share in enumerate(shares):
            totals = own_sums[outcome][:-1] - share.T[..., None] * own_sums[-1][:-1]
            totals += at_risk[outcome].T[..., None] * remaining
            variance[outcome] += units.covariance(totals, totals).T
    return variance


def _running_sum(table: Any) -> Floats:
    """Down the first axis, in place. `np.cumsum` takes several times as long on that axis."""
    for row in range(1, len(table)):
        table[row] += table[row - 1]
    return table


def share_band(value: Floats, se: Floats, effective: Floats, freedom: int) -> WithLimits:
    """95% limits on the logit scale. A share of 0 or 1 gets the exact ones of an `effective` sample size.

    Both as in Korn and Graubard (1998), Survey Methodology 24, 193–201.
    """
    none, everyone = value <= 0, value >= 1 - 1e-12
    inner = np.where(none | everyone, 0.5, value)
    # An error of 0 comes from a group that lies in one PSU. Its share is not certain.
    on_scale = np.where(se > 1e-7, se / (inner * (1 - inner)), np.nan)
    lower, upper = (special.expit(limit) for limit in limits(special.logit(inner), on_scale**2, freedom))
    unseen = 1 - 0.025 ** (1 / np.maximum(effective, 1)) if freedom >= 1 else np.nan
    certain = 0 if freedom >= 1 else np.nan
    return WithLimits(
        np.where(everyone, 1, value),
        se if freedom >= 1 else se * np.nan,
        np.where(none, certain, np.where(everyone, 1 - unseen, lower)),
        np.where(none, unseen, np.where(everyone, 1 - certain, upper)),
    )


def _median(band: WithLimits, last: Ints) -> Floats:
    """In steps of the band. Its limits are where the band reaches half (Brookmeyer and Crowley 1982)."""
    value, lower, upper = (_steps_to_half(curve, last) for curve in (band.value, band.upper, band.lower))
    return np.where(np.isnan(value), np.nan, [value, lower, upper])


def _steps_to_half(curves: Floats, last: Ints) -> Floats:
    """Along a straight line between two steps, as in the Guide to DHS Statistics."""
    reached = (curves >= 0.5 - 1e-12) & (np.arange(curves.shape[1]) <= last[:, None])
    groups, step = np.arange(len(curves)), np.maximum(reached.argmax(axis=1), 1)
    before, after = curves[groups, step - 1], curves[groups, step]
    return np.where(reached.any(axis=1), step - 1 + _ratio(0.5 - before, after - before), np.nan)
