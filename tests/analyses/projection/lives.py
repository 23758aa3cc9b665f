"""A multistate model in our own engine: the twin of `example.R`, to check MicSim's results against."""

import numpy as np
import pandas as pd

from maples.analyses.projection.models import MultistateModel
from maples.arrays import Floats, Indices
from maples.multistate.engine import chunks, live
from maples.options import DEFAULT_SEED

_FIRST_EVENTS = {"married": "TR1", "birth1": "TR11", "birth2": "TR12"}


class _Cohort:
    """Time is exact age. Rates change each half year, since cohort-period ages begin half a year early."""

    def __init__(self, model: MultistateModel, size: int, last_age: int) -> None:
        self.transitions = list(model.cpa)
        half_years = np.arange(2 * last_age)
        shape = (len(self.transitions), len(model.states))
        self._rates, self._next = np.zeros((*shape, len(half_years))), np.zeros(shape, dtype=np.intp)
        for move, curve in zip(model.moves, model.curve_of_move, strict=True):
            cell = self.transitions.index(move.transition), model.states.index(move.origin)
            age = (half_years + model.cpa[move.transition]) // 2
            self._rates[cell] = np.interp(age, model.age, model.rates[curve], left=0, right=0)
            self._next[cell] = model.states.index(move.destination)
        self._state = np.zeros(size, dtype=np.intp)
        self.age_at = np.full((len(self.transitions), size), np.inf)

    def hazards(self, who: Indices, now: Floats) -> tuple[Floats, Floats]:
        half_year = (2 * now).astype(np.intp)
        cell = self._state[who] * self._rates.shape[-1] + half_year
        return self._rates.reshape(len(self.transitions), -1).take(cell, axis=1), (half_year + 1) / 2

    def happen(self, who: Indices, now: Floats, event: Indices) -> None:
        self._state[who] = self._next[event, self._state[who]]
        self.age_at[event, who] = now


def simulate_shares(
    model: MultistateModel, lives: int, last_age: int = 50, seed: int = DEFAULT_SEED
) -> pd.DataFrame:
    """`married`, `birth1` and `birth2`, by exact age. A share that the model cannot give is left out."""
    ages = np.arange(model.age[0], last_age + 1)
    counts = {share: np.zeros(len(ages)) for share, name in _FIRST_EVENTS.items() if name in model.cpa}
    for size, rng in chunks(lives, seed):
        cohort = _Cohort(model, size, last_age)
        live(cohort, np.full(size, max(model.age[0] - 0.5, 0)), last_age, rng)
        for share, count in counts.items():
            count += np.sort(cohort.age_at[cohort.transitions.index(_FIRST_EVENTS[share])]).searchsorted(ages)
    return pd.DataFrame(counts, index=pd.Index(ages, name="age")) / lives
