"""The thin-plate regression spline of age, as mgcv's `s(age)` (Wood 2003, JRSS B 65, 95–114)."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import null_space

from maples.arrays import Floats

DIMENSION = 10


@dataclass(frozen=True, eq=False)
class Spline:
    """Its columns are a constant, a straight line, and curves whose penalty is their squared coefficients.

    Beyond the first and last age it continues as a straight line.
    """

    ages: Floats
    curves: Floats
    """Turns the radial functions at `ages` into the penalised columns."""
    of_root: bool = False
    """If so, it is a spline of the square root, which can bend more near 0 and less far from it."""

    def columns(self, age: Any) -> Floats:
        distinct, place = np.unique(np.asarray(age), return_inverse=True)
        at, knots = (_on_scale(each, self.ages, self.of_root) for each in (distinct, self.ages))
        straight = np.column_stack([np.ones(len(at)), at])[:, : len(knots)]
        return np.hstack([straight, np.abs(at[:, None] - knots) ** 3 @ self.curves])[place]

    @property
    def penalised(self) -> Floats:
        """1 for each curve, and 0 for the other columns."""
        return np.concatenate([np.zeros(min(len(self.ages), 2)), np.ones(self.curves.shape[1])])


def _on_scale(age: Any, ages: Floats, of_root: bool) -> Floats:
    """Centred on `ages`, and in units of their range."""
    if of_root:
        # Of the middle of each year. Beyond the last it goes on along its tangent.
        beyond, ages = np.maximum(age - ages[-1], 0), np.sqrt(ages + 0.5)
        age = np.sqrt(age - beyond + 0.5) + beyond / (2 * ages[-1])
    return np.asarray((age - ages.mean()) / (np.ptp(ages) or 1))


def thin_plate(age: Any, of_root: bool = False) -> Spline:
    return _thin_plate(tuple(np.unique(age).tolist()), of_root)


@cache
def _thin_plate(distinct: tuple[int, ...], of_root: bool) -> Spline:
    ages = np.array(distinct, dtype=float)
    if len(ages) < 3:
        return Spline(ages, np.zeros((len(ages), 0)), of_root)
    knots = _on_scale(ages, ages, of_root)
    values, vectors = np.linalg.eigh(np.abs(knots[:, None] - knots) ** 3)
    largest = np.argsort(-np.abs(values))[:DIMENSION]
    values, vectors = values[largest], vectors[:, largest]
    free = null_space(np.vstack([np.ones(len(knots)), knots]) @ vectors)
    roughness, rotation = np.linalg.eigh(free.T * values @ free)
    return Spline(ages, vectors @ free @ rotation / np.sqrt(roughness), of_root)
