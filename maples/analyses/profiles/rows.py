"""The rows that a model is fitted on: the matrix, summed by age and by the levels of its covariates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from scipy import sparse

from maples.arrays import Floats, Ints
from maples.episodes.counts import Counts
from maples.options import Options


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
    shape = (options.maxage + 1, *(len(grouping.levels) for grouping in groupings))
    places = [age]
    for grouping in groupings:
        place = {name: grouping.levels.index(group) for name, group in grouping.groups.items()}
        places.append(
            np.array([place.get(name, -1) for name in matrix[grouping.name].tolist()], dtype=np.int64)
        )
        used &= places[-1] >= 0
    cell = np.flatnonzero(used)
    key = np.ravel_multi_index([place[cell] for place in places], shape)
    exposed = np.unique(key[exposure[cell] > 0])

    def summing(keys: Ints) -> sparse.csr_array:
        kept = np.isin(keys, exposed)
        entries = (cell[kept], exposed.searchsorted(keys[kept]))
        return sparse.csr_array((np.ones(kept.sum()), entries), shape=(len(age), len(exposed)))

    # An event on a birthday can fall where there is no exposure: it moves to the age before.
    event_cells = summing(np.where(np.isin(key, exposed), key, key - prod(shape[1:])))
    exposure_cells = summing(key)
    keys = np.column_stack(np.unravel_index(exposed, shape))
    return Rows(
        keys[:, 0], keys[:, 1:], events @ event_cells, exposure @ exposure_cells, event_cells, exposure_cells
    )
