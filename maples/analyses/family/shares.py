"""The shares of women who have had each event, or are in each family state, observed and simulated."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from maples.analyses.family import states
from maples.analyses.family.cohort import simulate_cohort
from maples.analyses.family.history import FamilyHistory
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.specification import FIRST_AGE, INDICATORS, LAST_AGE
from maples.analyses.family.women import SurveyWomen
from maples.arrays import Floats, Indices

AGES = np.arange(FIRST_AGE, LAST_AGE + 1)
STATE_AGES = np.arange(20, LAST_AGE + 1, 5)
STATUS_NAMES = ("never_in_union", "cohabiting", "married", "separated")
INDICATOR_KEYS, STATE_KEYS = ["cohort", "indicator", "age"], ["cohort", "age", "parity", "status"]
FEWEST_WOMEN = 5
"""A share among fewer women would tell of single lives, and is left empty."""
_FAMILY_STATES = (states.CHILDREN + 1) * len(states.STATUSES)


class FamilyShares(NamedTuple):
    indicators: pd.DataFrame
    """A row for each of INDICATOR_KEYS."""
    states: pd.DataFrame
    """A row for each of STATE_KEYS."""


@dataclass(frozen=True, eq=False)
class _Tally:
    """Weighted numbers of women of one cohort."""

    reached: Floats
    """By AGES."""
    indicators: Floats
    """INDICATORS × AGES."""
    states: Floats
    """STATE_AGES × family states, which run through the statuses within each parity."""

    def __add__(self, other: "_Tally") -> "_Tally":
        return _Tally(
            self.reached + other.reached, self.indicators + other.indicators, self.states + other.states
        )


def observed_shares(women: SurveyWomen, cohorts: Sequence[int], indicators: Sequence[str]) -> FamilyShares:
    """Among the women who were at least so old at the interview."""
    tallies = {}
    for cohort in cohorts:
        own = women.cohort == cohort
        milestones = {name: ages[own] for name, ages in women.milestones.items()}
        tallies[cohort] = _tally(women.history.take(own), milestones, women.weight[own], women.interview[own])

    observers = [_who_was_observed(women, cohort) for cohort in cohorts]
    columns = ["cohort", "age", "observed_women", "observed_share", "projected"]
    observed = pd.concat(observers) if observers else pd.DataFrame(columns=columns)
    by_indicator, by_state = (table.merge(observed) for table in _as_shares(tallies, "observed"))
    for table in (by_indicator, by_state):
        table.loc[table["observed_women"] < FEWEST_WOMEN, "observed"] = np.nan
    return FamilyShares(by_indicator[by_indicator["indicator"].isin(indicators)], by_state)


def _who_was_observed(women: SurveyWomen, cohort: int) -> pd.DataFrame:
    """For each age, the women of a cohort who had reached it."""
    own = women.cohort == cohort
    ages_reached = AGES.searchsorted(women.interview[own], side="right")

    def at_least_so_old(counts: Floats) -> Floats:
        return np.bincount(ages_reached, counts, len(AGES) + 1)[::-1].cumsum()[::-1][1:].astype(float)

    reached = at_least_so_old(1.0 * women.respondent[own]).astype(int)
    return pd.DataFrame(
        {
            "cohort": cohort,
            "age": AGES,
            "observed_women": reached,
            "observed_share": at_least_so_old(women.heads[own]) / women.heads[own].sum(),
            "projected": reached == 0,
        }
    )


def simulated_shares(
    rates: FamilyRates,
    women: int,
    seed: int,
    multipliers: Mapping[str, float],
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> FamilyShares:
    """Among `women` lives of each cohort. Only one chunk of them is in memory at a time."""
    tallies: dict[int, _Tally] = {}
    done = 0
    for cohort in rates.cohorts:
        for lives in simulate_cohort(rates, cohort, women, seed, multipliers):
            weight, oldest = np.ones(lives.women), np.full(lives.women, float(LAST_AGE))
            chunk = _tally(lives, lives.milestones(), weight, oldest)
            tallies[cohort] = tallies[cohort] + chunk if cohort in tallies else chunk
            done += lives.women
            progress(done, women * len(rates.cohorts))
    return _as_shares(tallies, "simulated")


def _tally(
    history: FamilyHistory, milestones: Mapping[str, Floats], weight: Floats, oldest: Floats
) -> _Tally:
    """Each woman counts at the ages up to `oldest`."""
    leaves = AGES.searchsorted(oldest, side="right")

    def counted_from(enters: Indices) -> Floats:
        entering = np.bincount(np.minimum(enters, leaves), weight, len(AGES) + 1)
        leaving = np.bincount(leaves, weight, len(AGES) + 1)
        return np.maximum(np.cumsum(entering - leaving)[:-1], 0)

    def in_each_state(age: int) -> Floats:
        parity = (history.births <= age).sum(axis=0)
        family_state = parity * len(states.STATUSES) + history.status(age)
        # A widow is not separated, and the model has no state for her.
        counted = (oldest >= age) & ~history.widowed(age)
        return np.bincount(family_state, weight * counted, _FAMILY_STATES).astype(float)

    return _Tally(
        reached=counted_from(np.zeros_like(leaves)),
        indicators=np.array([counted_from(AGES.searchsorted(milestones[name])) for name in INDICATORS]),
        states=np.array([in_each_state(age) for age in STATE_AGES.tolist()]),
    )


def _as_shares(tallies: Mapping[int, _Tally], column: str) -> FamilyShares:
    """`tallies` are by cohort, and `column` names the shares."""

    def table(keys: Sequence[Iterable[object]], names: list[str], values: list[Floats]) -> pd.DataFrame:
        index = pd.MultiIndex.from_product([list(tallies), *keys], names=names)
        return pd.DataFrame({column: np.ravel(values).clip(0, 1)}, index).reset_index()

    with np.errstate(invalid="ignore", divide="ignore"):
        indicators = [each.indicators / each.reached for each in tallies.values()]
        family = [each.states / each.states.sum(axis=1, keepdims=True) for each in tallies.values()]
    return FamilyShares(
        table([INDICATORS, AGES], INDICATOR_KEYS, indicators),
        table([STATE_AGES, range(states.CHILDREN + 1), STATUS_NAMES], STATE_KEYS, family),
    )
