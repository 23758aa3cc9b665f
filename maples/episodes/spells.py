"""What every model that splits time has in common: cutting at breakpoints, and adding up by PSU."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from maples.arrays import Floats, Indices
from maples.survey.design import Design

if TYPE_CHECKING:
    from scipy import sparse


def cut_spells(
    start: Any, end: Any, breaks: NDArray[Any], shortest: float = 0
) -> tuple[Indices, NDArray[Any], NDArray[Any]]:
    """Cut each row's time from `start` to `end` at its `breaks`: each spell's row, start and end.

    `breaks` is rows × any number of times, in any order. Those that are NaN or outside cut nothing.
    Spells of length `shortest` or less are left out. The rest come in the order of rows, and then of time.
    """
    cuts = np.empty((len(breaks), breaks.shape[1] + 2), dtype=breaks.dtype)
    cuts[:, 0], cuts[:, -1] = start, np.maximum(end, start)
    cuts[:, 1:-1] = np.fmax(np.fmin(breaks, cuts[:, -1:]), cuts[:, :1])
    cuts.sort(axis=1)
    row, place = np.nonzero(np.diff(cuts, axis=1) > shortest)
    return row, cuts[row, place], cuts[row, place + 1]


def sums_by_psu(
    design: Design, psu: Indices, cell: NDArray[np.integer], values: Floats, cells: int
) -> "sparse.csr_array":
    """PSUs × cells: the sums of `values`, as `Design.covariance` takes them."""
    from scipy import sparse  # slow to import, and the cohort tables do not need it

    entries = (psu.astype(np.int32, copy=False), cell.astype(np.int32, copy=False))
    return sparse.csr_array((values, entries), shape=(design.psus, cells))
