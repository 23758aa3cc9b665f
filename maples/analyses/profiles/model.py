"""One Poisson GAM: a spline of age, and for each covariate effects that sum to zero in each interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.gam import final_fit
from maples.analyses.profiles.rows import Grouping, Rows
from maples.arrays import Floats, Ints
from maples.episodes.counts import Counts
from maples.estimation.covariance import design_covariance
from maples.estimation.penalty import choose_penalty
from maples.estimation.poisson import Regression, Solution
from maples.estimation.pooling import Contrasts, DevianceDrop, Estimate
from maples.estimation.spline import Spline, thin_plate


class Evidence(NamedTuple):
    """That a covariate matters."""

    effects: Contrasts
    deviance: DevianceDrop


def _contrasts(levels: int) -> Floats:
    """Levels × intervals × coefficients: each effect in terms of the 3 × (levels − 1) free ones."""
    within = np.vstack([np.eye(levels - 1), -np.ones(levels - 1)])
    return np.asarray(np.einsum("lc,ij->lijc", within, np.eye(3)).reshape(levels, 3, -1))


def regression_of(rows: Rows, groupings: Sequence[Grouping], ages: Ages) -> Regression:
    """`groupings` are the first covariates of `rows`, or all of them."""
    spline, interval = thin_plate(rows.age), ages.interval(rows.age)
    effects = [_contrasts(len(g.levels))[rows.level[:, at], interval] for at, g in enumerate(groupings)]
    columns = np.hstack([spline.columns(rows.age), *effects])
    penalised = np.pad(spline.penalised, (0, columns.shape[1] - len(spline.penalised)))
    return Regression(columns, penalised, rows.events, rows.exposure)


@dataclass(frozen=True, eq=False)
class Model:
    groupings: Sequence[Grouping]
    ages: Ages
    spline: Spline
    solution: Solution
    covariance: Floats
    """Design-based."""

    @cached_property
    def _places(self) -> list[slice]:
        ends = np.cumsum([len(self.spline.penalised), *(3 * len(g.levels) - 3 for g in self.groupings)])
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    def effects(self, covariate: int) -> Estimate:
        """Log effects, as levels × intervals."""
        place = self._places[covariate + 1]
        contrasts = _contrasts(len(self.groupings[covariate].levels))
        variance = (contrasts @ self.covariance[place, place] * contrasts).sum(axis=-1)
        return Estimate(contrasts @ self.solution.coefficients[place], variance)

    def log_rate(self, age: Ints, levels: dict[int, int]) -> Estimate:
        """With the blended effects of `levels`, by covariate; the variance is by the delta method."""
        coefficients, smooth = self.solution.coefficients, self._places[0]
        gradient = np.zeros((len(age), len(coefficients)))
        gradient[:, smooth] = self.spline.columns(age)
        value = gradient @ coefficients
        for covariate, level in levels.items():
            place = self._places[covariate + 1]
            contrasts = _contrasts(len(self.groupings[covariate].levels))[level]
            parts = self.ages.blend(age) * np.exp(contrasts @ coefficients[place])
            value = value + np.log(parts.sum(axis=1))
            gradient[:, place] = parts / parts.sum(axis=1, keepdims=True) @ contrasts
        return Estimate(value, (gradient @ self.covariance * gradient).sum(axis=1))

    def evidence(self, covariate: int) -> Evidence:
        """A covariate's effects, and the loss of fit without them at the same penalty."""
        full, place = self.solution, self._places[covariate + 1]
        whole = full.regression
        columns, penalised = np.delete(whole.columns, place, axis=1), np.delete(whole.penalised, place)
        without = Regression(columns, penalised, whole.events, whole.exposure).solve(full.penalty)
        return Evidence(
            Contrasts(full.coefficients[place], self.covariance[place, place]),
            DevianceDrop(without.deviance - full.deviance, full.edf - without.edf),
        )


def fit_model(counts: Counts, rows: Rows, groupings: Sequence[Grouping], ages: Ages, smoothing: str) -> Model:
    regression = regression_of(rows, groupings, ages)
    solution = final_fit(regression, choose_penalty(regression, smoothing))
    covariance = design_covariance(solution, [(counts.design, rows.residuals(counts, solution.rates))])
    return Model(groupings, ages, thin_plate(rows.age), solution, covariance)
