"""Transitions and covariates as data: the built-in ones, and those of a user's `define`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import yaml

from maples.errors import MaplesError, suggest
from maples.options import AGE, DURATION
from maples.survey.layout import DEATH_OF_END, is_standard
from maples.survey.listed import SURVEY


def is_own_date(name: str) -> bool:
    """Whether a date is outside the standard layout."""
    return name != "birth" and not is_standard(name)


class EpisodeSpec(TypedDict):
    start: str
    event: str
    competing: NotRequired[list[str]]
    delay_months: NotRequired[int]
    ended_by: NotRequired[str]


class TransitionSpec(TypedDict):
    """A transition as plain data, which a workflow can compare and hand to a job."""

    name: str
    label: NotRequired[str]
    episodes: list[EpisodeSpec]
    covariates: dict[str, Mapping[str, Any]]
    """By name, the fields of each `Covariate`; likewise `dates`, of each `Date` that is not a plain one."""
    dates: dict[str, Mapping[str, Any]]
    ignore: NotRequired[list[str]]
    clock: NotRequired[str]


class GroupFactor(TypedDict):
    """Where to find the all-women factor that holds within a covariate's levels."""

    column: str
    scale: float


@dataclass(frozen=True)
class Date:
    """A date of the survey, kept for those whose `other` date comes `min_gap` to `max_gap` months later."""

    date: str
    other: str | None = None
    min_gap: float = -inf
    max_gap: float = inf
    needs_other: bool = False

    @property
    def needs(self) -> list[str]:
        return [self.date, self.other] if self.other and self.needs_other else [self.date]


@dataclass(frozen=True)
class Episode:
    start: Date
    event: Date
    competing: tuple[Date, ...] = ()
    delay_months: int = 0
    ended_by: str = "separation"
    """Which ends of a union count as its event: `separation`, `death` or `any`. The others compete."""

    def missing(self, collected: Collection[str]) -> list[str]:
        """The dates that this episode needs and a survey lacks. A competing date is optional."""
        needed = dict.fromkeys(self.start.needs + self.event.needs)
        if self.ended_by == "death":
            needed[DEATH_OF_END[self.event.date]] = None
        return [name for name in needed if name != "birth" and name not in collected]


@dataclass(frozen=True)
class Covariate:
    """Fixed, from a `column`; time-varying, from an `initial` level and `changes` at dates; or `years`."""

    name: str
    label: str
    column: str | None = None
    initial: str | None = None
    changes: Mapping[str, str] = field(default_factory=dict)
    precedence: str = "latest"
    levels: Sequence[str] = ()
    codings: Sequence[Mapping[str, Sequence[str]]] = ()
    codes: Sequence[int] = ()
    fallbacks: Sequence[Mapping[str, Any]] = ()
    note: str = ""
    years: str | None = None
    """`period`, `cohort` or `start_age`: the levels are groups of calendar years, of years of birth, or of
    ages at the start of the episode."""
    factor: GroupFactor | None = None

    @classmethod
    def from_spec(cls, name: str, entry: Mapping[str, Any]) -> "Covariate":
        return cls(**{"name": name, "label": name, **entry})

    @property
    def rests_on(self) -> list[str]:
        return [self.column] if self.column else list(self.changes)


def extra_columns(covariates: Iterable[Covariate]) -> list[str]:
    """The columns to read from a survey besides those of the standard layout."""
    return sorted({covariate.column for covariate in covariates if covariate.column} - {"edu", SURVEY})


@dataclass(frozen=True)
class Transition:
    name: str
    label: str
    episodes: tuple[Episode, ...]
    covariates: tuple[Covariate, ...] = ()
    ignore: Collection[str] = ()
    """Dates that the covariates do without, although the survey may have them."""
    clock: str = AGE
    """Its profile is by `age`, or by `duration` since the date that starts the episode."""

    def missing(self, collected: Collection[str]) -> list[str]:
        """Why a survey with these dates does not support the transition: empty if it does."""
        return self.episodes[0].missing(collected)

    @property
    def extra_dates(self) -> list[str]:
        """The dates to read from a survey besides those of the standard layout."""
        dates = [date for e in self.episodes for date in (e.start, e.event, *e.competing)]
        changes = {name for covariate in self.covariates for name in covariate.changes}
        return sorted(filter(is_own_date, {date.date for date in dates} | changes))

    @property
    def extra_order(self) -> list[tuple[str, str]]:
        """The pairs of dates, one of them at least an extra one, that drawn months must keep in order."""
        pairs = {(e.start.date, end.date) for e in self.episodes for end in (e.event, *e.competing)}
        return sorted(pair for pair in pairs if set(pair) & set(self.extra_dates))

    @property
    def extra_columns(self) -> list[str]:
        return extra_columns(self.covariates)

    @classmethod
    def from_spec(cls, spec: TransitionSpec) -> "Transition":
        """The transition that `Definitions.spec` describes."""

        def date(name: str) -> Date:
            return Date(**spec["dates"].get(name, {"date": name}))

        episodes = tuple(
            Episode(
                date(episode["start"]),
                date(episode["event"]),
                tuple(map(date, episode.get("competing", ()))),
                episode.get("delay_months", 0),
                episode.get("ended_by", Episode.ended_by),
            )
            for episode in spec["episodes"]
        )
        covariates = tuple(Covariate.from_spec(name, entry) for name, entry in spec["covariates"].items())
        name, ignore = spec["name"], tuple(spec.get("ignore", ()))
        return cls(name, spec.get("label", name), episodes, covariates, ignore, spec.get("clock", AGE))


@dataclass(frozen=True)
class Definitions:
    """The transitions and covariates that can be named. `maples.episodes.define` adds a user's own."""

    tables: Mapping[str, Mapping[str, Any]]
    """`dates`, `states`, `transitions` and `covariates`, as in `built_in.yaml`."""

    @property
    def transitions(self) -> dict[str, Transition]:
        return {name: self.transition(name) for name in self.tables["transitions"]}

    def find(self, table: str, name: object, where: str = "") -> str:
        """The proper spelling of a transition's or covariate's name, given in any letter case."""
        for known in self.tables[table]:
            if known.casefold() == str(name).strip().casefold():
                return known
        problem = f"there is no {table.removesuffix('s')} '{name}'. {suggest(name, self.tables[table])}"
        raise MaplesError(f"{where}: {problem}" if where else problem.replace("there", "There", 1))

    def is_built_in(self, table: str, name: str) -> bool:
        """Not so where a user's own entry has taken the name."""
        return bool(self.tables[table][name] == SHIPPED.tables[table].get(name))

    def spec(
        self, name: str, covariates: Sequence[str] | None = None, where: str = "", clock: str | None = None
    ) -> TransitionSpec:
        """All that one transition depends on and no more, as plain data.

        `covariates` and `clock` take the place of the transition's own.
        """
        name = self.find("transitions", name, where)
        entry = self.tables["transitions"][name]
        chosen = entry.get("covariates", ()) if covariates is None else covariates
        names = [self.find("covariates", covariate, where) for covariate in chosen]
        used = [d for e in entry["episodes"] for d in (e["start"], e["event"], *e.get("competing", ()))]
        label, own_clock = entry.get("label", name), entry.get("clock", AGE)
        clock = own_clock if clock is None else str(clock).strip().lower()
        if clock not in (AGE, DURATION):
            raise MaplesError(f"There is no clock '{clock}'. {suggest(clock, (AGE, DURATION))}")
        return TransitionSpec(
            name=name,
            label=label if clock == own_clock else label.removesuffix(f", by {own_clock}"),
            episodes=entry["episodes"],
            covariates={covariate: self.tables["covariates"][covariate] for covariate in names},
            dates={date: self.tables["dates"][date] for date in used if date in self.tables["dates"]},
            ignore=entry.get("ignore", []),
            clock=clock,
        )

    def covariate(self, name: str, where: str = "") -> Covariate:
        name = self.find("covariates", name, where)
        return Covariate.from_spec(name, self.tables["covariates"][name])

    def transition(
        self, name: str, covariates: Sequence[str] | None = None, clock: str | None = None
    ) -> Transition:
        return Transition.from_spec(self.spec(name, covariates, clock=clock))


_TEXT = Path(__file__).with_name("built_in.yaml").read_text(encoding="utf-8")
SHIPPED = Definitions(yaml.load(_TEXT, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
"""Every entry of `built_in.yaml`."""
_PROFILES = {name: each for name, each in SHIPPED.tables["transitions"].items() if each.get("profile", True)}
BUILT_IN = Definitions({**SHIPPED.tables, "transitions": _PROFILES})
"""Those that a config can name."""
DEFAULT_TRANSITIONS = tuple(f"TR{number}" for number in range(1, 15))
