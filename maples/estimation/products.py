"""Columns that are each a term for the levels times a shape over age, without writing them all out.

A model of several covariates has a row for each age and combination of levels, and ten columns for each
level. Written out, that takes gigabytes. Summing within each age first takes a tenth of the memory and time.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from scipy import sparse

from maples.arrays import Floats, Indices, Ints

_MOST_WRITTEN_OUT = 2_000_000
"""Entries. A sparse matrix of many PSUs is multiplied ten times as fast by columns that are written out."""


def by_level(terms: Floats, shapes: Floats) -> Floats:
    """Each term times each shape over age, along the last axis."""
    products = terms[..., :, None] * shapes[..., None, :]
    return products.reshape(*products.shape[:-2], -1)


@dataclass(frozen=True, eq=False)
class Products:
    """Under `@` it acts as the matrix `by_level(terms, shapes)`. The rows are in the order of `age`."""

    age: Ints
    terms: Floats
    shapes: Floats
    """The same for all rows of an age."""

    __array_ufunc__ = None  # so that NumPy leaves `array @ products` to this class

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.age), self.terms.shape[1] * self.shapes.shape[1]

    @cached_property
    def _starts(self) -> Indices:
        return np.unique(self.age, return_index=True)[1]

    def _each_age(self) -> Iterator[slice]:
        return (slice(*ends) for ends in pairwise([*self._starts, len(self.age)]))

    def __matmul__(self, coefficients: Floats) -> Floats:
        by_age = self.shapes[self._starts] @ coefficients.reshape(self.terms.shape[1], -1).T
        return np.concatenate(
            [self.terms[rows] @ own for rows, own in zip(self._each_age(), by_age, strict=True)]
        )

    def __rmatmul__(self, left: Any) -> Floats:
        """`left` is a vector, or a dense or sparse matrix."""
        if sparse.issparse(left):
            if prod(self.shape) <= _MOST_WRITTEN_OUT:
                return np.asarray(left @ by_level(self.terms, self.shapes))
            left = left.tocsc()
        within = [
            (left[:, rows] if left.ndim > 1 else left[rows]) @ self.terms[rows] for rows in self._each_age()
        ]
        products = np.tensordot(within, self.shapes[self._starts], axes=(0, 0))
        return products.reshape(*products.shape[:-2], -1)

    def cross(self, weights: Floats, other: "Products") -> Floats:
        """X'WZ, for these columns X and the `other` columns Z of the same rows."""
        within = [self.terms[rows].T * weights[rows] @ other.terms[rows] for rows in self._each_age()]
        between = self.shapes[self._starts, :, None] * other.shapes[self._starts, None, :]
        products = np.tensordot(within, between, axes=(0, 0)).transpose(0, 2, 1, 3)
        return products.reshape(self.shape[1], other.shape[1])


@dataclass(frozen=True, eq=False)
class SideBySide:
    """The columns of several `Products`, as far as `Design.covariance` needs them."""

    parts: tuple[Products, ...]

    __array_ufunc__ = None

    @property
    def shape(self) -> tuple[int, int]:
        return self.parts[0].shape[0], sum(part.shape[1] for part in self.parts)

    def __rmatmul__(self, left: Any) -> Floats:
        return np.hstack([left @ part for part in self.parts])
