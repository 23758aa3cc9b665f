"""Add up events and exposure by PSU and cell: a reading of each clock, and a level of each covariate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from maples.arrays import Floats, Indices, Ints
from maples.episodes.clocks import Clock, Tally, count
from maples.episodes.covariates import Available, cut_at_changes
from maples.episodes.table import MONTH, Episodes
from maples.survey.survey import Survey

_PIECES_AT_ONCE = 100_000
"""An episode can give hundreds of pieces. Taking them in blocks bounds the memory."""


@dataclass(frozen=True, eq=False)
class Tabulated:
    """As in `Counts`, with a column for each clock."""

    matrix: pd.DataFrame
    psu_events: sparse.csr_array
    psu_exposure: sparse.csr_array


def tabulate(
    survey: Survey,
    episodes: Episodes,
    clocks: Sequence[Clock],
    covariates: Sequence[Available] = (),
    cases: str = "cases",
    factor: Floats | None = None,
) -> Tabulated:
    """`cases` names the column of unweighted events. A `factor` multiplies each person's exposure alone."""
    weight, psu = survey.persons["weight"].to_numpy(), survey.persons["psu"].to_numpy()
    weight_of_a_month = (weight if factor is None else weight * factor) / 12
    cells = _Cells(episodes, clocks, covariates)

    event_blocks: list[sparse.csr_array] = []
    exposure_blocks: list[sparse.csr_array] = []
    event_cells = []
    for rows, psus in _blocks(episodes, clocks, psu, survey.design.psus):
        stretches, levels = cut_at_changes(survey, episodes.take(rows), covariates)
        state = cells.number_states(levels, len(stretches.person))
        events, exposure = count(stretches, clocks)
        for tally, weights, blocks in (
            (events, weight, event_blocks),
            (exposure, weight_of_a_month, exposure_blocks),
        ):
            person = stretches.person[tally.row]
            places = ((psu[person] - psus.start).astype(np.int32), cells.of(state, tally))
            blocks.append(sparse.csr_array((weights[person] * tally.amount, places), (len(psus), len(cells))))
        event_cells.append(cells.of(state, events))

    filled = np.zeros(len(cells), dtype=bool)
    for block in (*event_blocks, *exposure_blocks):
        filled[block.indices] = True
    row_of, matrix = cells.describe(np.flatnonzero(filled))
    psu_events, psu_exposure = (_stack(each, row_of, len(matrix)) for each in (event_blocks, exposure_blocks))
    matrix["events"] = psu_events.sum(axis=0).astype(float)
    matrix["exposure"] = psu_exposure.sum(axis=0).astype(float)
    matrix[cases] = np.bincount(row_of[np.concatenate(event_cells)], minlength=len(matrix))
    return Tabulated(matrix, psu_events, psu_exposure)


class _Cells:
    """Numbers the cells. A state is a level of every covariate, and only those that turn up get numbers."""

    def __init__(self, episodes: Episodes, clocks: Sequence[Clock], covariates: Sequence[Available]) -> None:
        self._clocks, self._covariates = clocks, covariates
        self._states: dict[tuple[int, ...], int] = {}
        self._lowest, self._shape = [], []
        for clock in clocks:
            first, last = (clock.reading(episodes, time) for time in (episodes.start, episodes.stop))
            lowest = int(first.min()) if len(first) else 0
            self._lowest.append(lowest)
            self._shape.append(int(last.max(initial=lowest)) - lowest + 1)

    def __len__(self) -> int:
        return len(self._states) * prod(self._shape)

    def number_states(self, levels: Sequence[Ints], rows: int) -> Ints:
        kind = np.zeros(rows, dtype=np.int64)
        for covariate, level in zip(self._covariates, levels, strict=True):
            kind, _ = pd.factorize(kind * len(covariate.levels) + level)
        example = np.zeros(kind.max(initial=-1) + 1, dtype=np.intp)
        example[kind] = np.arange(rows)
        found = np.array([level[example] for level in levels]).reshape(len(levels), len(example)).T
        numbers = [self._states.setdefault(tuple(state), len(self._states)) for state in found.tolist()]
        return np.array(numbers, dtype=np.int64)[kind]

    def of(self, state: Ints, tally: Tally) -> Ints:
        cell = state[tally.row]
        for reading, lowest, size in zip(tally.readings, self._lowest, self._shape, strict=True):
            cell = cell * size + (reading - lowest)
        return cell.astype(np.int32 if len(self) < 2**31 else np.int64)

    def describe(self, cells: Indices) -> tuple[NDArray[np.int32], pd.DataFrame]:
        """Each cell's row in a table of `cells`, and that table: in the order of readings, then of levels."""
        state, *steps = np.unravel_index(cells, (max(len(self._states), 1), *self._shape))
        states = np.array(list(self._states), dtype=np.intp).reshape(len(self._states), len(self._covariates))
        levels = states[state].T
        order = np.lexsort([*steps, *levels][::-1])
        table = pd.DataFrame()
        for clock, step, lowest in zip(self._clocks, steps, self._lowest, strict=True):
            table[clock.name] = step[order] + lowest
        for form, level in zip(self._covariates, levels, strict=True):
            table[form.covariate.name] = pd.array(np.array(form.levels, object)[level[order]], dtype="str")
        row_of = np.zeros(len(self), dtype=np.int32)
        row_of[cells[order]] = np.arange(len(cells))
        return row_of, table


def _blocks(
    episodes: Episodes, clocks: Sequence[Clock], psu: Indices, psus: int
) -> Iterator[tuple[Indices, range]]:
    """Runs of PSUs that together are all of them, each with its rows of the episodes."""
    by_psu = np.argsort(psu[episodes.person], kind="stable")
    in_order = psu[episodes.person[by_psu]]
    months = (episodes.stop - episodes.start)[by_psu] / MONTH
    pieces = np.cumsum(1 + months * sum(1 / clock.months for clock in clocks))
    block_starts = np.flatnonzero(np.diff(pieces // _PIECES_AT_ONCE)) + 1
    for first, stop in pairwise(np.unique([0, *in_order[block_starts], psus])):
        yield by_psu[in_order.searchsorted(first) : in_order.searchsorted(stop)], range(first, stop)


def _stack(blocks: list[sparse.csr_array], row_of: NDArray[np.int32], rows: int) -> sparse.csr_array:
    """All PSUs × the rows of the matrix. Each block is replaced in turn, so that none is held twice."""
    for number, block in enumerate(blocks):
        blocks[number] = sparse.csr_array(
            (block.data, row_of[block.indices], block.indptr), (block.shape[0], rows)
        )
    stacked = sparse.vstack(blocks, format="csr")
    blocks.clear()
    return stacked
