"""`model: smooth`: log rate = f(age) + g_level(age), with every g a curve that is shrunk towards zero.

The levels of a covariate share three penalties: on the constant of g, on its slope, and on its curvature.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from scipy import sparse

from maples.analyses.profiles.model import Model, level_contrasts
from maples.arrays import Floats, Ints
from maples.estimation.covariance import Sample, covariance_of_fits, design_covariance
from maples.estimation.linearised import LogCurves
from maples.estimation.poisson import Regression
from maples.estimation.products import Products, by_level
from maples.estimation.reml import FREE, choose_penalties, fit_with
from maples.estimation.rows import Grouping, Rows
from maples.estimation.spline import Spline

# A penalty is 1 ÷ the square of the size that its part of a curve is expected to have, in log rates.
_FIRST_PENALTY = 4.0
"""Where the search starts, and what serves if it fails."""
_LOWEST_PENALTY = 0.01
_STRAIGHT = 1e6
_MANY_ENTRIES = 100_000
_HIGHEST_PER_EVENT = (0.5, 2.0, 8.0)
"""For the constant, slope and curvature of g, times the events of an average level. REML alone sometimes
shrinks a real difference to nothing, and the band then covers too little (benchmarks/smooth.py)."""


@dataclass(frozen=True, eq=False)
class AgeShapes:
    """The spline's columns, recombined so that constant, slope and curvature are apart where the events are,
    and each of the three has a mean square of 1 there."""

    spline: Spline
    recombined: Floats

    @classmethod
    def of(cls, rows: Rows) -> "AgeShapes":
        spline = rows.spline
        columns, weights = spline.columns(rows.age), rows.events + 1e-3 * rows.events.mean() + 1e-12
        products = columns.T * (weights / weights.sum()) @ columns
        recombined = np.eye(len(products))
        for straight in range(min(2, len(products))):  # Gram–Schmidt, against the constant and then the slope
            overlap = recombined[:, straight] @ products @ recombined[:, straight:]
            recombined[:, straight + 1 :] -= np.outer(recombined[:, straight], overlap[1:] / overlap[0])
        parts = _parts(spline)
        sizes = np.bincount(parts, (recombined.T @ products @ recombined).diagonal())
        return cls(spline, recombined / np.sqrt(sizes[parts]))

    def at(self, age: Ints) -> Floats:
        return self.spline.columns(age) @ self.recombined


def _parts(spline: Spline) -> Ints:
    """For each column: 0 for the constant, 1 for the slope, 2 for curvature."""
    return np.minimum(np.arange(len(spline.penalised)), 2)


@dataclass(frozen=True, eq=False)
class _ByAge(Regression):
    """Each column is a contrast between levels times a shape over age."""

    products: Products

    def information(self, expected: Floats) -> Floats:
        if prod(self.products.shape) < _MANY_ENTRIES:
            return super().information(expected)
        return self.products.cross(expected, self.products)


@dataclass(frozen=True, eq=False)
class SmoothModel(Model):
    groupings: Sequence[Grouping]
    shapes: AgeShapes
    products: Products
    """The regression's columns."""
    dispersion: float
    converged: bool

    @cached_property
    def covariance(self) -> Floats:
        return design_covariance(self.solution, [self.sample], self.dispersion)

    @property
    def penalty(self) -> float:
        """In the units of the spline's own columns, as the baseline's is."""
        last = self.widths[0] - 1
        return float(self.solution.regression.penalised[last] / self.shapes.recombined[last, last] ** 2)

    def common(self, age: Ints) -> LogCurves:
        return self._curves(self.shapes.at(age)[None], slice(self.widths[0]))

    def terms(self, covariate: int, age: Ints) -> LogCurves:
        """Each g. Outside the ages of a level's first and last event, it stays as it is at those."""
        columns = []
        for level, contrasts in enumerate(level_contrasts(len(self.groupings[covariate].levels))):
            own = self.rows.age[(self.rows.level[:, covariate] == level) & (self.rows.events > 0)]
            held = np.clip(age, own[0], own[-1]) if len(own) else age
            columns.append(by_level(contrasts, self.shapes.at(held)))
        return self._curves(np.array(columns), self.place(covariate))


def fit_smooth(rows: Rows, groupings: Sequence[Grouping], dispersion: float) -> SmoothModel:
    """Without `dispersion`, REML would take the noise of weights and clusters for the shape of the curves."""
    shapes = AgeShapes.of(rows)
    parts, by_age, events = _parts(shapes.spline), shapes.at(rows.age), max(rows.events.sum(), 1)

    # Penalty 0 is on the curvature of f. Three follow for each covariate.
    contrasts, blocks, highest = (
        [np.ones((len(by_age), 1))],
        [np.where(parts == 2, 0, FREE)],
        [_STRAIGHT * events],
    )
    for number, grouping in enumerate(groupings):
        levels = len(grouping.levels)
        contrasts.append(level_contrasts(levels)[rows.level[:, number]])
        blocks.append(np.tile(len(highest) + parts, levels - 1))
        highest += [share * events / levels for share in _HIGHEST_PER_EVENT]

    block, products = np.concatenate(blocks), Products(rows.age, np.hstack(contrasts), by_age)
    # The tests of a single covariate need its columns written out, and few columns are quicker that way.
    written_out = len(groupings) == 1 or prod(products.shape) < _MANY_ENTRIES
    columns: Any = by_level(products.terms, by_age) if written_out else products
    regression = _ByAge(columns, (block != FREE).astype(float), rows.events, rows.exposure, products)
    bounds = np.minimum(dispersion * _LOWEST_PENALTY, highest), np.array(highest)
    first = np.minimum(dispersion * _FIRST_PENALTY, highest)
    chosen = choose_penalties(regression, block, first, bounds, dispersion)
    solution, widths = chosen or fit_with(regression, block, first), list(map(len, blocks))
    return SmoothModel(
        rows, solution, widths, groupings, shapes, products, dispersion, converged=chosen is not None
    )


def times_baseline(risks: LogCurves, model: SmoothModel, baseline: Model, age: Ints) -> LogCurves:
    """The levels' rates: the baseline × `risks`, those of the one covariate of `model` at `age`.

    They share every bump of the baseline, so their bands must share its error too.
    """
    covariance = covariance_of_fits(
        [baseline.solution, model.solution],
        [_given_levels(risks, model, baseline, age), model.sample],
        [1, model.dispersion],
    )
    curve = baseline.common(age)
    shared = curve.gradient.repeat(len(risks.value), axis=0)
    return LogCurves(curve.value + risks.value, np.dstack([shared, risks.gradient]), covariance)


def _given_levels(risks: LogCurves, model: SmoothModel, baseline: Model, age: Ints) -> Sample:
    """The baseline's residuals, less what the levels explain.

    A sample with many married women has a high baseline, but their risk relative to it is as much lower. So
    the chance mix of levels is no error of a level's rate.
    """
    rows, (design, residuals) = model.rows, baseline.sample
    baseline_row = np.searchsorted(baseline.rows.age, rows.age)
    risk = np.exp(risks.value[rows.level[:, 0], np.clip(rows.age - age[0], 0, len(age) - 1)])
    explained = rows.expected_by_psu(baseline.solution.rates[baseline_row] * (risk - 1))
    summing = sparse.eye_array(len(baseline.rows.age), format="csr")[baseline_row]
    return design, residuals - explained @ summing
