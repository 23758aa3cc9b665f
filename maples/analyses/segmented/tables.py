"""The tables of a fitted birth-interval model."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from maples.analyses.segmented.estimates import IntervalEstimates
from maples.analyses.segmented.glm import inverse_link
from maples.analyses.segmented.model import HORIZON, MONTHS
from maples.analyses.segmented.parameters import (
    CovariateEffect,
    FittedStratum,
    Intercept,
    IntervalParameter,
    Joinpoint,
    Slope,
)
from maples.analyses.segmented.risk_sets import BirthStratum
from maples.analyses.segmented.settings import IntervalTerm
from maples.analyses.segmented.terms import TermCoefficient, multiplier
from maples.estimation.inference import adjusted_pvalue

_Row = dict[str, object]
_Weights = dict[IntervalParameter, float]
_ESTIMATE = ("estimate", "se", "lower", "upper")
_CONTRAST = ("level", "reference")
COLUMNS = {
    "baseline": ("stratum", "cohort", "parameter", *_ESTIMATE, "status"),
    "trends": ("stratum", "parameter", *_ESTIMATE, "wald", "pvalue", "status"),
    "effects": ("stratum", "term", *_CONTRAST, *_ESTIMATE, "ratio", "pvalue", "pvalue_term"),
    "effects_by_time": ("stratum", "covariate", *_CONTRAST, "cohort", "month", "ratio", "lower", "upper"),
    "risk_sets": (
        *("stratum", "cohort", "month", "at_risk", "events"),
        *("hazard", "fitted_hazard", "cumulative", "fitted_cumulative"),
    ),
}


def interval_tables(
    strata: Sequence[BirthStratum],
    parts: Sequence[FittedStratum],
    estimates: IntervalEstimates | None,
    labels: Sequence[str],
) -> dict[str, pd.DataFrame]:
    """By name. `parts` are those of the `strata` that could be fitted, and `labels` are the cohorts'."""
    rows: dict[str, list[_Row]] = {name: [] for name in COLUMNS}
    if estimates:
        rows["effects"] += _effect_rows(estimates)
        for part in parts:
            rows["baseline"] += _baseline_rows(part, estimates, labels)
            rows["trends"] += _trend_rows(part, estimates)
            rows["effects_by_time"] += _effect_by_time_rows(part, estimates, labels)
    fitted = {part.stratum.name: part for part in parts}
    for stratum in strata:
        rows["risk_sets"] += _risk_set_rows(stratum, fitted.get(stratum.name), labels)
    return {name: pd.DataFrame(rows[name], columns=columns) for name, columns in COLUMNS.items()}


def _baseline_rows(
    part: FittedStratum, estimates: IntervalEstimates, labels: Sequence[str]
) -> Iterator[_Row]:
    count, scores = part.fit.joinpoints.shape[1], part.stratum.scores.tolist()
    slopes, joinpoints = (
        (f"slope{j + 1}" for j in range(count + 1)),
        (f"joinpoint{j + 1}" for j in range(count)),
    )
    names = ["intercept", *slopes, *joinpoints]
    for score, label in enumerate(labels):
        found: Iterable[_Row] = [{"status": "too_few_events"}] * len(names)
        if score in scores:
            found = _line_of_cohort(part, estimates, scores.index(score))
        for name, row in zip(names, found, strict=True):
            yield {"stratum": part.stratum.name, "cohort": label, "parameter": name, **row}


def _line_of_cohort(part: FittedStratum, estimates: IntervalEstimates, cohort: int) -> Iterator[_Row]:
    """The intercept, slopes and joinpoints of one of the model's cohorts."""
    name, score, months = part.stratum.name, part.stratum.scores[cohort], part.fit.joinpoints[cohort]
    cohort_effect = CovariateEffect(name, TermCoefficient(IntervalTerm("cohort"), "", ""))
    yield {**estimates.combine({Intercept(name): 1, cohort_effect: score}), "status": "ok"}

    # Each slope is the one before it plus a change, and each of these has a trend across cohorts.
    slope: _Weights = {}
    for index, begins in enumerate([0, *months]):
        slope |= {Slope(name, index, per_cohort=False): 1, Slope(name, index, per_cohort=True): score}
        yield (
            {"status": "not_estimable"} if begins == HORIZON else {**estimates.combine(slope), "status": "ok"}
        )

    for index, month in enumerate(months):
        if month == HORIZON:
            yield {"status": "not_estimable"}
        else:
            at_limit = month in part.stratum.model.limits(part.fit.joinpoints, cohort, index)
            found = estimates.combine({Joinpoint(name, score, index): 1})
            yield {**found, "status": "at_limit" if at_limit else "ok"}


def _trend_rows(part: FittedStratum, estimates: IntervalEstimates) -> Iterator[_Row]:
    """Each slope's change per cohort, where there are cohorts."""
    if len(part.stratum.scores) < 2:
        return
    trend: _Weights = {}
    for index in range(part.fit.joinpoints.shape[1] + 1):
        row: _Row = {"stratum": part.stratum.name, "parameter": f"slope{index + 1}"}
        trend[Slope(part.stratum.name, index, per_cohort=True)] = 1
        if all(parameter in estimates.place for parameter in trend):
            found = estimates.combine(trend)
            wald = (found["estimate"] / found["se"]) ** 2 if found["se"] else np.nan
            pvalue = adjusted_pvalue(wald, 1, estimates.degrees_of_freedom)
            yield {**row, **found, "wald": wald, "pvalue": pvalue, "status": "ok"}
        else:
            yield {**row, "status": "not_estimable"}


def _effects(estimates: IntervalEstimates) -> list[CovariateEffect]:
    return [parameter for parameter in estimates.place if isinstance(parameter, CovariateEffect)]


def _effect_rows(estimates: IntervalEstimates) -> Iterator[_Row]:
    effects = _effects(estimates)
    for effect in effects:
        coefficient, found = effect.coefficient, estimates.combine({effect: 1})
        same_term = [
            other
            for other in effects
            if other.stratum == effect.stratum and other.coefficient.term == coefficient.term
        ]
        yield {
            "stratum": effect.stratum,
            "term": str(coefficient.term),
            "level": coefficient.level,
            "reference": coefficient.reference,
            **found,
            "ratio": np.exp(found["estimate"]),
            "pvalue": estimates.test([effect]),
            "pvalue_term": estimates.test(same_term),
        }


def _effect_by_time_rows(
    part: FittedStratum, estimates: IntervalEstimates, labels: Sequence[str]
) -> Iterator[_Row]:
    """All terms of a covariate together, every third month, for each cohort if they differ by cohort."""
    stratum, model = part.stratum, part.stratum.model
    contrasts: dict[tuple[str, str, str], list[CovariateEffect]] = {}
    for effect in _effects(estimates):
        own = effect.coefficient
        if own.term.covariate != "cohort" and (effect.stratum == stratum.name or effect in part.shared):
            contrasts.setdefault((own.term.covariate, own.level, own.reference), []).append(effect)

    for contrast, effects in contrasts.items():
        cohorts = [("all", 0, model.month.max())]
        if any(effect.coefficient.term.by_cohort for effect in effects):
            cohorts = [
                (labels[score], score, model.month[model.cohort == i].max())
                for i, score in enumerate(stratum.scores)
            ]
        for label, score, last_month in cohorts:
            for month in range(0, last_month + 1, 3):
                years = np.array(month / 12)
                found = estimates.combine(
                    {effect: float(multiplier(effect.coefficient.term, years, score)) for effect in effects}
                )
                ratios = np.exp([found["estimate"], found["lower"], found["upper"]])
                cells = (stratum.name, *contrast, label, month, *ratios)
                yield dict(zip(COLUMNS["effects_by_time"], cells, strict=True))


def _risk_set_rows(
    stratum: BirthStratum, part: FittedStratum | None, labels: Sequence[str]
) -> Iterator[_Row]:
    """Raw and fitted hazards by cohort and month. Finer rows could tell single women apart."""
    model, data = stratum.model, stratum.model.data
    hazard = inverse_link(data.link, part.fit.point.eta)[0] if part else np.nan
    sums = model.by_month(np.column_stack([data.at_risk, data.events, data.at_risk * hazard]))
    for score, table in zip(stratum.scores, sums, strict=True):
        at_risk, events, expected = table[table[:, 0] > 0].T
        hazards = np.array([events, expected]) / at_risk
        cumulative = 1 - (1 - hazards).cumprod(axis=1)
        for month, *cells in zip(MONTHS, at_risk, events, *hazards, *cumulative, strict=False):
            yield dict(
                zip(COLUMNS["risk_sets"], (stratum.name, labels[score], int(month), *cells), strict=True)
            )
