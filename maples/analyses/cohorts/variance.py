"""Design-based variances of many groups' estimates at once.

This is the formula of `survey.design.Design`, for linearised values. Those add up to 0, so it comes to

    Σ_PSUs n/(n−1) × (the PSU's total)²  −  Σ_strata 1/(n−1) × (the stratum's total)²

for strata of n PSUs. A PSU that is alone in its stratum counts its total squared. `Design.variance` would
need a matrix of PSUs × groups × ages, which is out of reach where each of a million persons is a PSU.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maples.arrays import Floats, Indices, Ints
from maples.options import SEXES
from maples.survey.design import Design
from maples.survey.survey import Survey

_CELLS_AT_ONCE = 60_000
"""Tables of this size stay in the processor's cache."""
_MOST_PSUS_AT_ONCE, _ROWS_TO_A_PSU = 500, 4
_ALL_ROWS = slice(None)


def people_by_psu(survey: Survey, sex: str) -> Indices:
    """The persons of one sex, in the order that `Clusters` needs: by stratum, and within it by PSU."""
    people = np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES[sex])
    if not survey.design.clustered and len(survey.design.sizes) == 1 and "respondent" not in survey.persons:
        return people
    design = survey.design
    # numpy sorts small integers several times faster.
    place_of_psu = np.argsort(np.argsort(design.strata, kind="stable")).astype(
        np.min_scalar_type(design.psus)
    )
    return people[np.argsort(place_of_psu[survey.persons["psu"].to_numpy()[people]], kind="stable")]


class Units(NamedTuple):
    """PSUs or strata. Each adds the square of its rows' total, times its factor, to a variance."""

    rows: Indices | slice
    unit: Ints
    """For each of `rows`, rising from 0."""
    factor: Floats
    stratum_factor: Floats | None = None
    """For PSUs that make up whole strata, whose totals then need no second pass over the rows: at each
    stratum's first PSU its factor, and NaN at the others."""

    def covariance(self, one: Floats, other: Floats) -> Floats:
        """What these units add to it, from their totals along the last axis."""
        covariance = np.einsum("...u,...u,u->...", one, other, self.factor)
        if self.stratum_factor is not None:
            firsts = np.flatnonzero(~np.isnan(self.stratum_factor))
            of_one = np.add.reduceat(one, firsts, axis=-1)
            of_other = of_one if other is one else np.add.reduceat(other, firsts, axis=-1)
            covariance += np.einsum("...u,...u,u->...", of_one, of_other, self.stratum_factor[firsts])
        return np.asarray(covariance)


@dataclass(frozen=True, eq=False)
class Clusters:
    """How the rows of a table lie in the sample design."""

    alone: Floats | None
    """The factor of each row that has a PSU to itself, and 0 for the others. None if there is no such row."""
    shared: tuple[Units, ...]

    @classmethod
    def of(cls, design: Design, psu: Indices) -> "Clusters":
        """`psu` is that of each row. The rows are in the order of `people_by_psu`."""
        sizes, stratum = design.sizes, design.strata[psu]
        of_psu = sizes / np.maximum(sizes - 1, 1)
        of_stratum = np.where(sizes > 1, -1 / np.maximum(sizes - 1, 1), 0)
        opens, opens_stratum = (np.diff(each, prepend=-1) != 0 for each in (psu, stratum))

        # The usual clustered survey: many persons to a PSU, and few PSUs to a stratum.
        if len(psu) > _ROWS_TO_A_PSU * opens.sum() and sizes.max() <= _MOST_PSUS_AT_ONCE:
            own = stratum[opens]
            nested = np.where(opens_stratum[opens], of_stratum[own], np.nan)
            return cls(None, (Units(_ALL_ROWS, np.cumsum(opens) - 1, of_psu[own], nested),))

        alone = opens & np.append(opens[1:], True)
        shared = []
        if not alone.all():
            rows = np.flatnonzero(~alone) if alone.any() else _ALL_ROWS
            shared.append(Units(rows, np.cumsum(opens[rows]) - 1, of_psu[stratum[opens & ~alone]]))
        if len(sizes) > 1 and len(psu):  # a single stratum's total is 0
            shared.append(Units(_ALL_ROWS, np.cumsum(opens_stratum) - 1, of_stratum[stratum[opens_stratum]]))
        return cls(of_psu[stratum] * alone if alone.any() else None, tuple(shared))

    def blocks(self, cells: int) -> Iterator[Units]:
        """The shared units, so many at a time that a table with `cells` for each stays small."""
        step = max(_CELLS_AT_ONCE // cells, 1)
        for rows, unit, factor, nested in self.shared:
            may_begin = np.arange(len(factor)) if nested is None else np.flatnonzero(~np.isnan(nested))
            firsts = may_begin[np.diff(may_begin // step, prepend=-1) > 0]
            for first, end in pairwise([*firsts, len(factor)]):
                own = slice(*np.searchsorted(unit, [first, end]))
                yield Units(
                    own if isinstance(rows, slice) else rows[own],
                    unit[own] - first,
                    factor[first:end],
                    None if nested is None else nested[first:end],
                )
