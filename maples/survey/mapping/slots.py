"""The places of a history, such as one column for each child, and how to pick dates from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from maples.arrays import Flags, Floats, Indices
from maples.errors import MaplesError
from maples.survey.layout import NEVER
from maples.survey.mapping.answers import DateReading, Span
from maples.survey.mapping.dates import DateRules, read_date
from maples.survey.mapping.entries import DateEntry
from maples.survey.mapping.table import Table

AFTER_ALL_DATES = float(np.finfo(np.float32).max)
_PERSONS_AT_ONCE = 10_000
"""So few that their slots stay in the processor's cache."""


def read_slot(table: Table, entry: DateEntry, rules: DateRules, sexes: Sequence[Flags]) -> DateReading:
    """One birth or one part of a union. Where a survey has no room for so many, it never happened."""
    reading = read_date(table, entry, rules)
    no_room = np.zeros(len(table), dtype=bool)
    for people in sexes:
        if not reading.asked[people].any():
            no_room |= people & reading.withheld
    return replace(reading.with_value(no_room, NEVER), withheld=reading.withheld & ~no_room)


@dataclass(frozen=True, eq=False)
class Slots:
    """The parts of a `DateReading`, with a row for each slot and a column for each person."""

    first: NDArray[np.float32]
    width: NDArray[np.int8]
    withheld: Flags
    findings: Mapping[str, Flags]
    asked: Flags
    """For each person, whether any slot has an answer."""
    is_age: bool

    @classmethod
    def of(cls, readings: Sequence[DateReading]) -> "Slots":
        kinds = {reading.span.is_age for reading in readings if np.isfinite(reading.span.first).any()}
        if len(kinds) > 1:
            raise MaplesError("The dates of one history must all be ages, or all be calendar dates.")
        nobody = np.zeros_like(readings[0].asked)
        checks = dict.fromkeys(check for reading in readings for check in reading.findings)
        return cls(
            first=np.array([reading.span.first for reading in readings]),
            width=np.array([reading.span.width for reading in readings]),
            withheld=np.array([reading.withheld for reading in readings]),
            findings={check: np.array([r.findings.get(check, nobody) for r in readings]) for check in checks},
            asked=np.logical_or.reduce([reading.asked for reading in readings]),
            is_age=True in kinds,
        )

    def __len__(self) -> int:
        return len(self.first)

    @property
    def dated(self) -> Flags:
        return np.isfinite(self.first)

    @property
    def undated(self) -> Flags:
        return np.isnan(self.first)

    @property
    def middle(self) -> Floats:
        return np.asarray(self.first + self.width / 2, dtype=np.float64)

    def by_date(self) -> NDArray[np.int16]:
        """For each person the slots in order: the dated by their dates, then the undated, then the empty."""
        order = np.empty(self.first.shape, dtype=np.int16)
        for start in range(0, len(self.asked), _PERSONS_AT_ONCE):
            persons = np.s_[:, start : start + _PERSONS_AT_ONCE]
            middle = self.first[persons] + self.width[persons] / np.float32(2)
            order[persons] = np.argsort(
                np.where(np.isnan(middle), AFTER_ALL_DATES, middle), axis=0, kind="stable"
            )
        return order

    def at(self, place: Indices) -> DateReading:
        """Each person's date from the slot at `place`, and NEVER where there is no such slot."""
        exists = place < len(self)
        cell = np.minimum(place, len(self) - 1) * len(place) + np.arange(len(place))
        first, width = self.first.take(cell), self.width.take(cell)
        span = Span.of(np.where(exists, first, NEVER), width * exists, self.is_age)
        findings = {check: concerned.take(cell) & exists for check, concerned in self.findings.items()}
        return DateReading(span, self.asked, self.withheld.take(cell) & exists, findings)


def place_of(order: NDArray[np.integer], position: Indices) -> Indices:
    """For each person the slot that `order` puts at `position`; past the last, one that does not exist."""
    slots, persons = order.shape
    return np.where(position < slots, order[np.minimum(position, slots - 1), np.arange(persons)], slots)
