"""The columns of a curve of age plus effects of levels, without writing them all out.

With many covariates nearly every person has a combination of levels of their own, and a row for each age. All
the rows of one combination in one age interval have the same effects, so they are summed first.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from maples.arrays import Floats, Ints
from maples.estimation.poisson import Regression


def _marks(place: Ints, places: int) -> sparse.csr_array:
    """A row for each of `place`, with a 1 there."""
    return sparse.csr_array((np.ones(len(place)), place, np.arange(len(place) + 1)), (len(place), places))


@dataclass(frozen=True, eq=False)
class Additive:
    """Under `@` it acts as the matrix `[by_age[age], (effects @ contrasts)[group]]`."""

    age: Ints
    by_age: Floats
    group: Ints
    """The rows of a group have the same effects."""
    effects: sparse.csr_array
    """Groups × effects: 1 for each that applies."""
    contrasts: Floats
    """Effects × coefficients."""

    __array_ufunc__ = None  # so that NumPy leaves `array @ additive` to this class

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.age), self.by_age.shape[1] + self.contrasts.shape[1]

    @cached_property
    def _ages(self) -> sparse.csr_array:
        return _marks(self.age, len(self.by_age))

    @cached_property
    def _groups(self) -> sparse.csr_array:
        return _marks(self.group, self.effects.shape[0])

    @cached_property
    def _transposed(self) -> sparse.csr_array:
        return self.effects.T.tocsr()

    def __matmul__(self, coefficients: Floats) -> Floats:
        of_age, of_levels = np.split(coefficients, [self.by_age.shape[1]])
        by_group = self.effects @ (self.contrasts @ of_levels)
        return np.asarray((self.by_age @ of_age)[self.age] + by_group[self.group])

    def __rmatmul__(self, left: Any) -> Floats:
        """`left` is a vector, or a dense or sparse matrix."""
        parts = left @ self._ages @ self.by_age, left @ self._groups @ self.effects @ self.contrasts
        return np.concatenate(parts, axis=-1)

    def squared(self, weights: Floats) -> Floats:
        """X'WX"""
        shape = (self.effects.shape[0], len(self.by_age))
        by_both = sparse.coo_array((weights, (self.group, self.age)), shape)
        ages = self.by_age.T * np.bincount(self.age, weights, shape[1]) @ self.by_age
        mixed = self.contrasts.T @ (self._transposed @ (by_both @ self.by_age))
        weighted = sparse.diags_array(np.bincount(self.group, weights, shape[0])) @ self.effects
        levels = self.contrasts.T @ (self._transposed @ weighted @ self.contrasts)
        return np.block([[ages, mixed.T], [mixed, levels]])


@dataclass(frozen=True, eq=False)
class AdditiveRegression(Regression):
    columns: Any
    """`Additive`"""

    def information(self, expected: Floats) -> Floats:
        return np.asarray(self.columns.squared(expected))

    def without(self, place: slice) -> Regression:
        """The columns in `place` are those of effects."""
        first = self.columns.by_age.shape[1]
        contrasts = np.delete(self.columns.contrasts, slice(place.start - first, place.stop - first), axis=1)
        columns = replace(self.columns, contrasts=contrasts)
        return replace(self, columns=columns, penalised=np.delete(self.penalised, place))
