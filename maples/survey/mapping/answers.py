"""What the mapping gives: dates as they were reported, before missing months are drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maples.arrays import Flags, Floats

Cases = dict[tuple[str, str, str], pd.Series]
"""By check, date and sex, the ids concerned."""


@dataclass(frozen=True, eq=False)
class Span:
    """For each person, the months in which a date can lie."""

    first: NDArray[np.float32]
    """12 × year + month − 1; or NEVER; or UNUSABLE for an unknown year."""
    width: NDArray[np.int8]
    """How many later months it can be too: 0 or 11."""
    is_age: bool = False
    """If so, `first` is an age in months: at the event, or for `birth` at the interview."""

    @classmethod
    def of(cls, first: Any, width: Any, is_age: bool = False) -> "Span":
        return cls(np.asarray(first, dtype=np.float32), np.asarray(width, dtype=np.int8), is_age)

    def take(self, rows: Any) -> "Span":
        return Span(self.first[rows], self.width[rows], self.is_age)


@dataclass(frozen=True, eq=False)
class DateReading:
    """One date, as it was read from the file."""

    span: Span
    asked: Flags
    """Who gave an answer of any kind."""
    withheld: Flags
    """For whom the file says that it lacks the date, or leaves it empty although the event happened."""
    findings: Mapping[str, Flags] = field(default_factory=dict)

    @classmethod
    def of_all(cls, span: Span) -> "DateReading":
        """A date that everyone was asked for."""
        everyone = np.ones(len(span.first), dtype=bool)
        return cls(span, everyone, ~everyone)

    @classmethod
    def of_nobody(cls, first: Floats) -> "DateReading":
        """A date that has no column, and so is NEVER or UNUSABLE."""
        nobody = np.zeros(len(first), dtype=bool)
        return cls(Span.of(first, nobody), nobody, nobody)

    def collected(self, people: Flags) -> bool:
        dated = np.isfinite(self.span.first[people]).any()
        return bool(dated or (self.asked[people].any() and not self.withheld[people].any()))

    def with_value(self, rows: Flags, value: float) -> "DateReading":
        """The same, but NEVER or UNUSABLE in these rows."""
        span = self.span
        return replace(self, span=Span.of(np.where(rows, value, span.first), span.width * ~rows, span.is_age))


@dataclass(frozen=True, eq=False)
class Answers:
    """All dates of a survey, with what is needed to draw their missing months."""

    spans: Mapping[str, Span]
    seed: int
    earliest_age: float
    order: Sequence[Sequence[str]] = ()
    """Pairs of dates, the earlier first, of which at least one is outside the standard layout."""
