"""Penalised Poisson regression on small dense matrices.

Written out because choosing a penalty takes dozens of small fits, each started from the last: a library's
set-up alone takes longer than one of them.
"""

from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np
from scipy.linalg import lapack
from scipy.special import xlogy

from maples.arrays import Floats

RIDGE = float(np.sqrt(np.finfo(float).eps))
"""Added to every coefficient's penalty, as pyGAM does."""
_HIGHEST_LOG_RATE = 50
"""Keeps a trial step from overflowing."""
_NEGLIGIBLE_GAIN = 1e-6
"""In deviance. The error that is left after such a step is about its square."""
_MOST_STEPS, _MOST_HALVINGS = 200, 40
_MANY_COLUMNS = 100
"""From here on, factorising matrices is most of the work, and Cholesky's way saves half of it or more."""


def large_root(matrix: Floats) -> Floats | None:
    """Cholesky's U with U'U = `matrix`. None if that is small, or too near singular."""
    if len(matrix) < _MANY_COLUMNS:
        return None
    upper, failed = lapack.dpotrf(matrix)
    return None if failed else np.asarray(upper)


@dataclass(frozen=True, eq=False)
class Regression:
    """log(events ÷ exposure) = columns @ coefficients. The first column is the constant."""

    columns: Floats
    penalised: Floats
    """For each column, the weight of its squared coefficient in the penalty; 0 leaves it free."""
    events: Floats
    exposure: Floats

    @cached_property
    def _saturated(self) -> float:
        """The log likelihood of the raw rates."""
        return float((xlogy(self.events, self.events / self.exposure) - self.events).sum())

    def information(self, expected: Floats) -> Floats:
        """X'WX"""
        return self.columns.T * expected @ self.columns

    def without(self, place: slice) -> "Regression":
        """Without these columns."""
        columns, penalised = np.delete(self.columns, place, axis=1), np.delete(self.penalised, place)
        return Regression(columns, penalised, self.events, self.exposure)

    def state(self, coefficients: Floats, penalty: float) -> "Solution":
        """The fit at these coefficients, best or not."""
        log_rate = np.minimum(self.columns @ coefficients, _HIGHEST_LOG_RATE)
        expected = self.exposure * np.exp(log_rate)
        deviance = float(2 * (self._saturated - self.events @ log_rate + expected.sum()))
        diagonal = penalty * self.penalised + RIDGE
        objective = deviance + float(diagonal @ coefficients**2)
        return Solution(self, coefficients, penalty, diagonal, expected, deviance, objective)

    def solve(self, penalty: float, start: Floats | None = None) -> "Solution":
        """Newton's method, halving any step that does harm. `start` is a guess, and may be a bad one."""
        current = self.state(self._constant_rate(), penalty)
        # A guess can expect 1e25 events at ages that have none, and then the Hessian is singular.
        if start is not None and (guessed := self.state(start, penalty)).objective <= current.objective:
            current = guessed
        for _ in range(_MOST_STEPS):
            score = (self.events - current.expected) @ self.columns - current.diagonal * current.coefficients
            step = current.newton_step(score)
            if step @ score < _NEGLIGIBLE_GAIN:
                # Where the rates are all but zero, a step that promises nothing may still be long.
                last = self.state(current.coefficients + step, penalty)
                return last if last.objective < current.objective + _NEGLIGIBLE_GAIN else current
            current = self._improved(current, step)
        return current

    def _constant_rate(self) -> Floats:
        coefficients = np.zeros(len(self.penalised))
        coefficients[0] = log(max(self.events.sum(), RIDGE) / self.exposure.sum())
        return coefficients

    def _improved(self, current: "Solution", step: Floats) -> "Solution":
        for _ in range(_MOST_HALVINGS):
            tried = self.state(current.coefficients + step, current.penalty)
            if tried.objective <= current.objective:
                break
            step = step / 2
        return tried


@dataclass(frozen=True, eq=False)
class Solution:
    regression: Regression
    coefficients: Floats
    penalty: float
    diagonal: Floats
    """Of the penalty matrix S, which has nothing else."""
    expected: Floats
    """The events that it implies in each row: the weights W."""
    deviance: float
    objective: float
    """The deviance with the penalty, which the fit minimises."""
    fitted_by: str = "newton"
    """Or `pygam`."""

    @property
    def rates(self) -> Floats:
        return self.expected / self.regression.exposure

    @cached_property
    def hessian(self) -> Floats:
        """H = X'WX + S"""
        hessian = self.regression.information(self.expected)
        hessian.flat[:: len(hessian) + 1] += self.diagonal
        return hessian

    def newton_step(self, score: Floats) -> Floats:
        """H⁻¹ × score, by LAPACK itself: NumPy's checks take longer than a small solving."""
        upper = large_root(self.hessian)
        return np.asarray(
            lapack.dgesv(self.hessian, score)[2] if upper is None else lapack.dpotrs(upper, score)[0]
        )

    @cached_property
    def shrinkage(self) -> Floats:
        """For each coefficient, the part of its degree of freedom that the penalty takes: diag(H⁻¹S)."""
        upper = large_root(self.hessian)
        if upper is None:
            return np.asarray(np.linalg.inv(self.hessian).diagonal() * self.diagonal)
        return np.asarray((lapack.dtrtri(upper)[0] ** 2).sum(axis=1) * self.diagonal)

    @property
    def edf(self) -> float:
        """Effective degrees of freedom."""
        return len(self.coefficients) - float(self.shrinkage.sum())
