"""The search for the penalty of one spline, by UBRE or REML (Wood 2017, Generalized Additive Models, 6.2).

pyGAM cannot make it: its grid search mishandles exposure, its UBRE fixes gamma at 1.4, and it is slow.
"""

from math import exp, log

import numpy as np
from scipy.optimize import minimize_scalar

from maples.estimation.poisson import Regression, Solution

_STEP = 0.5
"""Between the log penalties tried."""
_MOST_STEPS = 60
_FIRST_EDF = 0.01
"""The degrees of freedom of the curves where the search begins."""
_STRAIGHT = 1e6
"""Times the events: a penalty that leaves a straight line."""
_PATIENCE = {"ubre": 0, "reml": 25}
"""How far the criterion may rise again before the walk ends. UBRE stops at its first local minimum, as its
global one overfits thin data. REML takes its lowest."""


def choose_penalty(regression: Regression, smoothing: str) -> Solution:
    """The fit at the best penalty. `smoothing` is `ubre` or `reml`."""
    if not regression.penalised.any():
        return regression.solve(0)
    straight = regression.solve(_STRAIGHT * max(regression.events.sum(), 1))
    path, scores = _walk(straight, smoothing)
    best = int(np.argmin(scores))
    return _refined(path[best], smoothing) if best else straight


def _criterion(fit: Solution, smoothing: str) -> float:
    """UBRE, or Laplace's approximation to REML, up to constants."""
    if smoothing == "ubre":
        return fit.deviance + 2 * fit.edf
    prior = fit.regression.penalised.sum() * log(fit.penalty)
    return float(fit.objective + np.linalg.slogdet(fit.hessian)[1] - prior)


def _walk(straight: Solution, smoothing: str) -> tuple[list[Solution], list[float]]:
    """Fits from nearly the straight line to ever rougher curves, and the criterion of each."""
    regression = straight.regression
    # Near the straight line, the curves' degrees of freedom fall as 1 / penalty.
    smoothest = round(log(max(_curved_information(straight) / _FIRST_EDF, 1e-6)))
    path = [regression.solve(exp(smoothest), straight.coefficients)]
    scores = [_criterion(path[0], smoothing)]
    while len(path) < _MOST_STEPS and scores[-1] <= min(scores) + _PATIENCE[smoothing]:
        last, before = path[-1], path[-2:][0]
        continued = 2 * last.coefficients - before.coefficients
        path.append(regression.solve(exp(smoothest - _STEP * len(path)), continued))
        scores.append(_criterion(path[-1], smoothing))
    return path, scores


def _curved_information(fit: Solution) -> float:
    """The information on the penalised columns that the others leave, in all."""
    curves = fit.regression.penalised > 0
    cross = fit.regression.information(fit.expected)[:, curves]
    explained = cross[~curves].T @ np.linalg.solve(fit.hessian[np.ix_(~curves, ~curves)], cross[~curves])
    return float(np.trace(cross[curves] - explained))


def _refined(best: Solution, smoothing: str) -> Solution:
    """The minimum within a step of `best`."""

    def at(log_penalty: float) -> Solution:
        return best.regression.solve(exp(log_penalty), best.coefficients)

    bounds = (log(best.penalty) - _STEP, log(best.penalty) + _STEP)
    found = minimize_scalar(lambda x: _criterion(at(x), smoothing), bounds=bounds, options={"xatol": 2e-3})
    # Rounded, so that the last digits of the weights do not show in the rates.
    return at(round(found.x, 3))
