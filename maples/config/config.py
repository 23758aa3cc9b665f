"""A checked config: its countries, and for each the profiles to build."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from maples.episodes.definitions import Definitions, Transition
from maples.errors import MaplesError, suggest
from maples.options import Options


@dataclass(frozen=True)
class Request:
    """One transition of one country."""

    spec: dict[str, Any]
    """Its definition: see `Definitions.spec`."""
    windows: list[Options]

    @cached_property
    def transition(self) -> Transition:
        return Transition.from_spec(self.spec)

    def options(self, wl: int) -> Options:
        return replace(self.windows[0], wl=wl)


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


@dataclass(frozen=True)
class Country:
    key: str
    label: str
    survey: Path | None
    synthetic: dict[str, Any] | None
    """`rates` and `respondents`, where there is no survey."""
    reading: dict[str, Any]
    """The keywords for `read_survey`."""
    compare_with: str | None
    requests: dict[str, Request]
    """Every transition that is defined, whether selected or not: any can be asked for by its path."""
    selected: list[str]
    definitions: Definitions
    extras: dict[str, Extras]
    """By the transition, or `segmented`, that needs them."""
    life_courses: dict[str, Any] | None
    segmented: dict[str, Any] | None

    def request(self, transition: str) -> Request:
        if transition not in self.requests:
            raise MaplesError(
                f"{self.key} has no transition '{transition}'. {suggest(transition, self.requests)}"
            )
        return self.requests[transition]

    def extras_of(self, user: str | None) -> Extras:
        return self.extras.get(user or "", Extras())

    def reading_for(self, name: str) -> dict[str, Any]:
        """The keywords for `read_survey` that give the prepared survey of this name."""
        return (
            self.reading
            | {extras.name: extras for extras in (Extras(), *self.extras.values())}[name].keywords
        )


@dataclass(frozen=True)
class Config:
    seed: int
    countries: dict[str, Country]
    settings: dict[str, Any]
    """The config as it was read."""

    def country(self, key: str) -> Country:
        if key not in self.countries:
            raise MaplesError(f"The config has no country '{key}'. {suggest(key, self.countries)}")
        return self.countries[key]

    def countries_with(self, analysis: str) -> list[str]:
        """The countries that `life_courses` or `segmented` covers."""
        return [key for key, country in self.countries.items() if getattr(country, analysis) is not None]
