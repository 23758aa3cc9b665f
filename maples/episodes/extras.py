"""What transitions and analyses need from a survey beyond the standard layout."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from maples.episodes.definitions import Transition


@dataclass(frozen=True)
class Extras:
    """What is read from a survey besides the standard layout.

    Each set of extras gives a prepared survey of its own, so that a new one rebuilds only what uses it.
    """

    dates: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    order: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, transitions: Collection[Transition]) -> "Extras":
        dates = {date for transition in transitions for date in transition.extra_dates}
        columns = {column for transition in transitions for column in transition.extra_columns}
        order = {pair for transition in transitions for pair in transition.extra_order}
        return cls(tuple(sorted(dates)), tuple(sorted(columns)), tuple(sorted(order)))

    @property
    def name(self) -> str:
        digest = hashlib.sha256(repr(self).encode()).hexdigest()
        return f"survey-{digest[:12]}" if self.dates or self.columns else "survey"

    @property
    def keywords(self) -> dict[str, Any]:
        order = [list(pair) for pair in self.order]
        return {"extra_dates": list(self.dates), "extra_columns": list(self.columns), "extra_order": order}
