"""Penalised Poisson regression on small dense matrices, and the search for the penalty.

pyGAM makes the final fit, but cannot make the search: its grid search mishandles exposure, its UBRE fixes
gamma at 1.4, and it is slow (docs/performance.md).
"""

from dataclasses import dataclass
from functools import cached_property
from math import exp, log

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize_scalar
from scipy.special import xlogy

from maples.arrays import Floats

RIDGE = float(np.sqrt(np.finfo(float).eps))
"""pyGAM adds this to every coefficient's penalty."""
_STEP = 0.5
"""Between the log penalties tried."""
_FIRST_EDF = 0.01
"""The degrees of freedom of the curves where the search begins."""
_STRAIGHT = 1e6
"""Times the events: a penalty that leaves a straight line."""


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
            step = lapack.dgesv(current.hessian, score)[2]  # NumPy's checks take longer than the solving
            gain = step @ score
            for _ in range(40):
                tried = self.state(current.coefficients + step, penalty)
                if tried.objective <= current.objective or gain < 1e-6:
                    break
                step = step / 2
            current = tried
            if gain < 1e-6:  # the error after this step is about its square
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
        hessian: Floats = columns.T * self.expected @ columns
        hessian.flat[:: len(hessian) + 1] += self.diagonal
        return hessian

    @cached_property
    def edf(self) -> float:
        """Effective degrees of freedom."""
        return len(self.coefficients) - float(np.diag(np.linalg.inv(self.hessian)) @ self.diagonal)

    def curved_information(self) -> float:
        """The information on the penalised columns that the others leave, in all."""
        columns, curves = self.regression.columns, self.regression.penalised > 0
        cross = columns.T * self.expected @ columns[:, curves]
        explained = cross[~curves].T @ np.linalg.solve(self.hessian[np.ix_(~curves, ~curves)], cross[~curves])
        return float(np.trace(cross[curves] - explained))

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
    straight = regression.solve(_STRAIGHT * max(regression.events.sum(), 1))
    # Near the straight line, the curves' degrees of freedom fall as 1 / penalty.
    curved = straight.curved_information()
    smoothest = round(log(max(curved / _FIRST_EDF, 1e-6)))
    path = [regression.solve(exp(smoothest), straight.coefficients)]
    scores = [path[0].criterion(smoothing)]
    while len(path) < 60:
        guess = 2 * path[-1].coefficients - path[-2:][0].coefficients
        path.append(regression.solve(exp(smoothest - _STEP * len(path)), guess))
        scores.append(path[-1].criterion(smoothing))
        if scores[-1] > min(scores) + (0 if smoothing == "ubre" else 25):
            break
    best = path[int(np.argmin(scores))]
    if best is path[0]:
        return straight

    def at(log_penalty: float) -> Solution:
        return regression.solve(exp(log_penalty), best.coefficients)

    bounds = (log(best.penalty) - _STEP, log(best.penalty) + _STEP)
    found = minimize_scalar(lambda x: at(x).criterion(smoothing), bounds=bounds, options={"xatol": 2e-3})
    # Rounded, so that the last digits of the weights do not show in the rates.
    return at(round(found.x, 3))
