"""The rates that one cohort lives through: all that a life table is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maples.arrays import Floats, Ints
from maples.multistate.states import FIRST_UNION

QUARTERS = 4
SHAPE_COLUMNS = [f"quarter{number + 1}" for number in range(QUARTERS)]
RATE_COLUMNS = ["transition", "sex", "education", "age", "rate", "cpa"]
HIGHEST_RATE = 5
"""A raw rate on a few days of exposure can be far higher."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """One transition's yearly rates by age. The rate is 0 at any other age."""

    age: Ints
    rate: Floats
    cpa: bool
    """Whether the ages are cohort-period ones: see `by_step`."""
    errors: Floats | None = None
    """Draws × ages, or × ages × quarters: how far each draw of the coefficients moves the log rate. None for
    a rate taken as known. A draw has the same row in all of a cohort's schedules. They are NaN where the
    design gives no band."""
    shape: Floats | None = None
    """Ages × quarters: the rate in each quarter of an age's year, as a multiple of `rate`. None for all 1."""

    @property
    def quarters(self) -> Floats:
        return np.ones((len(self.age), QUARTERS)) if self.shape is None else self.shape

    def times(self, factor: Floats | float) -> "Schedule":
        """With each age's rate multiplied."""
        return replace(self, rate=self.rate * factor)

    def with_rates(self, age: Ints, rate: Floats) -> "Schedule":
        """Other rates, taken as known. The ages that it had before keep their shape."""
        shape, kept = np.ones((len(age), QUARTERS)), np.isin(age, self.age)
        shape[kept] = self.quarters[self.age.searchsorted(age[kept])]
        return Schedule(age, rate, self.cpa, shape=shape)

    def nudged(self, part: float) -> "Schedule":
        """With `shape` as draws × ages × quarters, each draw followed for this part of its way."""
        if self.errors is None:
            return self
        errors = self.errors.reshape(len(self.errors), len(self.age), -1)
        return replace(self, shape=self.quarters * np.exp(np.clip(part * errors, -1, 1)), errors=None)

    def by_step(self, middles: Floats, first_age: int) -> Floats:
        """The yearly rate at these exact ages, for a cohort in which nothing happens before `first_age`.

        Those of cohort-period age x are on average exactly x years old, so their rate acts from x − ½ to
        x + ½. At the first age, the half year after the birthday then takes the whole rate.
        """
        quarter = np.floor(QUARTERS * (middles + (0.5 if self.cpa else 0))).astype(int)
        ages = max(quarter.max(initial=0) // QUARTERS, self.age[-1], first_age) + 1
        rates = np.zeros((*self.quarters.shape[:-2], ages, QUARTERS))
        rates[..., self.age, :] = np.minimum(self.rate[:, None] * self.quarters, HIGHEST_RATE)
        if self.cpa:
            rates[..., first_age, :] *= 2
        # Unlike indexing, `take` keeps the steps together in memory.
        return np.take(rates.reshape(*rates.shape[:-2], -1), quarter, axis=-1)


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
            | dict(zip(SHAPE_COLUMNS, schedule.quarters.T, strict=True))
        )
        for cohort in cohorts
        for name, schedule in cohort.all_schedules.items()
    ]
    return (
        pd.concat(blocks, ignore_index=True) if blocks else pd.DataFrame(columns=RATE_COLUMNS + SHAPE_COLUMNS)
    )
