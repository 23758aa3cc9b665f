"""The sample design, and the sampling covariance of totals under it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maples.arrays import Floats, Ints
from maples.notes.note import Note

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Design:
    """PSUs drawn with replacement within strata. Both are numbered 0, 1, 2, … without gaps.

    `totals` below is a dense or sparse matrix with one row for every PSU of the survey, those with no one
    at risk included, and one column per statistic.
    """

    strata: Ints
    """The stratum of each PSU."""
    clustered: bool = True
    """False where the survey names no PSUs, so that each person is one."""

    @classmethod
    def joined(cls, designs: Sequence["Design"]) -> "Design":
        """Of independent samples, one after another. No stratum or PSU of one is that of another."""
        first_strata = np.cumsum([0, *(len(design.sizes) for design in designs[:-1])])
        strata = [design.strata + first for design, first in zip(designs, first_strata, strict=True)]
        return cls(np.concatenate(strata), any(design.clustered for design in designs))

    @property
    def psus(self) -> int:
        return len(self.strata)

    @cached_property
    def sizes(self) -> Ints:
        """The number of PSUs in each stratum."""
        return np.bincount(self.strata)

    @property
    def degrees_of_freedom(self) -> int:
        return self.psus - len(self.sizes)

    @property
    def notes(self) -> list[str]:
        lonely = int((self.sizes == 1).sum())
        kind = "survey.lonely_stratum" if lonely == 1 else "survey.lonely_strata"
        return [Note(kind, strata=lonely)] if lonely else []

    def covariance(self, totals: Any, times: Any = None) -> Floats:
        """The covariance matrix of the column sums of `totals`, or of `totals @ times`.

        That product is formed for a block of PSUs at a time, so memory does not grow with PSUs × its columns.
        """
        if times is None:
            return self._spread(totals, lambda rows: _dense(rows.T @ rows))
        step = max(_CELLS_AT_ONCE // times.shape[1], 1)

        def squares(rows: Any) -> Any:
            if rows.shape[0] > step:
                return sum(squares(rows[at : at + step]) for at in range(0, rows.shape[0], step))
            product = _dense(rows @ times)
            return product.T @ product

        return self._spread(totals, squares)

    def variance(self, totals: Any) -> Floats:
        """The diagonal of `covariance`, without forming the rest."""
        return np.maximum(self._spread(totals, lambda rows: _dense((rows * rows).sum(axis=0)).ravel()), 0)

    @cached_property
    def _members(self) -> Any:
        """Strata × PSUs: 1 where the PSU is in the stratum."""
        from scipy import sparse  # slow to import, and reading a survey does not need it

        return sparse.csr_array((np.ones(self.psus), (self.strata, np.arange(self.psus))))

    def _spread(self, totals: Any, squares: Callable[[Any], Any]) -> Floats:
        """Σ_h n/(n−1) Σ_i (t_i − mean_h)², over strata h and their n PSUs i, where `squares` gives Σ row².

        The square is expanded, as Σ_i t_i² − (Σ_i t_i)²/n, so that a sparse matrix stays sparse.
        """
        from scipy import sparse

        if sparse.issparse(totals):
            totals = sparse.csr_array(totals)
        sizes, lonely = self.sizes, self.sizes == 1
        scale = sizes / np.maximum(sizes - 1, 1)
        stratum_sums = self._members @ totals
        spread = squares(_rows_times(totals, np.sqrt(scale)[self.strata]))
        spread = spread - squares(_rows_times(stratum_sums, np.sqrt(np.where(lonely, 0, scale / sizes))))
        if lonely.any():
            # The k PSUs that are alone in a stratum are centred on the mean m of all PSUs. With their own
            # mean a, Σ (t − m)² = Σ t² + k ((a − m)² − a²).
            mean = _dense(stratum_sums.sum(axis=0)).reshape(1, -1) / self.psus
            alone = _dense(stratum_sums[np.flatnonzero(lonely)].sum(axis=0)).reshape(1, -1) / lonely.sum()
            spread += lonely.sum() * (squares(alone - mean) - squares(alone))
        return np.asarray(spread, dtype=np.float64)


def _rows_times(matrix: Any, factors: Floats) -> Any:
    """A dense or CSR matrix with each row multiplied. SciPy's product with a diagonal is far slower."""
    if isinstance(matrix, np.ndarray):
        return matrix * factors[:, None]
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return type(matrix)((data, matrix.indices.copy(), matrix.indptr), shape=matrix.shape)


def _dense(matrix: Any) -> Floats:
    return np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
