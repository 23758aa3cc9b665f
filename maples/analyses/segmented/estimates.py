"""The parameters of both strata, with a covariance that follows the sample design."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from scipy import sparse

from maples.analyses.segmented.glm import information, inverse_link
from maples.analyses.segmented.parameters import FittedStratum, IntervalParameter
from maples.analyses.segmented.risk_sets import BirthStratum
from maples.arrays import Floats, Indices
from maples.episodes.spells import sums_by_psu
from maples.estimation.covariance import covariance_in_blocks, sandwich
from maples.estimation.inference import limits, wald_pvalue
from maples.survey.survey import Survey


class SumOfParameters(TypedDict):
    estimate: float
    se: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class IntervalEstimates:
    place: Mapping[IntervalParameter, int]
    """Where each parameter is in `values`."""
    values: Floats
    covariance: Floats
    degrees_of_freedom: int

    def combine(self, weights: Mapping[IntervalParameter, float]) -> SumOfParameters:
        """A weighted sum of parameters, with its 95% interval. Those not in the model count as zero."""
        at = [self.place[key] for key in weights if key in self.place]
        by = np.array([weight for key, weight in weights.items() if key in self.place])
        estimate = float(by @ self.values[at])
        variance = np.maximum(by @ self.covariance[np.ix_(at, at)] @ by, 0)
        # An effect that grows with time is 0 at the start by its form, and has no interval there.
        lower, upper = limits(estimate, variance or np.nan, self.degrees_of_freedom)
        return SumOfParameters(estimate=estimate, se=float(np.sqrt(variance)), lower=lower, upper=upper)

    def test(self, parameters: Sequence[IntervalParameter]) -> float:
        """The p-value of all these being zero."""
        at = [self.place[key] for key in parameters]
        return wald_pvalue(self.values[at], self.covariance[np.ix_(at, at)], self.degrees_of_freedom)


def estimate(parts: Sequence[FittedStratum], survey: Survey) -> IntervalEstimates:
    """Scores are summed by PSU, and so over a woman's two intervals."""
    parameters = [part.parameters() for part in parts]
    values = {key: each.value for found in parameters for key, each in found.items()}
    place = {key: i for i, key in enumerate(values)}

    total_information = np.zeros((len(place), len(place)))
    scores = []
    for part, found in zip(parts, parameters, strict=True):
        at = [place[key] for key in found]
        columns = np.column_stack([each.column for each in found.values()])
        total_information[np.ix_(at, at)] += information(columns, part.fit.point.weight)
        by_history = np.zeros((2 * len(columns), len(place)))
        by_history[:, at] = _history_scores(part, columns)
        scores.append((_histories_by_psu(part.stratum, survey), by_history))

    def scores_by_psu(wanted: Indices) -> Floats:
        return np.asarray(sum(histories @ by_history[:, wanted] for histories, by_history in scores))

    covariance = sandwich(total_information, covariance_in_blocks(survey.design, scores_by_psu, len(place)))
    if survey.design.psus == 1:  # it has no spread, and zero would pass for a standard error
        covariance[:] = np.nan
    freedom = survey.design.degrees_of_freedom
    return IntervalEstimates(place, np.array(list(values.values())), covariance, freedom)


def _histories_by_psu(stratum: BirthStratum, survey: Survey) -> sparse.csr_array:
    """Each PSU's weight of women with each history: ending at a row without a birth, or with one."""
    rows = len(stratum.model.month)
    psu = survey.persons["psu"].to_numpy()[stratum.intervals.person]
    history = stratum.last_row + rows * stratum.intervals.event
    return sums_by_psu(survey.design, psu, history, stratum.weight, 2 * rows)


def _history_scores(part: FittedStratum, columns: Floats) -> Floats:
    """The score of one woman with each history, so that no table of person-months is needed.

    Each month at risk adds −h·f·x, and a birth adds f·x, for the hazard h and the link's factor f.
    """
    model = part.stratum.model
    hazard, _, factor = inverse_link(model.data.link, part.fit.point.eta)
    each_month = columns * (hazard * factor)[:, None]
    before_row = np.vstack([np.zeros(columns.shape[1]), each_month.cumsum(axis=0)])
    first_row_of_group = np.arange(len(hazard)) + 1 - model.month
    all_months = before_row[1:] - before_row[first_row_of_group]
    return np.vstack([-all_months, columns * factor[:, None] - all_months])
