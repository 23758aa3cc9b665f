"""Dates as they were reported, before missing months are drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
class Answers:
    spans: Mapping[str, Span]
    seed: int
    earliest_age: float
    order: Sequence[Sequence[str]] = ()
    """Pairs of dates, the earlier first, of which at least one is outside the standard layout."""
