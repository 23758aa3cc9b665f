"""What the models of a profile share: log rate = a spline of age + a term for the level of each covariate."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import helmert

from maples.arrays import Floats, Ints
from maples.estimation.covariance import Sample, design_covariance
from maples.estimation.linearised import LogCurves
from maples.estimation.poisson import Solution
from maples.estimation.products import by_level
from maples.estimation.rows import Rows
from maples.estimation.score_test import Scores, scores_of


@dataclass(frozen=True, eq=False)
class Model(ABC):
    rows: Rows
    solution: Solution
    widths: Sequence[int]
    """How many coefficients the spline of age has, and then each covariate."""

    @abstractmethod
    def common(self, age: Ints) -> LogCurves:
        """The one curve that all levels share."""

    @abstractmethod
    def terms(self, covariate: int, age: Ints) -> LogCurves:
        """What each level of a covariate adds to it."""

    @property
    @abstractmethod
    def penalty(self) -> float:
        """On the spline of age."""

    @cached_property
    def sample(self) -> Sample:
        return self.rows.sample(self.solution.rates)

    @cached_property
    def covariance(self) -> Floats:
        return design_covariance(self.solution, [self.sample])

    def place(self, covariate: int) -> slice:
        """Of a covariate's coefficients."""
        return slice(sum(self.widths[: covariate + 1]), sum(self.widths[: covariate + 2]))

    def without(self, covariate: int) -> Solution:
        """The fit to the same rows, at the same penalty, without a covariate."""
        return self.solution.regression.without(self.place(covariate)).solve(self.solution.penalty)

    def _curves(self, columns: Floats, place: slice) -> LogCurves:
        """`columns` are curves × ages × the coefficients in `place`."""
        gradient = np.zeros((*columns.shape[:2], len(self.solution.coefficients)))
        gradient[..., place] = columns
        return LogCurves(gradient @ self.solution.coefficients, gradient, self.covariance)


def level_contrasts(levels: int) -> Floats:
    """Levels × (levels − 1), orthonormal: every way in which levels can differ and still sum to zero."""
    return np.asarray(helmert(levels).T)


def smooth_differences(
    rows: Rows, covariate: int, levels: int, fit: Solution, sample: Sample, degrees: Sequence[int]
) -> Scores:
    """The evidence that levels differ from `fit` by polynomials of these degrees over age.

    Age counts by its rank among the events, so that the few events at extreme ages do not decide the test.
    """
    events = np.bincount(rows.age, rows.events)
    rank = (events.cumsum() - events / 2) / max(events.sum(), 1e-100)
    legendre = np.polynomial.legendre.legvander(2 * rank[rows.age] - 1, max(degrees))
    shapes = legendre[:, degrees] * np.sqrt(2 * np.array(degrees) + 1)
    return scores_of(by_level(level_contrasts(levels)[rows.level[:, covariate]], shapes), fit, sample)
