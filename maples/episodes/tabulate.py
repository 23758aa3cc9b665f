"""Split observed episodes at each change of age or covariate, and add up events and exposure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from maples.arrays import Floats, Indices, Ints
from maples.episodes.covariates import Available
from maples.episodes.spells import cut_spells, sums_by_psu
from maples.episodes.window import YEAR, Observed
from maples.survey.survey import Survey

_EPISODES_AT_ONCE = 10_000
"""Each can give dozens of pieces. Taking them in blocks bounds the memory, and keeps the work in cache."""


class _Cells:
    """Numbers the cells, each an age and a level of every covariate, in the order in which they turn up."""

    def __init__(self, survey: Survey, covariates: Sequence[Available], ages: int) -> None:
        self._survey, self._covariates, self.ages = survey, covariates, ages
        self._states: dict[tuple[int, ...], int] = {}

    def at_age_0(self, person: Indices, time: Ints) -> Ints:
        """The cell of each person's levels at `time`. Add the age to it."""
        levels = [covariate.level_at(self._survey, person, time) for covariate in self._covariates]
        kind = np.zeros(len(person), dtype=np.int64)
        for covariate, level in zip(self._covariates, levels, strict=True):
            kind, _ = pd.factorize(kind * len(covariate.levels) + level)
        example = np.zeros(kind.max(initial=-1) + 1, dtype=np.intp)
        example[kind] = np.arange(len(kind))
        found = np.array([level[example] for level in levels]).reshape(len(levels), len(example)).T
        states = [self._states.setdefault(tuple(state), len(self._states)) for state in found.tolist()]
        return self.ages * np.array(states, dtype=np.int64)[kind]

    def __len__(self) -> int:
        return self.ages * len(self._states)

    def describe(self, cells: Indices) -> tuple[Indices, pd.DataFrame]:
        """`cells` in the order of age and then of levels, and a table of these."""
        state, age = np.divmod(cells, self.ages)
        states = np.array(list(self._states), dtype=np.intp).reshape(len(self._states), len(self._covariates))
        levels = states[state].T
        order = np.lexsort([*levels[::-1], age])
        names = {
            covariate.covariate.name: pd.array(np.array(covariate.levels, object)[level[order]], dtype="str")
            for covariate, level in zip(self._covariates, levels, strict=True)
        }
        return cells[order], pd.DataFrame({"age": age[order], **names})


@dataclass(frozen=True, eq=False)
class Tabulated:
    """As in `Counts`."""

    matrix: pd.DataFrame
    psu_events: sparse.csr_array
    psu_exposure: sparse.csr_array


def tabulate(survey: Survey, observed: Observed, covariates: Sequence[Available], cases: str) -> Tabulated:
    """`cases` names the column of unweighted events."""
    age_at_end = (observed.end - observed.origin) // YEAR
    cells = _Cells(survey, covariates, ages=int(age_at_end.max(initial=0)) + 1)
    weight, psu = survey.persons["weight"].to_numpy(), survey.persons["psu"].to_numpy()

    # An event takes the levels of the half month before it, and the age at which it happens.
    ended = np.flatnonzero(observed.events)
    person = observed.person[ended]
    event_cell = cells.at_age_0(person, observed.end[ended] - 1) + age_at_end[ended]

    blocks = [
        _exposure(survey, observed, covariates, cells, episodes, psus)
        for episodes, psus in _blocks(psu[observed.person], survey.design.psus)
    ]

    filled = np.zeros(len(cells), dtype=bool)
    for used in (event_cell, *(block.indices for block in blocks)):
        filled[used] = True
    listed, matrix = cells.describe(np.flatnonzero(filled))
    row_of = np.zeros(len(cells), dtype=np.int32)
    row_of[listed] = np.arange(len(listed))

    events = weight[person] * observed.events[ended]
    psu_events = sums_by_psu(survey.design, psu[person], row_of[event_cell], events, len(matrix))
    for number, block in enumerate(blocks):
        shape = (block.shape[0], len(matrix))
        blocks[number] = sparse.csr_array((block.data, row_of[block.indices], block.indptr), shape)
    psu_exposure = sparse.vstack(blocks, format="csr")
    del blocks
    matrix["events"] = psu_events.sum(axis=0).astype(float)
    matrix["exposure"] = psu_exposure.sum(axis=0).astype(float)
    matrix[cases] = np.bincount(row_of[event_cell], minlength=len(matrix))
    return Tabulated(matrix, psu_events, psu_exposure)


def _blocks(psu: Indices, psus: int) -> Iterator[tuple[Indices, range]]:
    """Runs of PSUs that together are all of them, each with its episodes."""
    by_psu = np.argsort(psu, kind="stable")
    in_order = psu[by_psu]
    edges = np.unique([0, *in_order[_EPISODES_AT_ONCE::_EPISODES_AT_ONCE], psus])
    for first, stop in pairwise(edges):
        yield by_psu[in_order.searchsorted(first) : in_order.searchsorted(stop)], range(first, stop)


def _exposure(
    survey: Survey,
    observed: Observed,
    covariates: Sequence[Available],
    cells: _Cells,
    episodes: Indices,
    psus: range,
) -> sparse.csr_array:
    """These PSUs × cells: weighted years. `episodes` are theirs, in the order of PSUs."""
    person, origin = observed.person[episodes], observed.origin[episodes]
    changes = [times for covariate in covariates for times in covariate.change_times(survey, person)]
    breaks = np.array(changes, dtype=np.float32).reshape(len(changes), len(person)).T
    episode, start, end = cut_spells(observed.start[episodes], observed.end[episodes], breaks)
    person, origin, start, end = person[episode], origin[episode], start.astype(int), end.astype(int)
    # An event in the month of birth borrows half a month from before it, which counts at age 0.
    origin = np.minimum(origin, start)

    # A run is the spells of one PSU and set of levels. It gets a slot for each age that they span.
    row = survey.persons["psu"].to_numpy()[person] - psus.start
    first_cell = cells.at_age_0(person, start)
    run, runs = pd.factorize(row * len(cells) + first_cell)
    weight = survey.persons["weight"].to_numpy()[person]
    slots, age, years = _years_by_age(run, len(runs), start - origin, end - origin, weight)

    run_row, run_cell = np.divmod(runs, max(len(cells), 1))
    row_ends = np.cumsum(np.bincount(run_row, slots, len(psus)))
    parts = (
        years,
        (np.repeat(run_cell, slots) + age).astype(np.int32),
        np.append(0, row_ends).astype(np.int32),
    )
    exposure = sparse.csr_array(parts, shape=(len(psus), len(cells)))
    exposure.eliminate_zeros()
    return exposure


def _years_by_age(
    run: Indices, runs: int, start: Ints, end: Ints, weight: Floats
) -> tuple[Ints, Ints, Floats]:
    """Add up spells, timed from age 0. Gives each run's number of slots, and each slot's age and years."""
    first_age, last_age = start // YEAR, (end - 1) // YEAR
    youngest, oldest = np.full(runs, first_age.max(initial=0)), np.zeros(runs, dtype=np.int64)
    np.minimum.at(youngest, run, first_age)
    np.maximum.at(oldest, run, last_age)
    slots = oldest - youngest + 1
    slot_of_age_0 = np.cumsum(slots) - slots - youngest

    # A spell has one piece at each age: a whole year, less what it lacks of its first and of its last.
    pieces = last_age - first_age + 1
    first_piece = np.cumsum(pieces) - pieces
    years = np.repeat(weight, pieces)
    years[first_piece + pieces - 1] = weight * (end - np.maximum(start, YEAR * last_age)) / YEAR
    years[first_piece] = weight * (np.minimum(end, YEAR * (first_age + 1)) - start) / YEAR

    slot = _ranges(slot_of_age_0[run] + first_age, pieces)
    return slots, _ranges(youngest, slots), np.bincount(slot, years, slots.sum()).astype(float, copy=False)


def _ranges(first: Ints, length: Ints) -> Ints:
    """first, first + 1, … for each of these, end to end."""
    return np.arange(length.sum()) + np.repeat(first - (np.cumsum(length) - length), length)
