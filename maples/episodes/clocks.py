"""Clocks, and the one counter of events and exposure by their readings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maples.arrays import Floats, Indices, Ints
from maples.episodes.table import MONTH, YEAR, Episodes, middle_of, start_of
from maples.options import AGE, DURATION


@dataclass(frozen=True)
class Clock:
    """It reads the number of whole steps since its zero. An event at the end of a step is in the next."""

    name: str
    zero: Callable[[Episodes], Any]
    """For each row, the time from which the clock counts."""
    months: int = 12
    """The length of a step."""

    def reading(self, episodes: Episodes, time: Ints) -> Ints:
        return np.asarray((time - self.zero(episodes)) // (MONTH * self.months), dtype=np.int64)


def age(birth: Floats, cpa: bool, months: int = 12) -> Clock:
    """Completed age. With `cpa` it counts from 1 January of the year of birth. `birth` is by person."""
    zero = YEAR * (birth // 12) if cpa else middle_of(birth)
    # An event in the month of birth borrows half a month from before it, which counts at age 0.
    return Clock("age", lambda episodes: np.minimum(zero[episodes.person], episodes.start), months)


def duration(months: int = 12) -> Clock:
    """Time since the episode began. As with age, a borrowed half month counts at 0."""
    return Clock("duration", lambda episodes: np.minimum(episodes.began, episodes.start), months)


def of_profile(name: str, birth: Floats, cpa: bool) -> Clock:
    """A transition's clock, `age` or `duration`. Counts call it `age` either way, as the results do."""
    return replace(duration(), name=AGE) if name == DURATION else age(birth, cpa)


def calendar(months: int = 12) -> Clock:
    """In steps of 12 months, it reads the calendar year."""
    return Clock("period", lambda episodes: np.zeros_like(episodes.start), months)


def whole_months_since(name: str, month: Floats | Ints, months: int = 12) -> Clock:
    """From the start of each person's `month`, so that no month is divided.

    From the month of birth, this is age as fertility rates reckon it. From the month of interview, it is time
    before the interview: it reads −1 in the last step before that month, −2 in the one before, and so on.
    """
    return Clock(name, lambda episodes: start_of(month[episodes.person]), months)


@dataclass(frozen=True, eq=False)
class Tally:
    """Entries of one kind, events or exposure, not yet added up."""

    row: Indices
    """The row of the episodes that each comes from."""
    readings: list[Ints]
    """For each clock, what it reads."""
    amount: Floats
    """Events, or months of exposure. Neither is weighted."""


def count(episodes: Episodes, clocks: Sequence[Clock]) -> tuple[Tally, Tally]:
    """The events, and the exposure cut wherever one of the clocks moves on."""
    ended = np.flatnonzero(episodes.events)
    at_event = [clock.reading(episodes, episodes.stop)[ended] for clock in clocks]

    row = np.flatnonzero(episodes.start < episodes.stop)
    start, stop = episodes.start[row], episodes.stop[row]
    readings: list[Ints] = []
    for clock in clocks:
        zero, step = clock.zero(episodes).astype(np.int64)[row], MONTH * clock.months
        first, last = (start - zero) // step, (stop - 1 - zero) // step
        # One piece for each reading from the first to the last.
        pieces = last - first + 1
        whole = np.repeat(np.arange(len(row)), pieces)
        reading = np.arange(len(whole)) + (first - (np.cumsum(pieces) - pieces))[whole]
        step_starts = zero[whole] + step * reading
        start, stop = np.maximum(start[whole], step_starts), np.minimum(stop[whole], step_starts + step)
        row, readings = row[whole], [*(earlier[whole] for earlier in readings), reading]
    return Tally(ended, at_event, episodes.events[ended]), Tally(row, readings, (stop - start) / MONTH)
