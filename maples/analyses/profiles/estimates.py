"""Fit all of a profile's models to the counts of one imputation."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from maples.analyses.profiles.levels import events_by_interval
from maples.analyses.profiles.model import Model, smooth_differences
from maples.analyses.profiles.plan import FitPlan
from maples.analyses.profiles.published_model import IntervalModel, fit_intervals, regression_of
from maples.analyses.profiles.raking import raked
from maples.analyses.profiles.raw import Raw, raw_rates
from maples.analyses.profiles.reach import PUBLISHED, nearest_sound
from maples.analyses.profiles.record import Smoothness
from maples.analyses.profiles.smooth_model import SmoothModel, fit_smooth, times_baseline
from maples.arrays import Floats, Ints
from maples.estimation.linearised import LogCurves, stacked
from maples.estimation.poisson import Solution
from maples.estimation.pooling import Contrasts, DevianceDrop, Estimate
from maples.estimation.rows import Grouping, Rows, model_rows
from maples.estimation.score_test import Scores

_CONSTANT, _SLOPE, _BEND = 0, 1, 2
"""Degrees of the polynomials in which the score tests look for differences between levels."""
_LITTLE_UNKNOWN = 0.05
"""A share of events and exposure. Up to it, a covariate's model and the baseline see much the same sample."""


class Evidence(NamedTuple):
    """That a covariate matters."""

    design_based: Contrasts | Scores
    deviance: DevianceDrop


@dataclass(frozen=True, eq=False)
class LevelRates:
    """The baseline, or the levels of a covariate."""

    raw: Raw
    log_rates: LogCurves
    smoothness: Smoothness


@dataclass(frozen=True, eq=False)
class Effects:
    """Of a covariate. The tables are levels × intervals."""

    events: Floats
    log_effects: Estimate
    evidence: Evidence
    misfit: Scores | None = None
    """Of the three intervals."""


@dataclass(eq=False)
class Estimates:
    baseline_model: Model
    rates: dict[str, LevelRates] = field(default_factory=dict)
    """Under `baseline`, and under each covariate's name."""
    effects: dict[str, Effects] = field(default_factory=dict)
    steps: dict[str, Evidence] = field(default_factory=dict)
    combined: LogCurves | None = None
    """Of one model with all covariates: their common curve, and then the term of each level of each."""
    fitted_by: list[str] = field(default_factory=list)
    """For each model of the published method behind these rates: `pygam` or `newton`."""
    unconverged: list[tuple[str, ...]] = field(default_factory=list)
    """The covariates of each smooth model whose penalties did not settle."""
    often_unknown: dict[str, float] = field(default_factory=dict)
    """The covariates that are unknown for more than `_LITTLE_UNKNOWN`, with that share."""
    adrift: set[int] = field(default_factory=set)
    """The places of the ages at which some model's curve parts from the baseline, and is held to it."""

    @property
    def baseline(self) -> Floats:
        return np.asarray(self.rates["baseline"].log_rates.value[0])


def estimate(rows: Rows, plans: Sequence[FitPlan]) -> list[Estimates]:
    """For each of `plans`, which differ in their model and share the baseline. `rows` are the baseline's."""
    age, ages, options = plans[0].age, plans[0].ages, plans[0].options
    model = fit_intervals(rows, [], ages, options.smoothing)
    baseline = LevelRates(raw_rates(rows, age), model.common(age), _smoothness(model))
    each_found = [
        Estimates(model, {"baseline": baseline}, fitted_by=[model.solution.fitted_by]) for _ in plans
    ]
    for found, plan in zip(each_found, plans, strict=True):
        if plan.groupings:
            add = {"separate": _add_separate, "joint": _add_joint, "smooth": _add_smooth}[plan.options.model]
            add(found, rows, plan)
    return each_found


def _add_separate(found: Estimates, baseline: Rows, plan: FitPlan) -> None:
    for grouping in plan.groupings:
        rows = model_rows(baseline.counts, plan.options, [grouping])
        model = fit_intervals(rows, [grouping], plan.ages, plan.options.smoothing)
        _add_intervals(found, model, 0, rows, plan)
        found.fitted_by.append(model.solution.fitted_by)


def _add_joint(found: Estimates, baseline: Rows, plan: FitPlan) -> None:
    # Every step is fitted to the same people, those with all covariates known.
    rows = model_rows(baseline.counts, plan.options, plan.groupings)
    for step, grouping in enumerate(plan.groupings):
        so_far = plan.groupings[: step + 1]
        model = fit_intervals(rows.by_first(len(so_far)), so_far, plan.ages, plan.options.smoothing)
        found.steps[grouping.name] = Evidence(model.contrasts(step), _drop(model, model.without(step)))
    for number, grouping in enumerate(plan.groupings):
        own_rows = model_rows(baseline.counts, plan.options, [grouping])
        _add_intervals(found, model, number, own_rows, plan)
    _add_combined(found, model, plan)
    found.fitted_by.append(model.solution.fitted_by)


def _add_intervals(
    found: Estimates, model: IntervalModel, number: int, own_rows: Rows, plan: FitPlan
) -> None:
    """`own_rows` have this one of the model's covariates alone."""
    grouping = model.groupings[number]
    levels = len(grouping.levels)
    common = _common(found, model, plan)
    log_rates = _held(common + model.terms(number, plan.age), found, _source(common, found, model.rows, plan))
    if (share := _share_unknown(own_rows, found)) > _LITTLE_UNKNOWN:
        found.often_unknown[grouping.name] = share
    elif not (plan.joint or grouping.ordered):
        # At the ages that only one survey reaches, its rate is the baseline.
        alone = plan.reached[grouping.name].sum(axis=0) == 1
        log_rates = replace(log_rates, value=np.where(alone, found.baseline, log_rates.value))
        found.adrift.update(np.flatnonzero(alone).tolist())
    found.rates[grouping.name] = LevelRates(
        raw_rates(own_rows, plan.age, levels), log_rates, _smoothness(model)
    )
    found.effects[grouping.name] = Effects(
        events_by_interval(model.rows, number, levels, plan.ages),
        model.effects(number).estimate,
        Evidence(model.contrasts(number), _drop(model, model.without(number))),
        smooth_differences(model.rows, number, levels, model.solution, model.sample, (_SLOPE, _BEND)),
    )


def _share_unknown(known: Rows, found: Estimates) -> float:
    """Of the events or of the exposure, whichever is larger."""
    everyone = found.baseline_model.rows
    return float(
        1 - min(known.events.sum() / everyone.events.sum(), known.exposure.sum() / everyone.exposure.sum())
    )


def _common(found: Estimates, model: Model, plan: FitPlan) -> LogCurves:
    """The curve that a model's levels share.

    The published relative risk holds its ratio to the baseline. Where many levels are unknown, the two are
    fitted to different people, with different penalties, and at thin ages chance makes that ratio 0.5 for
    every level. So there the curve is set against one without levels, of the same rows and penalty, and takes
    its age pattern from the baseline. One factor keeps the overall rate of those whose levels are known.
    """
    curve, rows = model.common(plan.age), model.rows
    if isinstance(model, SmoothModel) or _share_unknown(rows, found) <= _LITTLE_UNKNOWN:
        return curve
    alike = regression_of(rows, [], plan.ages).solve(model.penalty)
    without_levels = rows.spline.columns(plan.age) @ alike.coefficients
    at_baseline = rows.exposure @ np.exp(found.baseline_model.common(rows.age).value[0])
    overall = np.log(alike.expected.sum() / at_baseline)
    return replace(curve, value=curve.value - without_levels + found.baseline + overall)


def _add_smooth(found: Estimates, baseline: Rows, plan: FitPlan) -> None:
    def fitted(rows: Rows, groupings: Sequence[Grouping], dispersion: float) -> SmoothModel:
        model = fit_smooth(rows, groupings, dispersion)
        if not model.converged:
            found.unconverged.append(tuple(grouping.name for grouping in groupings))
        return model

    dispersions = []
    for grouping in plan.groupings:
        rows = model_rows(baseline.counts, plan.options, [grouping])
        raw = raw_rates(rows, plan.age, len(grouping.levels))
        dispersions.append(raw.dispersion)
        _add_smooth_levels(found, fitted(rows, [grouping], raw.dispersion), grouping, raw, plan)
    if len(plan.groupings) > 1:
        rows = model_rows(baseline.counts, plan.options, plan.groupings)
        if rows.events.any():
            _add_combined(found, fitted(rows, plan.groupings, min(dispersions)), plan)


def _add_smooth_levels(
    found: Estimates, model: SmoothModel, grouping: Grouping, raw: Raw, plan: FitPlan
) -> None:
    rows, levels = model.rows, len(grouping.levels)

    # At each age one factor scales the levels' rates, so that their mean is the baseline.
    nearest = _nearest_with_events(rows, plan)
    risks = model.terms(0, plan.age).relative_to_mean(raw.smoothed_exposure).at(nearest)
    log_rates = times_baseline(risks, model, found.baseline_model, plan.age)
    found.rates[grouping.name] = LevelRates(raw, log_rates, _smoothness(model))

    alike = model.without(0)
    differences = smooth_differences(
        rows, 0, levels, alike, rows.sample(alike.rates), (_CONSTANT, _SLOPE, _BEND)
    )
    found.effects[grouping.name] = Effects(
        events_by_interval(rows, 0, levels, plan.ages),
        _interval_ratios(risks, raw.exposure * np.exp(found.baseline), plan),
        Evidence(differences, _drop(model, alike)),
    )


def _interval_ratios(risks: LogCurves, at_baseline: Floats, plan: FitPlan) -> Estimate:
    """By interval, a level's fitted events ÷ `at_baseline`, which it would have at the baseline's rates."""
    intervals = np.eye(3)[plan.ages.interval(plan.age)]
    fitted = at_baseline * np.exp(risks.value)
    with np.errstate(divide="ignore", invalid="ignore"):  # a level that was not observed in an interval
        value = np.log((fitted @ intervals) / (at_baseline @ intervals))
        gradient = intervals.T @ (fitted[..., None] * risks.gradient) / (fitted @ intervals)[..., None]
    return replace(risks, value=value, gradient=gradient).estimate


def _add_combined(found: Estimates, model: Model, plan: FitPlan) -> None:
    nearest = model.rows.nearest_with_events(plan.age)
    terms = [model.terms(number, nearest) for number in range(len(plan.groupings))]
    common = _common(found, model, plan)
    curves = stacked([_held(common, found, _source(common, found, model.rows, plan)), *terms])
    found.combined = raked(curves, model, plan.ages, nearest) if isinstance(model, SmoothModel) else curves


def _source(common: LogCurves, found: Estimates, rows: Rows, plan: FitPlan) -> Ints:
    """For each age, the place of the one whose ratio to the baseline it takes."""
    nearest = _nearest_with_events(rows, plan)
    built_in = all(each.name in (*PUBLISHED, "PERIOD", "COHORT") for each in plan.groupings)
    if built_in and not rows.counts.about.get("pooled"):  # there the published rule stands
        return nearest
    ratio = (common.value[0] - found.baseline)[nearest]
    sound = nearest_sound(ratio, found.rates["baseline"].raw.cases[0])
    found.adrift.update(np.flatnonzero(sound != np.arange(len(sound))).tolist())
    return nearest[sound]


def _held(curves: LogCurves, found: Estimates, nearest: Ints) -> LogCurves:
    """Away from the events, the ratio of two splines is arbitrary. There each curve keeps the ratio to the
    baseline that it has at the `nearest` age with events."""
    return replace(curves, value=curves.value[:, nearest] + (found.baseline - found.baseline[nearest]))


def _nearest_with_events(rows: Rows, plan: FitPlan) -> Ints:
    """As places in the plan's ages."""
    return np.asarray(np.clip(rows.nearest_with_events(plan.age), plan.age[0], plan.age[-1]) - plan.age[0])


def _drop(model: Model, without: Solution) -> DevianceDrop:
    return DevianceDrop(without.deviance - model.solution.deviance, model.solution.edf - without.edf)


def _smoothness(model: Model) -> Smoothness:
    return {"penalty": model.penalty, "edf": model.solution.edf, "fitted_by": model.solution.fitted_by}
