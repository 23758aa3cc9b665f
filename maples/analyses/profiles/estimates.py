"""Decide on knots and levels, and fit all of a profile's models to the counts of one imputation."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.combinations import possible
from maples.analyses.profiles.levels import choose_grouping, events_by_interval
from maples.analyses.profiles.model import Evidence, Model, fit_model, regression_of
from maples.analyses.profiles.raw import Raw, raw_rates
from maples.analyses.profiles.rows import Grouping, Rows, model_rows
from maples.arrays import Floats, Ints
from maples.episodes.counts import Counts
from maples.estimation.pooling import Estimate
from maples.options import Options


@dataclass(frozen=True, eq=False)
class Plan:
    """What the first imputation decides for all."""

    options: Options
    ages: Ages
    age: Ints
    """Each age of the profile, the extrapolated ones included."""
    groupings: Sequence[Grouping]
    inseparable: Sequence[str]
    """Covariates left out of the joint model, since those before them leave nothing to estimate."""
    combinations: Sequence[tuple[int, ...]]

    @property
    def joint(self) -> bool:
        return self.options.model == "joint" and len(self.groupings) > 0


@dataclass(frozen=True, eq=False)
class Curves:
    """The baseline, or the levels of a covariate."""

    raw: Raw
    log_rates: list[Estimate]
    penalty: float
    edf: float


@dataclass(frozen=True, eq=False)
class Effects:
    events: Floats
    log_effects: Estimate
    evidence: Evidence


@dataclass(frozen=True, eq=False)
class Estimates:
    curves: dict[str, Curves] = field(default_factory=dict)
    effects: dict[str, Effects] = field(default_factory=dict)
    steps: dict[str, Evidence] = field(default_factory=dict)
    combinations: list[Estimate] = field(default_factory=list)


def make_plan(counts: Counts, baseline: Rows, options: Options) -> Plan:
    ages = Ages.of(baseline.age, baseline.events)
    groupings: list[Grouping] = []
    inseparable = []
    for factor in counts.factors:
        if grouping := choose_grouping(counts, options, factor, ages):
            if options.model == "joint" and not _separable(counts, options, [*groupings, grouping], ages):
                inseparable.append(factor.name)
            else:
                groupings.append(grouping)
    age = np.arange(ages.first, max(ages.last, options.extrapolate_to or 0) + 1)
    return Plan(options, ages, age, groupings, inseparable, possible(groupings, counts.factors))


def _separable(counts: Counts, options: Options, groupings: Sequence[Grouping], ages: Ages) -> bool:
    """Whether the cells with events determine every effect. If not, some would be arbitrary or infinite."""
    rows = model_rows(counts, options, groupings)
    if not rows.events.any():
        return False
    regression = regression_of(rows, groupings, ages)
    effects = sum(3 * len(grouping.levels) - 3 for grouping in groupings)
    columns = np.column_stack([np.ones(len(rows.age)), regression.columns[:, -effects:]])
    return bool(np.linalg.matrix_rank(columns[rows.events > 0]) == 1 + effects)


def estimate(counts: Counts, plan: Plan) -> Estimates:
    options, ages, age, groupings = plan.options, plan.ages, plan.age, plan.groupings
    found = Estimates()

    def curves(rows: Rows, model: Model, levels: list[dict[int, int]]) -> Curves:
        log_rates = [model.log_rate(age, level) for level in levels]
        raw = raw_rates(counts, rows, age, len(levels))
        return Curves(raw, log_rates, model.solution.penalty, model.solution.edf)

    rows = model_rows(counts, options)
    found.curves["baseline"] = curves(rows, fit_model(counts, rows, [], ages, options.smoothing), [{}])

    if plan.joint:
        # Every step is fitted to the same rows, those with all covariates known.
        joint_rows = model_rows(counts, options, groupings)
        for step, grouping in enumerate(groupings):
            model = fit_model(counts, joint_rows, groupings[: step + 1], ages, options.smoothing)
            found.steps[grouping.name] = model.evidence(step)
        found.combinations.extend(model.log_rate(age, dict(enumerate(each))) for each in plan.combinations)

    for number, grouping in enumerate(groupings):
        rows, levels = model_rows(counts, options, [grouping]), len(grouping.levels)
        at = number if plan.joint else 0
        if not plan.joint:
            model = fit_model(counts, rows, [grouping], ages, options.smoothing)
        found.curves[grouping.name] = curves(rows, model, [{at: level} for level in range(levels)])
        events = events_by_interval(joint_rows if plan.joint else rows, at, levels, ages)
        found.effects[grouping.name] = Effects(events, model.effects(at), model.evidence(at))
    return found
