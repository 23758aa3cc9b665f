"""How far the survey's sampling error moves the simulated shares.

To simulate a cohort again for each draw of the coefficients would take too long, and small cohorts would
add their own noise to the bands. Instead all draws share one sample of lives. A draw makes each of these
lives more or less likely, by its score, and so moves the shares: the likelihood-ratio method of Glynn (1990),
Communications of the ACM 33(10), 75–84, to first order. What noise that sample leaves is taken off.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse, special

from maples.analyses.family import states
from maples.analyses.family.cohort import simulate_cohort
from maples.analyses.family.episodes import place_counts, spells_of
from maples.analyses.family.history import FamilyHistory
from maples.analyses.family.rates import AXES, FamilyRates
from maples.analyses.family.shares import AGES
from maples.analyses.family.specification import INDICATORS, LAST_AGE
from maples.array_store import StoredArrays, save_arrays
from maples.arrays import Floats, Indices
from maples.estimation.draws import draw_coefficients, generator
from maples.estimation.inference import limits

_LIVES_AT_ONCE = 5000
_FEWEST_LIVES = 25
"""A share that fewer lives make up moves as it does at the nearest age with so many."""
_NORMAL = 10**9
"""Degrees of freedom for normal draws. Those of the design widen the limits instead."""


@dataclass(frozen=True, eq=False)
class ShareErrors:
    """Of one scenario's indicators, in the order of their rows."""

    shifts: Floats
    """Rows × draws: how each draw moves the log odds of the share."""
    noise: Floats
    """The part of a row's mean squared shift that is owed to the sample of lives."""
    women: int
    """The lives behind each share itself."""
    freedom: float

    def save(self, path: Path) -> None:
        header = {"women": self.women, "freedom": self.freedom}
        save_arrays(path, header, {"shifts": self.shifts, "noise": self.noise}, compress=False)

    @classmethod
    def load(cls, path: Path) -> "ShareErrors":
        stored = StoredArrays(path)
        return cls(stored["shifts"], stored["noise"], **stored.header)


def share_errors(
    rates: FamilyRates, women: int, seed: int, multipliers: Mapping[str, float], draws: int
) -> ShareErrors:
    """The draws depend on the seed alone, so all cohorts and scenarios have the same ones."""
    rows = len(rates.cohorts) * len(INDICATORS) * len(AGES)
    errors = rates.errors
    if not (draws and rows) or errors is None or errors.freedom < 1:
        return ShareErrors(np.full((rows, 1), np.nan), np.zeros(rows), women, 0)

    no_change = np.zeros(len(errors.covariance))
    changes = draw_coefficients(no_change, errors.covariance, draws, generator(seed, "family"), _NORMAL).T
    # To score a life takes eight times as long as to simulate it.
    sample = int(np.clip(women // 20, 2000, 20_000))
    found = []
    for place, cohort in enumerate(rates.cohorts):
        (lives,) = simulate_cohort(rates, cohort, sample, seed, multipliers)
        parts = (lives.take(slice(at, at + _LIVES_AT_ONCE)) for at in range(0, sample, _LIVES_AT_ONCE))
        scores = np.vstack([_scores(part, rates, place, multipliers, changes) for part in parts])
        found += [_shifts(ages, scores) for ages in lives.milestones().values()]
    shifts, noise = (np.concatenate(arrays) for arrays in zip(*found, strict=True))
    # The variance is estimated twice over: from the design's PSUs, and then from the draws.
    return ShareErrors(shifts, noise, women, 1 / (1 / errors.freedom + 1 / draws))


def _scores(
    lives: FamilyHistory, rates: FamilyRates, cohort: int, multipliers: Mapping[str, float], changes: Floats
) -> Floats:
    """Lives × draws: Σ over events of Δ log h − Σ over spells of years × h × Δ log h.

    `cohort` is a place among the rates' cohorts, and `changes` are coefficients × draws.
    """
    assert rates.errors
    # A later conception is not in the history, as its birth is not.
    censored = np.full(lives.women, LAST_AGE - states.PREGNANCY)
    spells = spells_of(lives, rates.start, censored, rates.bands)
    shape = place_counts(rates.bands)
    cell, codes = pd.factorize(np.ravel_multi_index(tuple(spells.places), shape))
    cells = dict(zip(AXES, np.unravel_index(codes, shape), strict=True))

    scores = np.zeros((lives.women, changes.shape[1]))
    change_per_year = np.zeros((len(codes), changes.shape[1]))
    for number, (name, event) in enumerate(rates.hazards.items()):
        log_rate = sum(rates.logs[axis][number, cohort, places] for axis, places in cells.items())
        rate = np.exp(log_rate) * multipliers.get(name, 1.0)
        at_risk, own = np.flatnonzero(rate), rates.errors.hazard == number
        log_change = np.zeros((len(at_risk), changes.shape[1]))
        for axis, places in cells.items():
            if (columns := rates.errors.columns[axis][cohort][:, own]).any():
                log_change += (columns @ changes[own])[places[at_risk]]
        change_per_year[at_risk] += rate[at_risk, None] * log_change
        fired = np.flatnonzero(spells.ends_in[states.EVENTS.index(event)] & (rate[cell] > 0))
        np.add.at(scores, spells.woman[fired], log_change[at_risk.searchsorted(cell[fired])])
    years = sparse.coo_array((spells.years, (spells.woman, cell)), (lives.women, len(codes)))
    return np.asarray(scores - years @ change_per_year)


def _shifts(age_at_event: Floats, scores: Floats) -> tuple[Floats, Floats]:
    """The `shifts` and `noise` of one indicator, by AGES.

    The log odds move by the mean score of those who have had the event, less that of the others.
    """
    in_order = np.argsort(age_at_event, kind="stable")
    lives, ever = len(scores), int(np.isfinite(age_at_event).sum())
    if not ever:
        return np.zeros((len(AGES), scores.shape[1])), np.zeros(len(AGES))
    had = age_at_event[in_order].searchsorted(AGES, side="right")
    had = had.clip(min(_FEWEST_LIVES, ever), lives - _FEWEST_LIVES)
    sums, squares = scores[in_order].cumsum(axis=0), (scores[in_order] ** 2).mean(axis=1).cumsum()

    def mean_and_its_variance(total: Floats, square: Floats, count: Indices) -> tuple[Floats, Floats]:
        mean = total / count[:, None]
        return mean, (square / count - (mean**2).mean(axis=1)) / np.maximum(count - 1, 1)

    with_event, noise_with = mean_and_its_variance(sums[had - 1], squares[had - 1], had)
    without, noise_without = mean_and_its_variance(
        sums[-1] - sums[had - 1], squares[-1] - squares[had - 1], lives - had
    )
    return with_event - without, noise_with + noise_without


def share_limits(shares: Floats, errors: ShareErrors) -> tuple[Floats, Floats]:
    """95% limits, symmetric in the log odds. They allow for the simulation noise of `shares` too.

    They are empty for a share of 0 or 1, since the lives then do not show how a draw would move it.
    """
    shares = np.where((shares > 0) & (shares < 1), shares, np.nan)
    spread = shares * (1 - shares)
    variance = _sampling_variance(errors.shifts, errors.noise) + 1 / (errors.women * spread)
    lower, upper = limits(special.logit(shares), variance, errors.freedom)
    return special.expit(lower), special.expit(upper)


def difference_limits(
    shares: Floats, errors: ShareErrors, baseline: Floats, baseline_errors: ShareErrors
) -> tuple[Floats, Floats]:
    """95% limits of `shares` − `baseline`. A draw moves both, so most of their error cancels.

    They are empty where no error shows: for the baseline's own lives, and between shares of 0 or 1.
    """
    # A share p moves p(1 − p) times as far as its log odds.
    spread, baseline_spread = shares * (1 - shares), baseline * (1 - baseline)
    shifts = spread[:, None] * errors.shifts - baseline_spread[:, None] * baseline_errors.shifts
    noise = spread**2 * errors.noise + baseline_spread**2 * baseline_errors.noise
    # Under other hazards the same random numbers soon fall to other women, so the two noises add up.
    same_lives = np.array_equal(shares, baseline) and not shifts.any()
    simulation_noise = 0 if same_lives else (spread + baseline_spread) / errors.women
    variance = _sampling_variance(shifts, noise) + simulation_noise
    lower, upper = limits(shares - baseline, np.where(variance > 0, variance, np.nan), errors.freedom)
    return np.maximum(lower, -1), np.minimum(upper, 1)


def _sampling_variance(shifts: Floats, noise: Floats) -> Floats:
    """Forty draws tell a variance far better than they tell a 2.5% quantile."""
    return np.maximum((shifts**2).mean(axis=1) - noise, 0)
