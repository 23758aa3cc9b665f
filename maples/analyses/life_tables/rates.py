"""The rates that one cohort lives through: all that a life table is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maples.analyses.life_tables.indicators import FIRST_UNION
from maples.arrays import Floats, Ints

RATE_COLUMNS = ["transition", "sex", "education", "age", "rate", "cpa"]


@dataclass(frozen=True, eq=False)
class Schedule:
    """One transition's yearly rates by age. The rate is 0 at any other age."""

    age: Ints
    rate: Floats
    cpa: bool
    """Whether the ages are cohort-period ones: see `cohort.hazard_by_step`."""
    errors: Floats | None = None
    """Draws × ages: how far each draw of the coefficients moves the log rate. None for a rate taken as known.
    A draw has the same row in all of a cohort's schedules. They are NaN where the design gives no band."""

    def times(self, factor: Floats | float) -> "Schedule":
        """With each age's rate multiplied."""
        return replace(self, rate=self.rate * factor)

    def nudged(self, part: float) -> "Schedule":
        """With `rate` as draws × ages, each draw followed for this part of its way."""
        if self.errors is None:
            return self
        return replace(self, rate=self.rate * np.exp(np.clip(part * self.errors, -1, 1)), errors=None)


@dataclass(frozen=True, eq=False)
class CohortRates:
    """The rates of one sex and level of education."""

    sex: str
    education: str
    schedules: Mapping[str, Schedule]
    """By transition."""
    earliest_age: int = 0
    """Nothing happens before this exact age."""
    twins: float = 0
    """Children for each delivery, less one."""
    all_orders: bool = False
    """Whether the schedules hold every birth. If not, `mean_children_all` is empty."""
    first_union: Schedule | None = None
    """The rates of `FIRST_UNION`: kept apart, since it is no move between a projection's states."""
    pooled: Sequence[str] = ()
    """The transitions in which this level of education has no rates of its own, but those of everyone."""

    @property
    def all_schedules(self) -> dict[str, Schedule]:
        return {**self.schedules, **({FIRST_UNION: self.first_union} if self.first_union else {})}

    def with_schedules(self, changed: Mapping[str, Schedule]) -> "CohortRates":
        return replace(self, schedules={**self.schedules, **changed})

    @property
    def ages(self) -> Ints:
        """The exact ages of its life table: up to the last birthday that a rate leads to."""
        schedules = self.all_schedules.values()
        first = min(int(schedule.age[0]) for schedule in schedules)
        last = max(int(schedule.age[-1]) + (not schedule.cpa) for schedule in schedules)
        return np.arange(max(first, self.earliest_age), last + 1)


def rates_table(cohorts: Sequence[CohortRates]) -> pd.DataFrame:
    """life_tables/rates.csv"""
    blocks = [
        pd.DataFrame(
            {"transition": name, "sex": cohort.sex, "education": cohort.education}
            | {"age": schedule.age, "rate": schedule.rate, "cpa": schedule.cpa}
        )
        for cohort in cohorts
        for name, schedule in cohort.all_schedules.items()
    ]
    return pd.concat(blocks, ignore_index=True) if blocks else pd.DataFrame(columns=RATE_COLUMNS)
