"""A mapping as it applies to one file: which columns give each item, and what their codes mean."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from maples.notes.note import Note

Codes = Sequence[Any]
"""Codes or value labels. "" stands for an empty cell."""


@dataclass(frozen=True)
class Filter:
    """A question whether the event ever happened."""

    column: str
    happened: Codes
    never: Codes


@dataclass(frozen=True)
class Reason:
    """A column that says which of several events a date stands for."""

    column: str
    codes: Codes
    unknown: Codes = ()


@dataclass(frozen=True)
class ImputationFlag:
    """A column in which the survey's producer marks the dates that it imputed."""

    column: str
    codes: Codes = ()
    unless: Codes = ()
    """In place of `codes`, those of a date that was reported in full."""


@dataclass(frozen=True)
class DateEntry:
    kind: str
    """One of DATE_KINDS, or `constant`."""
    sources: Sequence[str] = ()
    """The date's column, and then those that serve where it gives none."""
    constant: str = ""
    """The one date of all; or for the kind `year` the one year, and then the source is the month's column."""
    since: int | None = None
    """The year from which the column counts."""
    next_century_below: int = 0
    """Two-digit years below this are a hundred years later."""
    month: str | None = None
    else_month: str | None = None
    never: Codes = ()
    unknown: Codes = ()
    not_collected: Codes = ()
    filter: Filter | None = None
    when: Reason | None = None
    imputed: ImputationFlag | None = None
    otherwise: Sequence["DateEntry"] = ()
    """Whole entries, tried in turn where this one gives no date."""

    @property
    def is_age(self) -> bool:
        return self.kind in ("age", "exact_age")

    def columns(self) -> Iterator[str]:
        yield from self.sources
        yield from (name for name in (self.month, self.else_month) if name)
        yield from (question.column for question in (self.filter, self.when, self.imputed) if question)
        yield from (name for other in self.otherwise for name in other.columns())


@dataclass(frozen=True)
class ColumnEntry:
    """An item that is no date."""

    parts: Sequence[str] = ()
    """Its column, or the columns that give it together."""
    otherwise: Sequence[str] = ()
    """Columns that serve if the first is empty throughout."""
    constant: str | float | None = None
    levels: Mapping[str, Codes] | None = None
    by_label: bool = False
    """The levels are known by their labels only, and the item is left out if those are not the file's."""
    unknown: Codes = ()
    codes: Codes = ()
    """For `died`, what means a death, if not 1."""
    scale: float = 1.0
    optional: bool = False
    """A preset's item, which is passed over if its column is empty throughout."""

    def columns(self) -> Iterator[str]:
        yield from (*self.parts, *self.otherwise)


@dataclass(frozen=True)
class LinkEntry:
    """How the rows of another file belong to the respondents."""

    file: str
    """Its name under `linked`."""
    key: Sequence[str]
    where: Mapping[str, Any]
    babies: Sequence[str] = ()
    """Columns for the number of children of a row. The first that the file has serves."""
    child: Sequence[str] = ()
    """Columns that tell apart the children of one parent, where each may have several rows."""


@dataclass(frozen=True)
class BirthsEntry:
    slots: Sequence[DateEntry]
    """One date for each place in the history; with a `link`, the one date of that file's rows."""
    order: str = "any"
    total: str | None = None
    link: LinkEntry | None = None

    def columns(self) -> Iterator[str]:
        """Those of the respondents' file."""
        if self.total:
            yield self.total
        yield from self.link.key if self.link else (name for slot in self.slots for name in slot.columns())


@dataclass(frozen=True)
class UnionEntry:
    dates: Mapping[str, DateEntry]
    """`start`, and any of `marriage`, `end` and `divorce`."""
    ended_by_death: Reason | None = None

    def columns(self) -> Iterator[str]:
        yield from (name for date in self.dates.values() for name in date.columns())
        if self.ended_by_death:
            yield self.ended_by_death.column


@dataclass(frozen=True)
class UnionList:
    """Unions that a questionnaire lists together, the earliest first."""

    unions: Sequence[UnionEntry]
    total: str | None = None
    """The number of such unions, which may be more than the file dates."""
    link: LinkEntry | None = None
    """With it, `unions` is the one union of that file's rows, which may come in any order."""

    def columns(self) -> Iterator[str]:
        """Those of the respondents' file."""
        if self.total:
            yield self.total
        yield from self.link.key if self.link else (name for union in self.unions for name in union.columns())


@dataclass(frozen=True)
class UnionsEntry:
    lists: Sequence[UnionList]

    def columns(self) -> Iterator[str]:
        return (name for listed in self.lists for name in listed.columns())


Entry = DateEntry | ColumnEntry | BirthsEntry | UnionsEntry


@dataclass(frozen=True)
class FileMapping:
    dates: Mapping[str, DateEntry]
    items: Mapping[str, ColumnEntry]
    """Those of the layout's plain columns that the file has."""
    own_columns: Mapping[str, ColumnEntry]
    births: BirthsEntry | None = None
    unions: UnionsEntry | None = None
    left_out: frozenset[str] = frozenset()
    """What the user has mapped to `null`."""
    notes: Sequence[Note] = field(default_factory=list)

    @property
    def links(self) -> list[LinkEntry]:
        histories: list[BirthsEntry | UnionList | None] = [self.births]
        histories += self.unions.lists if self.unions else ()
        return [history.link for history in histories if history and history.link]

    def entries(self) -> Iterator[tuple[str, Entry]]:
        yield from self.items.items()
        yield from self.dates.items()
        yield from self.own_columns.items()
        if self.births:
            yield "births", self.births
        if self.unions:
            yield "unions", self.unions
