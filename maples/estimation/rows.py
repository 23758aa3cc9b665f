"""The rows that a model is fitted on: the matrix, summed by age and by the levels of its covariates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np
import pandas as pd
from scipy import sparse

from maples.arrays import Floats, Ints
from maples.episodes.counts import Counts
from maples.estimation.covariance import Sample
from maples.estimation.spline import Spline, thin_plate
from maples.options import DURATION, Options


@dataclass(frozen=True)
class Grouping:
    """A covariate under one coding, without the levels that have no exposure."""

    name: str
    code: int
    groups: Mapping[str, str]
    """Each level of the matrix, and its name in the model."""
    ordered: bool = False
    """Whether the levels are spans of calendar time, each of which is observed at some ages only."""
    borrowed: tuple[tuple[int, int, int], ...] = ()
    """(level, interval, other interval): where a level has too few events for an effect of its own."""

    @property
    def levels(self) -> list[str]:
        return list(dict.fromkeys(self.groups.values()))


@dataclass(frozen=True, eq=False)
class Rows:
    counts: Counts
    age: Ints
    level: Ints
    """Rows × covariates: places in each `Grouping.levels`."""
    event_row: Ints
    """For each cell of the matrix, the row that takes its events, or −1. Likewise `exposure_row`."""
    exposure_row: Ints

    @property
    def by_duration(self) -> bool:
        """Whether `age` stands for completed years since the episode began."""
        return self.counts.about.get("clock") == DURATION

    @cached_property
    def spline(self) -> Spline:
        """Rates change fastest at the shortest durations, so there the spline is one of the square root."""
        return thin_plate(self.age, of_root=self.by_duration)

    @cached_property
    def events(self) -> Floats:
        return self._sums(self.counts.matrix["events"], self.event_row)

    @cached_property
    def cases(self) -> Floats:
        """The events without their weights."""
        return self._sums(self.counts.cases, self.event_row)

    @cached_property
    def exposure(self) -> Floats:
        return self._sums(self.counts.matrix["exposure"], self.exposure_row)

    def _sums(self, column: pd.Series, row: Ints) -> Floats:
        return np.bincount(row[row >= 0], column.to_numpy()[row >= 0], len(self.age)).astype(float)

    @cached_property
    def _by_psu(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        def summing(row: Ints) -> sparse.csr_array:
            """Cells × rows: 1 where a cell counts."""
            entries = (np.ones((row >= 0).sum()), row[row >= 0], np.append(0, np.cumsum(row >= 0)))
            return sparse.csr_array(entries, shape=(len(row), len(self.age)))

        counts = self.counts
        return counts.psu_events @ summing(self.event_row), counts.psu_exposure @ summing(self.exposure_row)

    def expected_by_psu(self, rate: Floats) -> sparse.csr_array:
        """PSUs × rows: the events expected at `rate`."""
        exposure = self._by_psu[1]
        entries = (exposure.data * rate[exposure.indices], exposure.indices, exposure.indptr)
        return sparse.csr_array(entries, shape=exposure.shape)

    def sample(self, rate: Floats) -> Sample:
        """The design, and PSUs × rows: events less those expected at `rate`."""
        return self.counts.design, self._by_psu[0] - self.expected_by_psu(rate)

    def by_age(self, values: Floats, age: Ints, levels: int = 1, elsewhere: float = 0) -> Floats:
        """One value for each row, laid out as levels × `age`. The rows have no covariate, or one."""
        inside = np.isin(self.age, age)
        table = np.full((levels, len(age)), float(elsewhere))
        table[self.level.sum(axis=1)[inside], np.searchsorted(age, self.age[inside])] = values[inside]
        return table

    def by_first(self, covariates: int) -> "Rows":
        """Summed over all but the first covariates. A model of only those has the same fit on these rows."""
        if covariates == self.level.shape[1]:
            return self
        digits = np.column_stack([self.age, self.level[:, :covariates]])
        example, merged = distinct(digits)
        row = np.append(merged, -1)  # a cell without a row keeps its −1
        return Rows(
            self.counts, self.age[example], digits[example, 1:], row[self.event_row], row[self.exposure_row]
        )

    def nearest_with_events(self, age: Ints) -> Ints:
        """Each age itself from the first event to the last, and outside them the nearer of the two."""
        with_events = self.age[self.events > 0]
        return np.clip(age, with_events[0], with_events[-1]) if len(with_events) else age


def distinct(digits: Ints) -> tuple[Ints, Ints]:
    """One of each kind among the rows of `digits`, in their order, and for each row the place of its kind."""
    key = np.ravel_multi_index(tuple(digits.T), digits.max(axis=0) + 1)
    _, example, kind = np.unique(key, return_index=True, return_inverse=True)
    return example, kind


def model_rows(counts: Counts, options: Options, groupings: Sequence[Grouping] = ()) -> Rows:
    """One row for each age and set of known levels with exposure, in the order of age."""
    age, exposure = (counts.matrix[name].to_numpy() for name in ("age", "exposure"))
    places = [_places(counts, grouping) for grouping in groupings]
    used = (options.minage <= age) & (age <= options.maxage)
    cells = np.flatnonzero(np.all([used, *(place >= 0 for place in places)], axis=0))

    # A cell's key numbers its age and levels, with age as the slowest digit.
    shape = (options.maxage + 1, *(len(grouping.levels) for grouping in groupings))
    key = np.ravel_multi_index([digit[cells] for digit in (age, *places)], shape)
    exposed = np.unique(key[exposure[cells] > 0])

    def row_of(keys: Ints) -> Ints:
        row, kept = np.full(len(age), -1), np.isin(keys, exposed)
        row[cells[kept]] = exposed.searchsorted(keys[kept])
        return row

    exposure_row = row_of(key)
    # An event on a birthday can fall where there is no exposure: it moves to the age before.
    event_row = np.where(exposure_row >= 0, exposure_row, row_of(key - prod(shape[1:])))
    digits = np.column_stack(np.unravel_index(exposed, shape))
    return Rows(counts, digits[:, 0], digits[:, 1:], event_row, exposure_row)


def _places(counts: Counts, grouping: Grouping) -> Ints:
    """For each row of the matrix, the place of its level in the model, or −1 if it has none."""
    levels = grouping.levels
    place = {name: levels.index(group) for name, group in grouping.groups.items()}
    codes, names = counts.matrix[grouping.name].array.factorize()
    return np.array([place.get(name, -1) for name in names.tolist()], dtype=np.int64)[codes]
