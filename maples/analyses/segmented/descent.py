"""From given joinpoints to the best ones within reach.

`refine` is Muggeo's iteration, which finds the nearest optimum. Monthly data have one every few months,
so `descend` also tries each joinpoint at every other place that it could take.
"""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import nnls

from maples.analyses.segmented.glm import independent, information
from maples.analyses.segmented.model import HORIZON, MONTHS, BrokenLine, StratumModel
from maples.arrays import Floats

_GAIN = 1e-6
_PLACES = np.arange(1, HORIZON + 0.1, 0.5)
_HINGES = np.maximum(MONTHS - _PLACES[:, None], 0) / 12
_SQUARES = _HINGES**2


def refine(model: StratumModel, fit: BrokenLine) -> BrokenLine:
    """Take Muggeo's steps, halving those that raise the deviance, until none lowers it."""
    for _ in range(100):
        better = next((trial for trial in _steps(model, fit) if trial.loss < fit.loss - _GAIN / 10), None)
        if better is None:
            break
        fit = better
    return fit


def converged(model: StratumModel, fit: BrokenLine) -> bool:
    """Whether the fit is at an optimum where every parameter is finite and can be told from the others."""
    if not independent(model.fixed).all():
        return False
    columns = np.hstack([fit.columns[:, independent(fit.columns)], model.muggeo_columns(fit)])
    inverse = np.linalg.inv(information(columns, fit.point.weight))
    gradient = fit.point.score @ fit.columns
    gain = gradient @ np.linalg.solve(information(fit.columns, fit.point.weight), gradient)
    # A coefficient on its way to infinity stops changing the deviance, but leaves some rows' predictor
    # with an enormous variance.
    variance = ((columns @ inverse) * columns).sum(axis=1).max()
    return bool(gain + _muggeo_step(model, fit)[1] < 0.01 and variance < 1e4 and independent(columns).all())


def _steps(model: StratumModel, fit: BrokenLine) -> Iterator[BrokenLine]:
    step, gain = _muggeo_step(model, fit)
    for halvings in range(8 if gain > _GAIN else 0):
        moved = fit.joinpoints.copy()
        moved[moved < HORIZON] += step / 2**halvings
        whole = np.round(moved)
        yield model.fit(model.allowed(np.where(np.abs(moved - whole) < 1e-7, whole, moved)), fit.point)


def _muggeo_step(model: StratumModel, fit: BrokenLine) -> tuple[Floats, float]:
    """The move g/d of each joinpoint, and the gain in deviance that it promises.

    The linearisation is exact up to the next whole month and no further. Stopping there is what keeps the
    iteration from cycling round an optimum that lies on a kink.
    """
    present = np.argwhere(fit.joinpoints < HORIZON)
    now = fit.joinpoints[fit.joinpoints < HORIZON]
    if not len(now):
        return now, 0.0
    low, high = np.array([model.limits(fit.joinpoints, *which) for which in present]).T
    score, weight = fit.point.score, fit.point.weight
    later, earlier = np.floor(now), np.ceil(now) - 1
    pull_later = np.where(now < high, score @ model.muggeo_columns(fit, later), 0)
    pull_earlier = np.where(now > low, -score @ model.muggeo_columns(fit, earlier), 0)
    month = np.where((pull_earlier > np.maximum(pull_later, 0)) | (now >= high), earlier, later)
    back, forth = np.maximum(month, low) - now, np.minimum(month + 1, high) - now

    # With the joinpoints' columns last, the Cholesky factor's corner has the other coefficients profiled out.
    columns = np.hstack([fit.columns, model.muggeo_columns(fit, month)])
    root = np.linalg.cholesky(information(columns, weight))
    target = np.linalg.solve(root, score @ columns)[-len(now) :]
    corner = root[-len(now) :, -len(now) :].T
    step = _solve_within(corner.astype(float), target, back, np.maximum(forth, back + 1e-9))
    return step, float(target @ target - ((corner @ step - target) ** 2).sum())


def _solve_within(matrix: Floats, target: Floats, low: Floats, high: Floats) -> Floats:
    """Least squares between bounds, recast as non-negative least squares as Lawson and Hanson do.

    That takes one compiled call, where SciPy's `lsq_linear` took a quarter of the whole search.
    """
    inverse = np.linalg.inv(matrix)
    free = inverse @ target
    excess = np.concatenate([low - free, free - high])
    if excess.max() <= 0:
        return free
    system = np.vstack([np.hstack([inverse.T, -inverse.T]), excess])
    system /= np.linalg.norm(system, axis=0)
    unit = np.eye(len(system))[-1]
    residual = system @ nnls(system, unit, maxiter=1000)[0] - unit
    return np.clip(free - inverse @ residual[:-1] / residual[-1], low, high)


def descend(
    model: StratumModel, fit: BrokenLine, slack: float = 0.0, keep_absent: bool = False
) -> BrokenLine:
    """Move one joinpoint at a time to its best place, until none has a better one.

    The scan is approximate, so a thorough search also tries the places that look up to `slack` worse.
    With `keep_absent`, joinpoints that are left out stay so.
    """
    for _ in range(30):
        before = fit.loss
        scan = _Scan(model, fit)
        for cohort, index in np.ndindex(*fit.joinpoints.shape):
            if keep_absent and fit.joinpoints[cohort, index] == HORIZON:
                continue
            for place in scan.promising(cohort, index, slack):
                moved = fit.joinpoints.copy()
                moved[cohort, index] = place
                trial = model.fit(moved, fit.point)
                if slack and trial.loss < fit.loss + slack:
                    trial = refine(model, trial)
                if trial.loss < fit.loss - _GAIN:
                    fit, scan = trial, _Scan(model, trial)
                    break
        fit = refine(model, fit)
        if fit.loss > before - 1e-3:
            break
    return fit


class _Scan:
    """The profile likelihood of each joinpoint, in the least-squares form of one scoring step."""

    def __init__(self, model: StratumModel, fit: BrokenLine) -> None:
        self.model, self.fit = model, fit
        point = fit.point
        self.inverse = np.linalg.inv(information(fit.columns, point.weight))
        self.sums = model.by_month(np.column_stack([point.score, fit.columns * point.weight[:, None]]))

    def promising(self, cohort: int, index: int, slack: float) -> Floats:
        """A few other places for a joinpoint where the likelihood has a peak, best first."""
        own = self.fit.joinpoints[cohort]
        low, high = self.model.limits(self.fit.joinpoints, cohort, index)
        possible = (low <= _PLACES) & (high >= _PLACES)
        possible[-1] = (own[index + 1 :] == HORIZON).all()
        gain = np.where(possible, self._gains(cohort, index), -np.inf)
        padded = np.concatenate([[-np.inf], gain, [-np.inf]])
        peak = (gain >= padded[:-2]) & (gain > padded[2:]) & (np.abs(_PLACES - own[index]) >= 0.5)
        found = np.flatnonzero(peak & (gain > 1e-3 - slack))
        places = _PLACES[found[np.argsort(-gain[found], kind="stable")[:3]]]
        # A kink can part two peaks that are too close for the scan to tell apart.
        across = 2 * np.round(own[index]) - own[index]
        near_kink = slack and 0 < abs(across - own[index]) < 0.5 and low <= across <= high
        return np.append(places, across) if near_kink else places

    def _gains(self, cohort: int, index: int) -> Floats:
        """For each place, the fall in deviance if the joinpoint moved there and all coefficients adjusted.

        The move adds d·δ to the predictor, where δ is the new hinge less the old one and d = v'β is the
        cohort's change of slope. Least squares over β then has a closed form.
        """
        model, sums = self.model, self.sums[cohort]
        weight = sums[:, 1]  # the first column is the intercept
        old_hinge = np.maximum(MONTHS - self.fit.joinpoints[cohort, index], 0) / 12
        products = _HINGES @ sums - old_hinge @ sums
        score, cross = products[:, 0], products[:, 1:]  # δ'r and δ'WX
        square = _SQUARES @ weight - 2 * _HINGES @ (weight * old_hinge) + old_hinge**2 @ weight  # δ'Wδ
        on_columns = cross @ self.inverse  # the regression of δ on X
        unexplained = np.maximum(square - (on_columns * cross).sum(axis=1), 0)

        v = np.zeros(len(self.inverse))
        v[model.change(index)] = model.trend[cohort]
        change, variance = v @ self.fit.coefficients, v @ self.inverse @ v
        stretch = 1 + on_columns @ v
        # Each is the Wald statistic of the change of slope: what the joinpoint is worth at its place.
        worth_there = (score + stretch * change / variance) ** 2 / (
            unexplained + stretch**2 / variance + 1e-30
        )
        worth_here = change**2 / variance
        return worth_there - worth_here
