"""Penalised Poisson regression on small dense matrices, and the search for the penalty.

pyGAM makes the final fit, but cannot make the search: its grid search mishandles exposure, its UBRE fixes
gamma at 1.4, and it is slow (docs/performance.md).
"""

from dataclasses import dataclass
from functools import cached_property
from math import exp, log

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import xlogy

from maples.profiles.ages import Floats

RIDGE = float(np.sqrt(np.finfo(float).eps))
"""pyGAM adds this to every coefficient's penalty."""
_STEP = 0.5
"""Between the log penalties tried."""


@dataclass(frozen=True, eq=False)
class Regression:
    columns: Floats
    penalised: Floats
    events: Floats
    exposure: Floats

    @cached_property
    def _saturated(self) -> float:
        return float((xlogy(self.events, self.events / self.exposure) - self.events).sum())

    def diagonal(self, penalty: float) -> Floats:
        return penalty * self.penalised + RIDGE

    def state(self, coefficients: Floats, penalty: float) -> "Solution":
        log_rate = np.minimum(self.columns @ coefficients, 50)
        expected = self.exposure * np.exp(log_rate)
        deviance = 2 * (self._saturated - self.events @ log_rate + expected.sum())
        return Solution(self, coefficients, penalty, expected, float(deviance))

    def solve(self, penalty: float, start: Floats | None = None) -> "Solution":
        """Newton's method, halving any step that does harm."""
        if start is None:
            start = np.zeros(len(self.penalised))
            start[0] = log(max(self.events.sum(), RIDGE) / self.exposure.sum())
        current = self.state(start, penalty)
        for _ in range(200):
            score = (self.events - current.expected) @ self.columns - current.diagonal * current.coefficients
            step = np.linalg.solve(current.hessian, score)
            gain = step @ score
            for _ in range(40):
                tried = self.state(current.coefficients + step, penalty)
                if tried.objective <= current.objective or gain < 1e-6:
                    break
                step = step / 2
            current = tried
            if gain < 1e-9:
                break
        return current


@dataclass(frozen=True, eq=False)
class Solution:
    regression: Regression
    coefficients: Floats
    penalty: float
    expected: Floats
    deviance: float

    @cached_property
    def diagonal(self) -> Floats:
        return self.regression.diagonal(self.penalty)

    @cached_property
    def objective(self) -> float:
        return self.deviance + float(self.diagonal @ self.coefficients**2)

    @cached_property
    def hessian(self) -> Floats:
        columns = self.regression.columns
        return np.asarray(columns.T * self.expected @ columns + np.diag(self.diagonal))

    @cached_property
    def edf(self) -> float:
        """Effective degrees of freedom."""
        return len(self.coefficients) - float(np.diag(np.linalg.inv(self.hessian)) @ self.diagonal)

    def criterion(self, smoothing: str) -> float:
        """UBRE, or Laplace's approximation to REML, up to constants."""
        if smoothing == "ubre":
            return self.deviance + 2 * self.edf
        prior = self.regression.penalised.sum() * log(self.penalty)
        return float(self.objective + np.linalg.slogdet(self.hessian)[1] - prior)


def choose_penalty(regression: Regression, smoothing: str) -> Solution:
    """Walk from the straight line to ever rougher curves.

    UBRE stops at its first local minimum, as its global one overfits thin data. REML takes its lowest.
    """
    if not regression.penalised.any():
        return regression.solve(0)
    # At this many times the events, a penalty leaves the curves about 1e-4 degrees of freedom.
    smoothest = round(log(max(regression.events.sum(), 1))) + 6.0
    path = [regression.solve(exp(smoothest))]
    scores = [path[0].criterion(smoothing)]
    while len(path) < 70:
        path.append(regression.solve(exp(smoothest - _STEP * len(path)), path[-1].coefficients))
        scores.append(path[-1].criterion(smoothing))
        if scores[-1] > min(scores) + (0 if smoothing == "ubre" else 25):
            break
    best = path[int(np.argmin(scores))]
    if best is path[0]:
        return regression.solve(1e4 * best.penalty, best.coefficients)

    def at(log_penalty: float) -> Solution:
        return regression.solve(exp(log_penalty), best.coefficients)

    bounds = (log(best.penalty) - _STEP, log(best.penalty) + _STEP)
    found = minimize_scalar(lambda x: at(x).criterion(smoothing), bounds=bounds, options={"xatol": 1e-3})
    # Rounded, so that the last digits of the weights do not show in the rates.
    return at(round(found.x, 3))
