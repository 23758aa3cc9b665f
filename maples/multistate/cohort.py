"""The events of a cohort whose rates depend on age alone, as in a life table.

Each part of a life is followed by itself. That is right for such rates, since each counts all events of its
kind: the rate of first unions includes those that begin with a marriage.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from maples.arrays import Flags, Floats, Ints
from maples.multistate.indicators import SHARES, TRANSITIONS
from maples.multistate.integrator import Way, follow
from maples.multistate.states import BIRTH_TRANSITIONS, CHANGES, FIRST_UNION, LATER_BIRTHS, PARTS
from maples.survey.layout import PREGNANCY_MONTHS

_AT_BIRTH: dict[Hashable, Floats | float] = {
    **{states[0]: 1 for states in PARTS.values()},
    CHANGES[FIRST_UNION].origin: 1,
}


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


def _from_birth(ways: Sequence[Way], steps: AgeSteps) -> list[Floats]:
    months = {change.origin: change.delay_months for change in CHANGES.values()}
    return follow(ways, _AT_BIRTH, {state: wait * steps.per_year // 12 for state, wait in months.items()})


class _Delivery(NamedTuple):
    parity: int
    """The children born before it."""
    babies: int
    flow: Floats
    """The part of the cohort who have it in each step."""


def _deliveries(hazards: Mapping[str, Floats], steps: AgeSteps, twins: float) -> list[_Delivery]:
    """Of every order that there is a rate for. Twins, with probability `twins`, lead two parities up."""
    births = (*BIRTH_TRANSITIONS, LATER_BIRTHS)
    one_more = {CHANGES[name].origin: CHANGES[name].destination for name in births}
    ways, kinds = [], []
    for parity, name in enumerate(takewhile(lambda name: name in hazards, births)):
        state = CHANGES[name].origin
        ways.append(Way(state, one_more[state], hazards[name] * (1 - twins)))
        kinds.append((parity, 1))
        if twins:
            ways.append(Way(state, one_more[one_more[state]], hazards[name] * twins))
            kinds.append((parity, 2))
    return [_Delivery(*kind, flow) for kind, flow in zip(kinds, _from_birth(ways, steps), strict=True)]


def first_events(hazards: Mapping[str, Floats], steps: AgeSteps, twins: float) -> dict[str, Floats]:
    """For each of `SHARES` that has its transitions, the part of the cohort with the event in each step.

    `hazards` has each transition's hazard in each step. An axis before that of the steps holds draws.
    """
    names = [name for name in (*TRANSITIONS, FIRST_UNION) if name in hazards.keys() - BIRTH_TRANSITIONS]
    ways = [Way(CHANGES[name].origin, CHANGES[name].destination, hazards[name]) for name in names]
    flows = dict(zip(names, _from_birth(ways, steps), strict=True))

    first_births = {name: hazards[name] for name in BIRTH_TRANSITIONS if name in hazards}
    deliveries = _deliveries(first_births, steps, twins)
    for order in {each.parity + 1 for each in deliveries}:
        # The child of this order may be the second of twins.
        bringing_it = (each.flow for each in deliveries if each.parity < order <= each.parity + each.babies)
        flows[BIRTH_TRANSITIONS[order - 1]] = np.asarray(sum(bringing_it))

    events = {"union": flows[FIRST_UNION]} if FIRST_UNION in flows else {}
    for name, share in SHARES.items():
        if all(transition in flows for transition in share.needs):
            events[name] = np.asarray(sum(flows[transition] for transition in share.events))
    return events


def children_born(hazards: Mapping[str, Floats], steps: AgeSteps, twins: float) -> Floats:
    """Children for each member of the cohort in each step, of every order that there is a rate for."""
    children = (each.babies * each.flow for each in _deliveries(hazards, steps, twins))
    return sum(children, start=np.zeros(len(steps.middles)))


def twin_share(births: Sequence[Floats] | Floats, counted: Sequence[Flags] | Flags, weight: Floats) -> float:
    """Further children for each delivery, among the births that are `counted`.

    `births` has the month of each person's first birth, then that of the second, and so on. A birth under
    nine months after the one before belongs to the same delivery.
    """
    long_ago = np.full(len(weight), -np.inf)
    deliveries = further = 0.0
    for (before, month), counts in zip(pairwise([long_ago, *births]), counted, strict=True):
        same_delivery = month < before + PREGNANCY_MONTHS
        deliveries += weight[counts & ~same_delivery].sum()
        further += weight[counts & same_delivery].sum()
    return float(min(further / deliveries, 1.0)) if deliveries else 0.0
