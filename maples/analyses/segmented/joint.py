"""Both strata as one fit: the coefficient that they share, and standard errors that follow the design."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy import sparse, special

from maples.analyses.segmented.descent import descend, refine
from maples.analyses.segmented.glm import independent, information, inverse_link
from maples.analyses.segmented.model import HORIZON, BrokenLine
from maples.analyses.segmented.risk_sets import BirthStratum
from maples.analyses.segmented.settings import IntervalTerm
from maples.arrays import Floats
from maples.survey.survey import Survey

BOTH = "both"
_YEAR = IntervalTerm("year")
_CELLS_AT_ONCE = 10_000_000


@dataclass(frozen=True, eq=False)
class FittedStratum:
    stratum: BirthStratum
    fit: BrokenLine
    """In a model without the `shared` columns, which are in its offset."""
    shared: Mapping[Hashable, tuple[float, Floats]]
    """The coefficient and column of each parameter that the other stratum has too."""

    def parameters(self) -> dict[Hashable, tuple[float, Floats]]:
        """Each parameter's estimate, and the derivative of the linear predictor by it.

        The keys are (stratum, "intercept"), (stratum, effect), (stratum, "joinpoint", score, index) and
        (stratum, "slope", j, power): b for j = 0, else d_j; power 1 is the change per cohort.
        """
        name, model, fit = self.stratum.name, self.stratum.model, self.fit
        count, width = fit.joinpoints.shape[1], model.trend.shape[1]
        slopes = [(name, "slope", j, power) for j in range(count + 1) for power in range(width)]
        effects = [(name, effect) for effect in self.stratum.effects]
        keys = [(name, "intercept"), *slopes[:width], *effects, *slopes[width:]]
        # A change of slope that one cohort alone has can have no trend.
        kept = np.flatnonzero(independent(fit.columns))
        values, _ = model.data.fit(fit.columns[:, kept], model.offset, fit.point)
        found: dict[Hashable, tuple[float, Floats]] = {
            keys[i]: (value, fit.columns[:, i]) for i, value in zip(kept, values, strict=True)
        }
        present = np.argwhere(fit.joinpoints < HORIZON)
        for (cohort, index), column in zip(present, model.muggeo_columns(fit).T, strict=True):
            key = (name, "joinpoint", self.stratum.scores[cohort], index)
            found[key] = (fit.joinpoints[cohort, index] / 12, column * 12)
        return found | dict(self.shared)


def share_year(parts: Sequence[FittedStratum]) -> list[FittedStratum] | None:
    """Refit strata that each have a coefficient of `year` with one for both; None if that fails."""
    effects = [next((e for e in part.stratum.effects if e.term == _YEAR), None) for part in parts]
    if len(parts) < 2 or None in effects:
        return list(parts)
    key, tied, own = (BOTH, effects[0]), [], []
    for part in parts:
        stratum, model = part.stratum, part.stratum.model
        at = model.fixed.shape[1] - len(stratum.effects) + stratum.effects.index(effects[0])
        own.append(part.fit.coefficients[at])
        model_without = replace(model, fixed=np.delete(model.fixed, at, axis=1))
        stratum = replace(
            stratum, model=model_without, effects=tuple(e for e in stratum.effects if e.term != _YEAR)
        )
        tied.append(FittedStratum(stratum, part.fit, {key: (0.0, model.fixed[:, at])}))

    # Newton's method on the profile likelihood of the one coefficient.
    value = float(np.mean(own))
    for turn in range(50):
        score = precision = 0.0
        for i, part in enumerate(tied):
            year = part.shared[key][1]
            model = replace(part.stratum.model, offset=value * year)
            fit = refine(model, model.fit(part.fit.joinpoints, part.fit.point))
            fit = descend(model, fit, keep_absent=True) if turn < 3 else fit
            tied[i] = FittedStratum(replace(part.stratum, model=model), fit, {key: (value, year)})
            columns = np.column_stack([fit.columns, model.muggeo_columns(fit), year])
            score += float(fit.point.score @ year)
            precision += 1 / np.linalg.inv(information(columns, fit.point.weight))[-1, -1]
        if score**2 / precision < 1e-5:
            return tied
        value += score / precision / (1 + turn // 10)
    return None


@dataclass(frozen=True, eq=False)
class IntervalEstimates:
    place: Mapping[Hashable, int]
    """Where each parameter, named as in `FittedStratum.parameters`, is in `values`."""
    values: Floats
    covariance: Floats
    degrees_of_freedom: int

    def combine(self, weights: Mapping[Hashable, float]) -> dict[str, float]:
        """A weighted sum of parameters, with its 95% interval. Those not in the model count as zero."""
        at = [self.place[key] for key in weights if key in self.place]
        by = np.array([weight for key, weight in weights.items() if key in self.place])
        estimate = float(by @ self.values[at])
        se = float(np.sqrt(np.maximum(by @ self.covariance[np.ix_(at, at)] @ by, 0)))
        margin = special.stdtrit(self.degrees_of_freedom, 0.975) * se
        return {"estimate": estimate, "se": se, "lower": estimate - margin, "upper": estimate + margin}

    def pvalue(self, wald: float, size: int = 1) -> float:
        """Of a Wald statistic for `size` parameters, adjusted for the design's degrees of freedom."""
        left = self.degrees_of_freedom - size + 1
        if left < 1:
            return np.nan
        return float(special.fdtrc(size, left, wald * left / (self.degrees_of_freedom * size)))

    def test(self, keys: Sequence[Hashable]) -> float:
        """The p-value of all these parameters being zero."""
        at = [self.place[key] for key in keys]
        covariance = self.covariance[np.ix_(at, at)]
        if not np.isfinite(covariance).all() or np.linalg.matrix_rank(covariance) < len(at):
            return np.nan
        return self.pvalue(float(self.values[at] @ np.linalg.solve(covariance, self.values[at])), len(at))


def estimate(parts: Sequence[FittedStratum], survey: Survey) -> IntervalEstimates:
    """The sandwich covariance. Scores are summed by PSU, and so over a woman's two intervals."""
    parameters = [part.parameters() for part in parts]
    values = {key: value for found in parameters for key, (value, _) in found.items()}
    place = {key: i for i, key in enumerate(values)}
    bread = np.zeros((len(place), len(place)))
    scores = []
    for part, found in zip(parts, parameters, strict=True):
        at = np.array([place[key] for key in found])
        columns = np.column_stack([column for _, column in found.values()])
        bread[np.ix_(at, at)] += information(columns, part.fit.point.weight)
        scores.append((at, _histories_by_psu(part.stratum, survey), _history_scores(part, columns)))

    def totals(wanted: np.ndarray) -> Floats:
        sums = np.zeros((survey.design.psus, len(wanted)))
        for at, histories, score in scores:
            for i in np.flatnonzero(np.isin(wanted, at)):
                sums[:, i] += histories @ score[:, np.argmax(at == wanted[i])]
        return sums

    # Where each of a million persons is a PSU, only two blocks of parameters fit in memory at a time.
    blocks = np.array_split(np.arange(len(place)), 2 + 2 * len(place) * survey.design.psus // _CELLS_AT_ONCE)
    meat = np.zeros_like(bread)
    for wanted in map(np.concatenate, combinations(blocks, 2)):
        meat[np.ix_(wanted, wanted)] = survey.design.covariance(totals(wanted))
    inverse = np.linalg.inv(bread)
    # A single PSU has no spread, and zero would pass for a standard error.
    covariance = inverse @ meat @ inverse * (1 if survey.design.psus > 1 else np.nan)
    return IntervalEstimates(
        place, np.array(list(values.values())), covariance, survey.design.degrees_of_freedom
    )


def _histories_by_psu(stratum: BirthStratum, survey: Survey) -> sparse.csr_array:
    """Each PSU's weight of women with each history: ending at a row without a birth, or with one."""
    rows = len(stratum.model.month)
    psu = survey.persons["psu"].to_numpy()[stratum.intervals.person]
    history = stratum.last_row + rows * stratum.intervals.event
    return sparse.csr_array((stratum.weight, (psu, history)), (survey.design.psus, 2 * rows))


def _history_scores(part: FittedStratum, columns: Floats) -> Floats:
    """The score of one woman with each history, so that no table of person-months is needed."""
    model = part.stratum.model
    hazard, _, factor = inverse_link(model.data.link, part.fit.point.eta)
    running = np.vstack([np.zeros(columns.shape[1]), (columns * (hazard * factor)[:, None]).cumsum(axis=0)])
    expected = running[1:] - running[np.arange(len(hazard)) + 1 - model.month]
    return np.vstack([-expected, columns * factor[:, None] - expected])
