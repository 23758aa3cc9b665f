"""Knots, levels and combinations: what the first imputation decides for all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.combinations import possible
from maples.analyses.profiles.flattening import Tails, choose_tails
from maples.analyses.profiles.levels import Shortfall, check_levels, choose_grouping, shortfall
from maples.analyses.profiles.published_model import separable
from maples.analyses.profiles.reach import ages_reached
from maples.arrays import Flags, Ints
from maples.estimation.rows import Grouping, Rows, model_rows
from maples.options import Options
from maples.survey.listed import SURVEY


@dataclass(frozen=True, eq=False)
class FitPlan:
    options: Options
    ages: Ages
    age: Ints
    """Each age of the profile, the extrapolated ones included."""
    tails: Tails
    groupings: Sequence[Grouping]
    dropped: Mapping[str, Shortfall]
    """Covariates that the survey gives, but of which no coding passes."""
    inseparable: Sequence[str]
    """Covariates left out of the joint model, since those before them leave nothing to estimate."""
    combinations: Sequence[tuple[int, ...]]
    """Each as places in the groupings' levels."""
    calendar: Rows
    """The ages at which each period and cohort, or each pair of them, was observed in each survey."""
    reached: Mapping[str, Flags]
    """For each covariate, levels × ages: where a level has a rate."""

    @property
    def joint(self) -> bool:
        return self.options.model == "joint" and len(self.groupings) > 0

    @cached_property
    def places(self) -> Ints:
        """`combinations`, as combinations × covariates."""
        return np.array(self.combinations, np.int64).reshape(len(self.combinations), len(self.groupings))

    @cached_property
    def observed(self) -> Flags:
        """Combinations × ages: where each has a rate."""
        observed = np.ones((len(self.combinations), len(self.age)), dtype=bool)
        for grouping, levels in zip(self.groupings, self.places.T, strict=True):
            observed &= self.reached[grouping.name][levels]
        if dated := _in_the_calendar(self.groupings):
            seen = np.zeros([*(len(each.levels) for each in dated.values()), len(self.age)], dtype=bool)
            seen[(*self.calendar.level.T, self.age.searchsorted(self.calendar.age))] = True
            observed &= seen[tuple(self.places[:, list(dated)].T)]
        return observed


def _in_the_calendar(groupings: Sequence[Grouping]) -> dict[int, Grouping]:
    """By their places: periods, cohorts and the like, and the surveys, of which each saw only some."""
    if not any(each.ordered for each in groupings):
        return {}
    return {at: each for at, each in enumerate(groupings) if each.ordered or each.name == SURVEY}


def make_plan(baseline: Rows, options: Options) -> FitPlan:
    counts, ages = baseline.counts, Ages.of(baseline.age, baseline.events, baseline.by_duration)
    groupings: list[Grouping] = []
    dropped, inseparable = {}, []
    for factor in counts.factors:
        if grouping := choose_grouping(counts, options, factor, ages):
            tried = [*groupings, grouping]
            check_levels(counts, options, tried)
            if options.model == "joint" and not separable(model_rows(counts, options, tried), tried, ages):
                inseparable.append(factor.name)
            else:
                groupings = tried
        elif factor.codings:
            dropped[factor.name] = shortfall(counts, options, factor, ages)
    age = np.arange(ages.first, max(ages.last, options.extrapolate_to or 0) + 1)
    dated = list(_in_the_calendar(groupings).values())
    calendar = model_rows(counts, options, dated) if dated else baseline
    reached = {each.name: ages_reached(model_rows(counts, options, [each]), each, age) for each in groupings}
    tails, combinations = choose_tails(baseline, options), possible(groupings, counts.factors)
    return FitPlan(
        options, ages, age, tails, groupings, dropped, inseparable, combinations, calendar, reached
    )
