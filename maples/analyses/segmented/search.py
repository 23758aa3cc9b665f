"""The best joinpoints of a stratum: where they lie, which can be estimated, and how many there are."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from maples.analyses.segmented.descent import converged, descend, refine
from maples.analyses.segmented.glm import Binomial, independent
from maples.analyses.segmented.model import HORIZON, MIN_EVENTS_BEYOND, BrokenLine, StratumModel
from maples.analyses.segmented.starts import coarse_starts, paired_starts, scattered_starts
from maples.arrays import Floats

_SLACK = 0.5


@dataclass(frozen=True, eq=False)
class JoinpointCandidate:
    fit: BrokenLine
    deviance: float
    parameters: int
    bic: float
    converged: bool

    @property
    def count(self) -> int:
        return int(self.fit.joinpoints.shape[1])


def fit_candidate(model: StratumModel, count: int, dispersion: float) -> JoinpointCandidate:
    """The best fit with `count` joinpoints. `dispersion` is how much unequal weights inflate the deviance."""
    penalty = float(np.log(model.cases.sum()))
    fit = _leave_out_doubtful(model, best_fit(model, count), penalty * dispersion)
    parameters = int(independent(fit.columns).sum() + (fit.joinpoints < HORIZON).sum())
    deviance = model.data.deviance(fit.point)
    bic = deviance / dispersion + parameters * penalty
    return JoinpointCandidate(fit, deviance, parameters, bic, converged(model, fit))


def choose(candidates: Iterable[JoinpointCandidate]) -> JoinpointCandidate | None:
    """The lowest BIC among those that converged. More joinpoints that are all left out only tie."""
    valid = [candidate for candidate in candidates if candidate.converged]
    lowest = min((candidate.bic for candidate in valid), default=np.inf)
    return next((candidate for candidate in valid if candidate.bic < lowest + 0.01), None)


def best_fit(model: StratumModel, count: int) -> BrokenLine:
    cohorts = len(model.trend)
    if count == 0:
        return model.fit(np.empty((cohorts, 0)))
    if model.fixed.shape[1] == 1 + model.trend.shape[1]:
        return _optima(model, count)[0]

    # Terms multiply the rows but hardly move the joinpoints. So the wide search holds their effects fixed,
    # on one row per cohort and month, and only its best finds are followed up on all rows.
    rough = _one_cohort_optima(_merged(model, np.arange(cohorts)), count)[0]
    fit = refine(model, model.fit(model.allowed(np.repeat(rough.joinpoints, cohorts, axis=0))))
    merged = _without_terms(model, fit)
    for _ in range(3):
        found = _optima(merged, count)
        starts = [other.joinpoints for other in found[:4] if other.loss < found[0].loss + 4]
        fit = _distinct([fit, *(descend(model, model.fit(start, fit.point)) for start in starts)])[0]
        before, merged = merged, _without_terms(model, fit)
        if np.ptp(merged.offset - before.offset) < 0.05:
            break
    return descend(model, fit, _SLACK)


def _optima(model: StratumModel, count: int) -> list[BrokenLine]:
    """Local optima, best first, of a model with one row per cohort and month."""
    cohorts = len(model.trend)
    if cohorts == 1:
        return _one_cohort_optima(model, count)
    everyone = np.arange(cohorts)
    shared = [fit.joinpoints for fit in _one_cohort_optima(_merged(model, everyone), count)[:4]]
    own = [_one_cohort_optima(_merged(model, everyone[[c]]), count, 2)[0].joinpoints for c in everyone]
    starts = [np.repeat(joinpoints, cohorts, axis=0) for joinpoints in shared + own]
    found = _from(model, [*starts, np.vstack(own)])
    for turn in range(4):
        before = found[0].loss
        found = _distinct(found + _from(model, scattered_starts(model, found[0], 6 * count, turn)))
        if found[0].loss > before - 0.01:
            break
    return _distinct([descend(model, fit, _SLACK) for fit in found[:2]] + found)


def _one_cohort_optima(model: StratumModel, count: int, starts: int = 5) -> list[BrokenLine]:
    found = _distinct(descend(model, fit) for fit in coarse_starts(model, count, starts))
    for _ in range(count - 1):
        found = _distinct(found + _from(model, paired_starts(model, found[0], starts)))
    return _distinct([descend(model, found[0], _SLACK), *found])


def _from(model: StratumModel, starts: Iterable[Floats]) -> list[BrokenLine]:
    return _distinct(descend(model, model.fit(model.allowed(start))) for start in starts)


def _distinct(fits: Iterable[BrokenLine]) -> list[BrokenLine]:
    kept: list[BrokenLine] = []
    for fit in sorted(fits, key=lambda fit: fit.loss):
        if all(np.abs(fit.joinpoints - other.joinpoints).max() > 1 for other in kept):
            kept.append(fit)
    return kept


def _merged(model: StratumModel, cohorts: np.ndarray) -> StratumModel:
    """These cohorts as one, without terms."""
    sums = model.by_month(np.column_stack([model.data.at_risk, model.data.events, model.cases]))
    at_risk, events, cases = sums[cohorts].sum(axis=0).T
    row = np.flatnonzero(at_risk)
    data = Binomial(at_risk[row], events[row], model.data.link)
    fixed = np.column_stack([np.ones(len(row)), (row + 1) / 12])
    return StratumModel(
        data, np.zeros_like(row), row + 1, cases[row], np.ones((1, 1)), fixed, np.zeros(len(row))
    )


def _without_terms(model: StratumModel, fit: BrokenLine) -> StratumModel:
    """One row per cohort and month, with the terms' effects at `fit` as an offset."""
    data = model.data
    sums = model.by_month(np.column_stack([data.at_risk, data.events, model.cases]))
    cohort, month = np.nonzero(sums[:, :, 0])
    at_risk, events, cases = sums[cohort, month].T
    # A column that is the same for all in a cohort and month, such as the cohort's score, can stay free.
    means = model.by_month(model.fixed * data.at_risk[:, None])[cohort, month] / at_risk[:, None]
    row = (cohort * HORIZON + month).searchsorted(model.cohort * HORIZON + model.month - 1)
    free = np.isclose(means[row], model.fixed).all(axis=0)
    held = np.flatnonzero(~free)
    effect = np.exp(np.clip(model.fixed[:, held] @ fit.coefficients[held], -30, 30))
    scaled = model.by_month(data.at_risk * effect)[cohort, month]
    merged = Binomial(at_risk, events, data.link)
    return StratumModel(
        merged, cohort, month + 1, cases, model.trend, means[:, free], np.log(scaled / at_risk)
    )


def _leave_out_doubtful(model: StratumModel, fit: BrokenLine, penalty: float) -> BrokenLine:
    """Leave out each joinpoint that has too little data beyond it, unless it is worth its BIC penalty.

    Where a cohort's follow-up ends before the bend, its estimate does not say so: it settles on noise, as
    late as it is allowed to or earlier. So the other cohorts' joinpoints count as evidence too.
    """
    cohorts, count = fit.joinpoints.shape
    for index in reversed(range(count)):
        for cohort in reversed(range(cohorts)):
            column = fit.joinpoints[:, index]
            if column[cohort] == HORIZON or (fit.joinpoints[cohort, index + 1 :] < HORIZON).any():
                continue
            others = column[(column < HORIZON) & (np.arange(cohorts) != cohort)]
            unseen = len(others) > 0 and model.beyond(cohort, np.median(others)) < MIN_EVENTS_BEYOND
            if unseen or column[cohort] >= model.latest[cohort]:
                fewer = fit.joinpoints.copy()
                fewer[cohort, index] = HORIZON
                trial = refine(model, model.fit(fewer, fit.point))
                fit = trial if trial.loss < fit.loss + penalty else fit
    return fit
