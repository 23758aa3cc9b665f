"""The published model: a spline of age, and level effects that sum to zero in each of three age intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag, null_space

from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.model import Model
from maples.arrays import Floats, Ints
from maples.estimation.additive import Additive, AdditiveRegression
from maples.estimation.linearised import LogCurves
from maples.estimation.penalty import choose_penalty
from maples.estimation.poisson import Regression
from maples.estimation.pooling import Contrasts
from maples.estimation.pygam_fit import fit_by_pygam
from maples.estimation.rows import Grouping, Rows, distinct

_MANY_ENTRIES = 1_000_000
"""Rows × effects. The columns of a larger joint model are written out only for its final fit."""


@dataclass(frozen=True, eq=False)
class IntervalModel(Model):
    groupings: Sequence[Grouping]
    ages: Ages

    @property
    def penalty(self) -> float:
        return self.solution.penalty

    def common(self, age: Ints) -> LogCurves:
        return self._curves(self.rows.spline.columns(age)[None], slice(self.widths[0]))

    def effects(self, covariate: int) -> LogCurves:
        """Log effects, as levels × intervals."""
        return self._curves(_contrasts(self.groupings[covariate]), self.place(covariate))

    def terms(self, covariate: int, age: Ints) -> LogCurves:
        """The log of each level's three effects, blended over age."""
        effects = self.effects(covariate)
        parts = self.ages.blend(age) * np.exp(effects.value)[:, None, :]
        blended = parts.sum(axis=-1)
        return replace(effects, value=np.log(blended), gradient=parts / blended[..., None] @ effects.gradient)

    def contrasts(self, covariate: int) -> Contrasts:
        place = self.place(covariate)
        return Contrasts(self.solution.coefficients[place], self.covariance[place, place])


def fit_intervals(rows: Rows, groupings: Sequence[Grouping], ages: Ages, smoothing: str) -> IntervalModel:
    """`groupings` are the first covariates of `rows`, or all of them. Without any, this is the baseline."""
    searched = choose_penalty(regression_of(rows, groupings, ages), smoothing)
    if isinstance(searched.regression, AdditiveRegression):
        final = fit_by_pygam(
            _written_out(rows, groupings, ages).state(searched.coefficients, searched.penalty)
        )
        solution = searched.regression.state(final.coefficients, final.penalty)
        solution = replace(solution, fitted_by=final.fitted_by)
    else:
        solution = fit_by_pygam(searched)
    widths = [len(rows.spline.penalised), *(_contrasts(each).shape[-1] for each in groupings)]
    return IntervalModel(rows, solution, widths, groupings, ages)


def regression_of(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> Regression:
    spline, effects = rows.spline, 3 * sum(len(each.levels) for each in groupings)
    if len(groupings) > 1 and len(rows.age) * effects > _MANY_ENTRIES:
        additive = _additive(rows, groupings, ages)
        penalised = np.pad(spline.penalised, (0, additive.contrasts.shape[1]))
        return AdditiveRegression(additive, penalised, rows.events, rows.exposure)
    return _written_out(rows, groupings, ages)


def _written_out(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> Regression:
    spline = rows.spline
    columns = np.hstack([spline.columns(rows.age), *_effect_columns(rows.age, rows.level, groupings, ages)])
    penalised = np.pad(spline.penalised, (0, columns.shape[1] - len(spline.penalised)))
    return Regression(columns, penalised, rows.events, rows.exposure)


def separable(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> bool:
    """Whether the cells with events determine every effect. If not, some would be arbitrary or infinite."""
    with_events = rows.events > 0
    effects = _effect_columns(rows.age[with_events], rows.level[with_events], groupings, ages)
    columns = np.column_stack([np.ones(with_events.sum()), *effects])
    return bool(with_events.any() and np.linalg.matrix_rank(columns) == columns.shape[1])


def _effect_columns(age: Ints, level: Ints, groupings: Sequence[Grouping], ages: Ages) -> list[Floats]:
    interval = ages.interval(age)
    return [_contrasts(grouping)[level[:, at], interval] for at, grouping in enumerate(groupings)]


def _additive(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> Additive:
    """The spline's columns and `_effect_columns`. There is an effect for each level in each interval."""
    interval, level = ages.interval(rows.age), rows.level[:, : len(groupings)]
    example, group = distinct(np.column_stack([interval, level]))
    effects = [
        sparse.eye_array(3 * len(each.levels), format="csr")[3 * level[example, at] + interval[example]]
        for at, each in enumerate(groupings)
    ]
    contrasts = block_diag(*(np.vstack(list(_contrasts(each))) for each in groupings))
    age, place = np.unique(rows.age, return_inverse=True)
    return Additive(place, rows.spline.columns(age), group, sparse.hstack(effects, format="csr"), contrasts)


def _contrasts(grouping: Grouping) -> Floats:
    """Levels × intervals × coefficients: each effect in terms of the free ones."""
    levels = len(grouping.levels)
    last_is_minus_the_rest = np.vstack([np.eye(levels - 1), -np.ones(levels - 1)])
    contrasts = np.einsum("lc,ij->lijc", last_is_minus_the_rest, np.eye(3)).reshape(levels, 3, -1)
    if grouping.borrowed:
        must_vanish = [
            contrasts[level, own] - contrasts[level, other] for level, own, other in grouping.borrowed
        ]
        contrasts = contrasts @ null_space(np.array(must_vanish))
    return np.asarray(contrasts)
