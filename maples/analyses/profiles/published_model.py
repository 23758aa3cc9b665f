"""The published model: a spline of age, and level effects that sum to zero in each of three age intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space

from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.model import Model
from maples.arrays import Floats, Ints
from maples.estimation.linearised import LogCurves
from maples.estimation.penalty import choose_penalty
from maples.estimation.poisson import Regression
from maples.estimation.pooling import Contrasts
from maples.estimation.pygam_fit import fit_by_pygam
from maples.estimation.rows import Grouping, Rows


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
    solution = fit_by_pygam(choose_penalty(regression_of(rows, groupings, ages), smoothing))
    widths = [len(rows.spline.penalised), *(_contrasts(each).shape[-1] for each in groupings)]
    return IntervalModel(rows, solution, widths, groupings, ages)


def regression_of(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> Regression:
    spline = rows.spline
    columns = np.hstack([spline.columns(rows.age), *_effect_columns(rows, groupings, ages)])
    penalised = np.pad(spline.penalised, (0, columns.shape[1] - len(spline.penalised)))
    return Regression(columns, penalised, rows.events, rows.exposure)


def separable(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> bool:
    """Whether the cells with events determine every effect. If not, some would be arbitrary or infinite."""
    columns = np.column_stack([np.ones(len(rows.age)), *_effect_columns(rows, groupings, ages)])
    return bool(rows.events.any() and np.linalg.matrix_rank(columns[rows.events > 0]) == columns.shape[1])


def _effect_columns(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> list[Floats]:
    interval = ages.interval(rows.age)
    return [_contrasts(grouping)[rows.level[:, at], interval] for at, grouping in enumerate(groupings)]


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
