"""What transitions and analyses need from a survey beyond the standard layout."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import Any

from maples.episodes.definitions import Covariate, Transition, extra_columns


@dataclass(frozen=True)
class Extras:
    """What is read from a survey besides the standard layout.

    Each set of extras gives a prepared survey of its own, so that a new one rebuilds only what uses it.
    """

    dates: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    order: tuple[tuple[str, str], ...] = ()
    numbers: tuple[str, ...] = field(default=(), repr=False)
    """The columns of covariates' own all-women factors."""

    @classmethod
    def of_covariates(cls, covariates: Collection[Covariate]) -> "Extras":
        """What fixed covariates need, with their factors."""
        numbers = {covariate.factor["column"] for covariate in covariates if covariate.factor}
        return cls(columns=tuple(extra_columns(covariates)), numbers=tuple(sorted(numbers)))

    @classmethod
    def of(cls, transitions: Collection[Transition]) -> "Extras":
        dates = {date for transition in transitions for date in transition.extra_dates}
        columns = {column for transition in transitions for column in transition.extra_columns}
        order = {pair for transition in transitions for pair in transition.extra_order}
        return cls(tuple(sorted(dates)), tuple(sorted(columns)), tuple(sorted(order)))

    @classmethod
    def joined(cls, several: Collection["Extras"]) -> "Extras":
        """All that any of them asks for."""
        wanted = ({item for each in several for item in getattr(each, part.name)} for part in fields(cls))
        return cls(*(tuple(sorted(items)) for items in wanted))

    @property
    def name(self) -> str:
        digest = hashlib.sha256("".join([repr(self), *map(repr, self.numbers)]).encode()).hexdigest()
        return f"survey-{digest[:12]}" if self.dates or self.columns or self.numbers else "survey"

    @property
    def keywords(self) -> dict[str, Any]:
        order = [list(pair) for pair in self.order]
        wanted = {"extra_dates": list(self.dates), "extra_columns": list(self.columns), "extra_order": order}
        return {**wanted, "extra_numbers": list(self.numbers)} if self.numbers else wanted
