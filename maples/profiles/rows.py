"""The rows that a model is fitted on: the matrix, summed by age and by the levels of its covariates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from maples.episodes.counts import Counts
from maples.options import Options
from maples.profiles.ages import Floats, Ints


@dataclass(frozen=True)
class Grouping:
    """A covariate under one coding, without the levels that have no exposure."""

    name: str
    code: int
    groups: Mapping[str, str]
    """Each level of the matrix, and its name in the model."""

    @property
    def levels(self) -> list[str]:
        return list(dict.fromkeys(self.groups.values()))


@dataclass(frozen=True, eq=False)
class Rows:
    age: Ints
    level: Ints
    """Rows × covariates: places in each `Grouping.levels`."""
    events: Floats
    exposure: Floats
    event_cells: sparse.csr_array
    """Rows of the matrix × these rows: 1 where the former's events go. Likewise `exposure_cells`."""
    exposure_cells: sparse.csr_array

    def residuals(self, counts: Counts, rate: Floats) -> sparse.csr_array:
        """PSUs × rows: events less those expected at `rate`."""
        expected = self.exposure_cells @ sparse.diags_array(rate)
        return counts.psu_events @ self.event_cells - counts.psu_exposure @ expected


def model_rows(counts: Counts, options: Options, groupings: Sequence[Grouping] = ()) -> Rows:
    """One row for each age and set of known levels with exposure, in the order of age."""
    matrix = counts.matrix
    age, events, exposure = (matrix[name].to_numpy() for name in ("age", "events", "exposure"))
    used = (options.minage <= age) & (age <= options.maxage)
    level = np.zeros((len(age), len(groupings)), dtype=np.int64)
    for column, grouping in enumerate(groupings):
        place = {name: grouping.levels.index(group) for name, group in grouping.groups.items()}
        level[:, column] = [place.get(name, -1) for name in matrix[grouping.name].tolist()]
    used &= (level >= 0).all(axis=1)
    cells = list(map(tuple, np.column_stack([age, level]).tolist()))
    exposed = sorted({cells[cell] for cell in np.flatnonzero(used & (exposure > 0))})
    row_of = {cell: row for row, cell in enumerate(exposed)}

    def summing(rows: list[int]) -> sparse.csr_array:
        row = np.array(rows, dtype=np.int64)
        kept = np.flatnonzero(used & (row >= 0))
        return sparse.csr_array((np.ones(len(kept)), (kept, row[kept])), shape=(len(age), len(exposed)))

    exposure_cells = summing([row_of.get(cell, -1) for cell in cells])
    # An event on a birthday can fall where there is no exposure: it moves to the age before.
    event_cells = summing([row_of.get(cell, row_of.get((cell[0] - 1, *cell[1:]), -1)) for cell in cells])
    keys = np.array(exposed, dtype=np.int64).reshape(-1, 1 + len(groupings))
    return Rows(
        keys[:, 0], keys[:, 1:], events @ event_cells, exposure @ exposure_cells, event_cells, exposure_cells
    )
