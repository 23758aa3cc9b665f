"""One stratum's model at given joinpoints, and where joinpoints may lie.

Joinpoints are an array with a row per cohort. They are counted in months, so that the kinks of the
likelihood fall on whole numbers; slopes are per year. A joinpoint at HORIZON is left out of its cohort.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from maples.analyses.segmented.glm import TOLERANCE, Binomial, Likelihood
from maples.arrays import Floats, Ints

HORIZON = 180
MONTHS = np.arange(1.0, HORIZON + 1)
MIN_EVENTS_BEYOND = 10
"""The births that a cohort must have after a joinpoint."""


@dataclass(frozen=True, eq=False)
class BrokenLine:
    joinpoints: Floats
    columns: Floats
    coefficients: Floats
    """Those of the model's `fixed` columns, then each change of slope with its trend."""
    point: Likelihood

    @property
    def loss(self) -> float:
        return self.point.loss


@dataclass(frozen=True, eq=False)
class StratumModel:
    data: Binomial
    cohort: Ints
    """Each row's cohort, as an index into `trend`."""
    month: Ints
    cases: Floats
    """Each row's births, unweighted."""
    trend: Floats
    """What a cohort multiplies a slope's coefficients by: 1 and, if there are several cohorts, its score."""
    fixed: Floats
    """The columns that do not depend on the joinpoints: intercept, time × `trend`, terms."""
    offset: Floats

    def fit(
        self, joinpoints: Floats, near: Likelihood | None = None, tolerance: float = TOLERANCE
    ) -> BrokenLine:
        hinges = np.maximum(self.month[:, None] - joinpoints[self.cohort], 0) / 12
        by_cohort = hinges[:, :, None] * self.trend[self.cohort][:, None, :]
        columns = np.hstack([self.fixed, by_cohort.reshape(len(hinges), -1)])
        return BrokenLine(
            joinpoints, columns, *self.data.fit(columns, self.offset, near or self.flat, tolerance)
        )

    @cached_property
    def flat(self) -> Likelihood:
        return self.data.flat()

    def change(self, index: int) -> slice:
        """Where the coefficients of the change of slope at joinpoint `index` are."""
        width = self.trend.shape[1]
        first = self.fixed.shape[1] + index * width
        return slice(first, first + width)

    def changes(self, fit: BrokenLine) -> Floats:
        """Each cohort's change of slope at each joinpoint."""
        return self.trend @ fit.coefficients[self.fixed.shape[1] :].reshape(-1, self.trend.shape[1]).T

    @cached_property
    def _cells(self) -> sparse.csr_array:
        rows = np.arange(len(self.month))
        shape = (len(self.trend) * HORIZON, len(rows))
        return sparse.csr_array((np.ones(len(rows)), (self.cohort * HORIZON + self.month - 1, rows)), shape)

    def by_month(self, values: Floats) -> Floats:
        """The sums of a value, or of several, by cohort and month."""
        return np.asarray(self._cells @ values).reshape(len(self.trend), HORIZON, *values.shape[1:])

    def beyond(self, cohort: int, month: float) -> float:
        """The births of a cohort after a month."""
        return float(self._births[cohort, int(month) :].sum())

    @cached_property
    def _births(self) -> Floats:
        return self.by_month(self.cases)

    @cached_property
    def _birth_months(self) -> Floats:
        return MONTHS[self._births.sum(axis=0) > 0]

    @cached_property
    def earliest(self) -> float:
        """A first slope is infinite unless it spans two months with births; its trend needs two cohorts."""
        seconds = np.sort(((self._births > 0).cumsum(axis=1) < 2).sum(axis=1) + 1)
        return float(seconds[min(1, len(seconds) - 1)])

    @cached_property
    def latest(self) -> Floats:
        """For each cohort, the last month that has enough births after it, in two months or more."""
        backwards = self._births[:, ::-1]
        enough = (backwards.cumsum(axis=1) >= MIN_EVENTS_BEYOND) & ((backwards > 0).cumsum(axis=1) >= 2)
        return enough.sum(axis=1) - 1.0

    def limits(self, joinpoints: Floats, cohort: int, index: int) -> tuple[float, float]:
        """The range open to one joinpoint. For a finite slope, a segment spans three months with births."""
        own, months = joinpoints[cohort], self._birth_months
        low, high = self.earliest, float(self.latest[cohort])
        if index > 0:
            third = months.searchsorted(own[index - 1]) + 2
            low = months[third] if third < len(months) else HORIZON
        if index + 1 < len(own) and own[index + 1] < HORIZON:
            third = months.searchsorted(own[index + 1], side="right") - 3
            high = min(high, months[third] if third >= 0 else 0)
        return low, high

    def allowed(self, joinpoints: Floats) -> Floats:
        """These joinpoints in order, each moved into its range, or left out if there is no room for it."""
        wanted = np.sort(joinpoints, axis=1)
        placed = np.full(wanted.shape, float(HORIZON))
        for cohort, index in zip(*np.nonzero(wanted < HORIZON), strict=True):
            low, high = self.limits(placed, cohort, index)
            if low <= high:
                placed[cohort, index] = min(max(wanted[cohort, index], low), high)
        return placed

    def muggeo_columns(self, fit: BrokenLine, after: Floats | None = None) -> Floats:
        """The derivative of the linear predictor by each joinpoint in the model, in months: −d·1(t > ψ).

        On a whole month the derivative has two sides, and `after` can name the other one.
        """
        cohort, index = np.nonzero(fit.joinpoints < HORIZON)
        after = fit.joinpoints[cohort, index] if after is None else after
        reached = (self.cohort[:, None] == cohort) & (self.month[:, None] > after)
        return reached * (-self.changes(fit)[cohort, index] / 12)
