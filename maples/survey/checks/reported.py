"""What some respondents reported, in the form in which the signs look at it: before any month is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from maples.arrays import Flags, Floats, Indices, Ints
from maples.survey.layout import births_among
from maples.survey.mapping.answers import DateReading, Span
from maples.survey.mapping.codes import LABELLED


@dataclass(frozen=True, eq=False)
class Dated:
    """The events of one date that have a value. Ages and lags are in months."""

    person: Indices
    value: Floats
    """As in `Span.first`."""
    is_age: bool
    coarse: Flags
    """Only the year, or the year of age, is known."""
    labelled: Flags
    age: tuple[Floats, Floats]
    """The least and the greatest age at which it can have happened; likewise the time to the interview."""
    lag: tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Reported:
    readings: Mapping[str, DateReading]
    people: Flags
    sex: str
    """Empty for both together."""
    linked: Sequence[str]
    """Which of `births` and `unions` come from a linked file."""
    has_where: bool
    """Whether the country's `where` chooses rows, and so perhaps those of a linked file."""
    total: Floats | None
    total_column: str
    dated_births: Ints | None
    """As in `Births.dated`."""

    @cached_property
    def events(self) -> dict[str, Dated]:
        """Those that are collected for these people."""
        return {
            name: self._dated(reading)
            for name, reading in self.readings.items()
            if name not in ("birth", "int") and reading.collected(self.people)
        }

    @property
    def births(self) -> list[str]:
        return births_among(self.events)

    def intervals(self, chain: Sequence[str]) -> tuple[Indices, Floats, Flags]:
        """Between each two dated events in a row: whose they are, the months, and whether these are rough."""
        parts = [(np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0, dtype=bool))]
        held = [name for name in chain if name in self.events]
        for earlier, later in pairwise(held):
            before, after = self.readings[earlier].span, self.events[later]
            both = np.isfinite(before.first[after.person]) & (before.is_age == after.is_age)
            person = after.person[both]
            rough = after.coarse[both] | (before.width[person] > 0)
            parts.append((person, after.value[both] - before.first[person], rough))
        persons, months, roughs = zip(*parts, strict=True)
        return np.concatenate(persons), np.concatenate(months), np.concatenate(roughs)

    def _dated(self, reading: DateReading) -> Dated:
        person = np.flatnonzero(self.people & np.isfinite(reading.span.first))
        event = _ends(reading.span, person)
        birth, interview = (_ends(self.readings[name].span, person) for name in ("birth", "int"))
        birth_is_age = self.readings["birth"].span.is_age
        age_at_interview = birth if birth_is_age else _between(birth, interview)
        if reading.span.is_age:
            age, lag = event, _between(event, age_at_interview)
        else:
            lag = _between(event, interview)
            age = _between(lag, birth) if birth_is_age else _between(birth, event)
        labelled = reading.findings[LABELLED][person] if LABELLED in reading.findings else person < 0
        return Dated(person, event[0], reading.span.is_age, event[1] > event[0], labelled, age, lag)


def _ends(span: Span, person: Indices) -> tuple[Floats, Floats]:
    """In single precision, which holds whole months exactly. The signs keep many such arrays."""
    first: Any = span.first[person].astype(np.float32)
    return first, first + span.width[person].astype(np.float32)


def _between(earlier: tuple[Floats, Floats], later: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    return later[0] - earlier[1], later[1] - earlier[0]
