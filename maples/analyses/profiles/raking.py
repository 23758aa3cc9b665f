"""Rake the smooth model's combinations towards the events of each level in each age interval.

Shrunken curves give back a level's events in all, but can miss a fifth of those in one interval, and a
projection would carry that on. Raking: Deville and Särndal (1992), JASA 87, 376–382.
"""

from dataclasses import dataclass

import numpy as np

from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.smooth_model import SmoothModel
from maples.arrays import Floats, Ints
from maples.estimation.covariance import sandwich
from maples.estimation.linearised import LogCurves
from maples.estimation.products import Products, SideBySide, by_level

_PENALTY = 30
"""In events. A level and interval with about this many is left half of its gap, and a thinner one more."""
_MOST_STEPS, _LARGEST_STEP = 20, 0.5


def raked(curves: LogCurves, model: SmoothModel, ages: Ages, age: Ints) -> LogCurves:
    """`curves` are the model's common curve and then the term of each level of each covariate, at `age`.

    Each term gets three adjustments, which are blended over age as the three intervals' effects are.
    """
    rows = model.rows
    levels = np.hstack(
        [np.eye(len(each.levels))[rows.level[:, at]] for at, each in enumerate(model.groupings)]
    )
    margins = Products(rows.age, levels, np.eye(3)[ages.interval(rows.age)])
    raking = _Raking(model, margins, Products(rows.age, levels, ages.blend(rows.age)))
    adjustments = raking.solve()
    if adjustments is None:
        return curves
    own_level = np.eye(len(curves.value))[:, None, 1:]  # the common curve has none
    gradient = by_level(own_level, ages.blend(age))
    both = np.concatenate([curves.gradient, gradient], axis=-1)
    return LogCurves(curves.value + gradient @ adjustments, both, raking.covariance(adjustments))


@dataclass(frozen=True, eq=False)
class _Raking:
    """In each level and interval: events − expected events = penalty × adjustment."""

    model: SmoothModel
    margins: Products
    """Rows × (levels × intervals): 1 where a row counts."""
    blended: Products
    """Of the same shape: the weight of each adjustment in a row's log rate."""

    def _expected(self, adjustments: Floats) -> Floats:
        return self.model.solution.expected * np.exp(self.blended @ adjustments)

    def _slope(self, expected: Floats) -> Floats:
        return self.margins.cross(expected, self.blended) + _PENALTY * np.eye(self.margins.shape[1])

    def solve(self) -> Floats | None:
        """By Newton's method. None if that fails."""
        events, adjustments = self.model.rows.events, np.zeros(self.margins.shape[1])
        for _ in range(_MOST_STEPS):
            expected = self._expected(adjustments)
            gap = (events - expected) @ self.margins - _PENALTY * adjustments
            if np.abs(gap).max() < 1e-8 * events.sum():
                return adjustments
            adjustments += np.clip(np.linalg.solve(self._slope(expected), gap), -_LARGEST_STEP, _LARGEST_STEP)
        return None

    def covariance(self, adjustments: Floats) -> Floats:
        """Of the model's coefficients and the adjustments, from the equations of both."""
        fit, expected, count = self.model.solution, self._expected(adjustments), len(adjustments)
        columns, (design, residuals) = self.model.products, self.model.sample
        derivatives = np.block(
            [
                [fit.hessian, np.zeros((len(fit.hessian), count))],
                [self.margins.cross(expected, columns), self._slope(expected)],
            ]
        )
        smoothing_bias = np.diag(np.pad(self.model.dispersion * fit.diagonal, (0, count)))
        spread = design.covariance(residuals, SideBySide((columns, self.margins)))
        return sandwich(derivatives, spread + smoothing_bias)
