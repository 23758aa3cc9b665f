"""Knots, levels and combinations: what the first imputation decides for all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maples.analyses.profiles.ages import Ages
from maples.analyses.profiles.combinations import possible
from maples.analyses.profiles.flattening import Tails, choose_tails
from maples.analyses.profiles.levels import Shortfall, check_levels, choose_grouping, shortfall
from maples.analyses.profiles.published_model import separable
from maples.arrays import Flags, Ints
from maples.estimation.rows import Grouping, Rows, model_rows
from maples.options import Options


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
    """The ages at which each period and cohort, or each pair of them, was observed."""

    @property
    def joint(self) -> bool:
        return self.options.model == "joint" and len(self.groupings) > 0

    def observed(self, combination: Sequence[int]) -> Flags:
        """At which of `age` a combination has a rate."""
        spans = [place for place, each in zip(combination, self.groupings, strict=True) if each.ordered]
        if not spans:
            return np.ones(len(self.age), dtype=bool)
        return np.isin(self.age, self.calendar.age[(self.calendar.level == spans).all(axis=1)])


def make_plan(baseline: Rows, options: Options) -> FitPlan:
    counts, ages = baseline.counts, Ages.of(baseline.age, baseline.events, baseline.by_duration)
    groupings: list[Grouping] = []
    dropped, inseparable = {}, []
    for factor in counts.factors:
        if grouping := choose_grouping(counts, options, factor, ages):
            tried = [*groupings, grouping]
            check_levels(counts, tried)
            if options.model == "joint" and not separable(model_rows(counts, options, tried), tried, ages):
                inseparable.append(factor.name)
            else:
                groupings = tried
        elif factor.codings:
            dropped[factor.name] = shortfall(counts, options, factor, ages)
    age = np.arange(ages.first, max(ages.last, options.extrapolate_to or 0) + 1)
    ordered = [grouping for grouping in groupings if grouping.ordered]
    calendar = model_rows(counts, options, ordered) if ordered else baseline
    tails, combinations = choose_tails(baseline, options), possible(groupings, counts.factors)
    return FitPlan(options, ages, age, tails, groupings, dropped, inseparable, combinations, calendar)
