"""Women's unions and births by exact age, whether observed or simulated, and the shares that they give."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from maples.analyses.family import states
from maples.analyses.family.specification import FIRST_AGE, INDICATORS, LAST_AGE
from maples.arrays import Floats, Indices

AGES = np.arange(FIRST_AGE, LAST_AGE + 1)
STATE_AGES = np.arange(20, LAST_AGE + 1, 5)
FAMILY_STATES = (states.CHILDREN + 1) * len(states.STATUSES)


@dataclass(frozen=True, eq=False)
class FamilyHistory:
    """A row for each union or child and a column for each woman. What never happens is at infinity."""

    starts: Floats
    marriages: Floats
    ends: Floats
    births: Floats

    @classmethod
    def empty(cls, women: int) -> "FamilyHistory":
        return cls(*(np.full((rows, women), np.inf) for rows in (*[states.UNIONS] * 3, states.CHILDREN)))

    def take(self, women: Any) -> "FamilyHistory":
        return FamilyHistory(*(getattr(self, field.name)[:, women] for field in fields(self)))

    def milestones(self) -> dict[str, Floats]:
        """The age at which each indicator's event happens."""
        first_marriage = self.marriages.argmin(axis=0)[None]
        married = self.marriages.min(axis=0)
        ended = np.where(np.isfinite(married), np.take_along_axis(self.ends, first_marriage, 0)[0], np.inf)
        return dict(zip(INDICATORS, (*self.births, self.starts[0], married, ended), strict=True))

    def status(self, age: Any) -> Indices:
        """The union status at `age`, which broadcasts against the women."""
        rank = sum(start <= age for start in self.starts)
        status = np.zeros(np.shape(rank), dtype=np.intp)
        for number, (marriage, end) in enumerate(zip(self.marriages, self.ends, strict=True), start=1):
            within = np.where(marriage <= age, states.MARRIED, states.COHABITING)
            status = np.where(rank == number, np.where(end <= age, states.SEPARATED, within), status)
        return status


@dataclass(frozen=True, eq=False)
class Tally:
    """Weighted numbers of women."""

    reached: Floats
    """By AGES."""
    indicators: Floats
    """INDICATORS × AGES."""
    states: Floats
    """STATE_AGES × FAMILY_STATES, which run through the statuses within each parity."""


def tally(history: FamilyHistory, milestones: Mapping[str, Floats], weight: Floats, oldest: Floats) -> Tally:
    """Each woman counts at the ages up to `oldest`."""
    after = AGES.searchsorted(oldest, side="right")

    def from_age(first: Indices) -> Floats:
        steps = np.bincount(np.minimum(first, after), weight, len(AGES) + 1)
        return np.maximum(np.cumsum(steps - np.bincount(after, weight, len(AGES) + 1))[:-1], 0)

    family_states = []
    for age in STATE_AGES:
        cell = (history.births <= age).sum(axis=0) * len(states.STATUSES) + history.status(age)
        family_states.append(np.bincount(cell, weight * (oldest >= age), FAMILY_STATES))
    indicators = [from_age(AGES.searchsorted(milestones[name])) for name in INDICATORS]
    return Tally(from_age(0 * after), np.array(indicators), np.array(family_states))
