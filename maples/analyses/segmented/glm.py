"""Binomial regression on grouped rows.

Written out because the search for joinpoints makes thousands of small fits, each started from the last:
a library's set-up alone takes longer than one of them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from maples.arrays import Floats

TOLERANCE = 1e-7
"""A gain in deviance that is not worth another step."""


def _logit(eta: Floats) -> tuple[Floats, Floats, Floats]:
    odds = np.exp(eta)
    return odds / (1 + odds), -np.log1p(odds), np.ones_like(eta)


def _cloglog(eta: Floats) -> tuple[Floats, Floats, Floats]:
    rate = np.exp(eta)
    hazard = -np.expm1(-rate)
    return hazard, -rate, rate / hazard


# Each gives the hazard h, log(1 − h), and (dh/dη) / (h(1 − h)), which turns a residual into a score.
LINKS: dict[str, Callable[[Floats], tuple[Floats, Floats, Floats]]] = {"logit": _logit, "cloglog": _cloglog}


def inverse_link(link: str, eta: Floats) -> tuple[Floats, Floats, Floats]:
    return LINKS[link](np.minimum(np.maximum(eta, -200), 200))


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The likelihood at one linear predictor, with each row's derivatives by it."""

    eta: Floats
    loss: float
    """−2 × log likelihood: the deviance but for a constant."""
    score: Floats
    weight: Floats


@dataclass(frozen=True, eq=False)
class Binomial:
    at_risk: Floats
    events: Floats
    link: str

    def at(self, eta: Floats) -> Likelihood:
        hazard, log_survival, factor = inverse_link(self.link, eta)
        loss = -2 * (self.events @ np.log(hazard) + (self.at_risk - self.events) @ log_survival)
        expected = self.at_risk * hazard
        return Likelihood(
            eta, float(loss), (self.events - expected) * factor, expected * (1 - hazard) * factor**2
        )

    def flat(self) -> Likelihood:
        """A constant hazard, from which any fit can start."""
        return self.at(np.full(len(self.events), np.log(self.events.sum() / self.at_risk.sum())))

    def deviance(self, point: Likelihood) -> float:
        counts = np.stack([self.events, self.at_risk - self.events])
        saturated = (counts * np.log(np.where(counts > 0, counts / self.at_risk, 1))).sum()
        return float(point.loss + 2 * saturated)

    def fit(
        self, columns: Floats, offset: Floats, near: Likelihood, tolerance: float = TOLERANCE
    ) -> tuple[Floats, Likelihood]:
        """Fisher scoring with step halving. `near` may come from a model with other columns."""
        working = near.score + near.weight * (near.eta - offset)
        coefficients = solve(information(columns, near.weight), working @ columns)
        point = self.at(columns @ coefficients + offset)
        for _ in range(60):
            gradient = point.score @ columns
            step = solve(information(columns, point.weight), gradient)
            if gradient @ step < tolerance:
                break
            for _ in range(30):
                trial = self.at(columns @ (coefficients + step) + offset)
                if trial.loss <= point.loss:
                    break
                step /= 2
            else:
                break
            coefficients, point = coefficients + step, trial
        return coefficients, point


def information(columns: Floats, weight: Floats) -> Floats:
    """X'WX, nudged so that it can be inverted when a trial joinpoint leaves a column empty."""
    matrix = (columns.T * weight) @ columns
    diagonal = matrix.reshape(-1)[:: len(matrix) + 1]
    diagonal += 1e-12 * diagonal + 1e-10
    return matrix


def solve(matrix: Floats, target: Floats) -> Floats:
    """Like NumPy's, without the checks that take most of its time on a matrix this small."""
    return np.asarray(lapack.dgesv(matrix, target)[2])


def independent(columns: Floats) -> NDArray[np.bool_]:
    """Which columns are not combinations of those before them."""
    left = columns.T @ columns
    size = left.diagonal().copy()
    kept = np.zeros(len(left), dtype=bool)
    for i in range(len(left)):
        kept[i] = left[i, i] > 1e-9 * size[i]
        if kept[i]:
            left -= np.outer(left[i], left[i]) / left[i, i]
    return kept
