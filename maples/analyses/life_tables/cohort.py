"""Follow a cohort through its rates, in small steps of age.

Each chain of events has rates that depend on age alone, so its shares are integrals, and need no simulation.
The last axis of every array is the step. An axis before it holds draws, which are followed all at once.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maples.analyses.life_tables.indicators import BIRTH_TRANSITIONS, FIRST_UNION, LATER_BIRTHS
from maples.analyses.life_tables.rates import Schedule
from maples.arrays import Floats, Ints
from maples.survey.layout import PREGNANCY_MONTHS

_HIGHEST_RATE = 5
"""A raw rate on a few days of exposure can be far higher."""
_HIGHEST_EXPONENT = 700
"""Of a float."""
_NOBODY = 1e-8
"""The share of a cohort at which further births are no longer followed."""


@dataclass(frozen=True)
class AgeSteps:
    """Equal steps from one exact age to another."""

    first: int
    last: int
    per_year: int
    """A multiple of four, so that half a year and a pregnancy are whole steps."""

    @cached_property
    def middles(self) -> Floats:
        return self.first + (np.arange((self.last - self.first) * self.per_year) + 0.5) / self.per_year

    def summed_to(self, ages: Ints, by_step: Floats) -> Floats:
        """The sum over the steps before each exact age."""
        in_years = by_step.reshape(*by_step.shape[:-1], self.last - self.first, self.per_year)
        by_year = np.einsum("...i->...", in_years)  # `sum` is slow along so short an axis
        by_birthday = np.insert(by_year.cumsum(axis=-1), 0, 0, axis=-1)
        return np.take(by_birthday, ages - self.first, axis=-1)

    def after_pregnancy(self, by_step: Floats) -> Floats:
        return _delayed(by_step, PREGNANCY_MONTHS * self.per_year // 12)


def _delayed(by_step: Floats, steps: int) -> Floats:
    delayed = np.empty_like(by_step)
    delayed[..., :steps] = 0
    delayed[..., steps:] = by_step[..., :-steps]
    return delayed


def _sum_before(by_step: Floats) -> Floats:
    return _delayed(np.cumsum(by_step, axis=-1), 1)


def hazard_by_step(schedule: Schedule, steps: AgeSteps) -> Floats:
    """The rate times the step's length.

    Those of cohort-period age x are on average exactly x years old, so their rate acts from x − ½ to x + ½.
    At the first age nothing can happen before the birthday, so the half year after it takes the whole rate.
    """
    age = np.floor(steps.middles + (0.5 if schedule.cpa else 0)).astype(int)
    by_age = np.zeros((*schedule.rate.shape[:-1], max(age.max(initial=0), schedule.age[-1]) + 1))
    by_age[..., schedule.age] = np.minimum(schedule.rate, _HIGHEST_RATE) / steps.per_year
    if schedule.cpa:
        by_age[..., steps.first] *= 2
    return np.take(by_age, age, axis=-1)  # unlike indexing, this keeps the steps together in memory


class Exit:
    """One way out of a state, with the hazard of all other ways as `competing`."""

    def __init__(self, hazard: Floats, competing: Floats | None = None) -> None:
        total = hazard if competing is None else hazard + competing
        self._part = 1 if competing is None else hazard / np.where(total > 0, total, 1)
        self._stays_half_a_step = np.exp(-total / 2)
        self._survival = np.exp(-np.minimum(_sum_before(total), _HIGHEST_EXPONENT))

    def from_the_start(self) -> Floats:
        """The share of the cohort who take it in each step, if all begin in the state."""
        return np.asarray(self._survival * (1 - self._stays_half_a_step**2) * self._part)

    def after(self, entries: Floats) -> Floats:
        """The same, for a state that `entries` enter in the middle of each step."""
        stays = self._stays_half_a_step
        # Of those who entered at time s, the part S(t) / S(s) is still there at time t.
        present = self._survival * _sum_before(entries / (self._survival * stays))
        return np.asarray((present * (1 - stays**2) + entries * (1 - stays)) * self._part)


def first_events(hazards: Mapping[str, Floats], steps: AgeSteps) -> dict[str, Floats]:
    """For each of `SHARES` that has its transitions, the part of the cohort with the event in each step."""
    return _home_and_union(hazards) | _marriage(hazards) | _single_births(hazards, steps)


def _home_and_union(hazards: Mapping[str, Floats]) -> dict[str, Floats]:
    events = {"union": Exit(hazards[FIRST_UNION]).from_the_start()} if FIRST_UNION in hazards else {}
    if "TR6" not in hazards or "TR7" not in hazards:
        return events
    for_union = Exit(hazards["TR6"], competing=hazards["TR7"]).from_the_start()
    alone = Exit(hazards["TR7"], competing=hazards["TR6"]).from_the_start()
    events["left_home"] = for_union + alone
    if "TR8" in hazards:
        events["union"] = for_union + Exit(hazards["TR8"]).after(alone)
    return events


def _marriage(hazards: Mapping[str, Floats]) -> dict[str, Floats]:
    if "TR1" not in hazards:
        return {}
    events = {"married": Exit(hazards["TR1"]).from_the_start()}
    if "TR2" in hazards:
        events["divorced"] = Exit(hazards["TR2"], competing=hazards.get("TR3")).after(events["married"])
    return events


def _single_births(hazards: Mapping[str, Floats], steps: AgeSteps) -> dict[str, Floats]:
    events: dict[str, Floats] = {}
    for order, transition in enumerate(BIRTH_TRANSITIONS, start=1):
        if transition not in hazards:
            break
        birth = Exit(hazards[transition])
        events[f"birth{order}"] = (
            birth.after(steps.after_pregnancy(events[f"birth{order - 1}"]))
            if order > 1
            else birth.from_the_start()
        )
    return events


def children_born(hazards: Mapping[str, Floats], steps: AgeSteps, twins: float) -> Floats:
    """Children for each member of the cohort in each step, of every order that there is a rate for.

    A delivery is twins with probability `twins`, and then leads two parities up.
    """
    exits = []
    for transition in BIRTH_TRANSITIONS:
        if transition not in hazards:
            break
        exits.append(Exit(hazards[transition]))
    if not exits:
        return np.zeros(len(steps.middles))

    # The deliveries of those with 0, 1, 2 and 3 children.
    deliveries = [exits[0].from_the_start()]

    def reaching(parity: int) -> Floats:
        by_twins = deliveries[parity - 2] if parity > 1 else 0
        return (1 - twins) * deliveries[parity - 1] + twins * by_twins

    for parity, birth in enumerate(exits[1:], start=1):
        deliveries.append(birth.after(steps.after_pregnancy(reaching(parity))))
    total = np.asarray(sum(deliveries))

    if len(exits) == len(BIRTH_TRANSITIONS) and LATER_BIRTHS in hazards:
        # From four children on the rate is the same, and each delivery leads back to it.
        later, mothers = Exit(hazards[LATER_BIRTHS]), reaching(4) + twins * deliveries[3]
        while mothers.sum(axis=-1).max() > _NOBODY:
            mothers = later.after(steps.after_pregnancy(mothers))
            total = total + mothers
    return total * (1 + twins)
