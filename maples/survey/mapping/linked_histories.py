"""The births and the unions of a linked file → each respondent's list of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maples.arrays import Flags, Indices, Ints
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.survey.layout import NEVER, UNUSABLE
from maples.survey.mapping.answers import DateReading
from maples.survey.mapping.codes import read_counts
from maples.survey.mapping.dates import DateRules
from maples.survey.mapping.entries import BirthsEntry, Codes, DateEntry, LinkEntry, UnionEntry
from maples.survey.mapping.fallbacks import fall_back, one_row_each
from maples.survey.mapping.linked import LinkedRows, Lists, link_rows, listed_key
from maples.survey.mapping.persons import joined_keys
from maples.survey.mapping.respondents import Respondents
from maples.survey.mapping.selection import Selection
from maples.survey.mapping.slots import Slots
from maples.survey.mapping.table import Table

_MOST_BABIES = 6
"""Surveys code "refused" and "not known" as 7, 8 and 9."""
_FEWEST_ROWS, _MOST_DOUBTFUL = 10, 0.1
"""So many rows of one doubtful kind, and such a share, are the file's design rather than slips."""


@dataclass(frozen=True, eq=False)
class LinkedBirths:
    slots: Slots
    orphans: pd.Series
    notes: Sequence[Note]


def read_linked_births(
    selection: Selection, respondents: Respondents, entry: BirthsEntry, link: LinkEntry, rules: DateRules
) -> LinkedBirths:
    (date,) = entry.slots
    # A preset's flag and its number of babies are not in every file of its survey.
    of_preset = "births" not in (selection.settings.get("columns") or {})
    optional = [*link.babies, *([date.imputed.column] if of_preset and date.imputed else [])]
    columns = [*date.columns(), *link.child]
    linked = link_rows(selection, respondents.table, link, "births", columns, optional)
    if date.imputed and date.imputed.column not in linked.table:
        date = replace(date, imputed=None)
    babies_column = next((name for name in link.babies if name in linked.table), None)
    if link.babies and not (babies_column or of_preset):
        raise MaplesError(
            f"{linked.table.source.file} has no column '{link.babies[0]}', which `babies` names. Check it."
        )

    reading = _event_of_each_row(linked, date, rules)
    rows, notes = _children(linked, link, reading) if link.child else (np.arange(len(linked.table)), [])
    is_birth = reading.span.first != NEVER
    if not link.child and "" not in date.unknown:
        is_birth &= ~_rows_of_the_childless(linked, is_birth & ~reading.asked, respondents, entry, rules)
    rows = np.repeat(rows, (_babies(linked.table, babies_column, rules.unknown) * is_birth)[rows])
    if entry.order == "youngest_first":
        rows = rows[::-1]
    lists = Lists.of(linked, rows, len(respondents.table), link, "births")
    return LinkedBirths(lists.slots(reading, is_birth, respondents.sexes.values()), linked.orphans, notes)


def _event_of_each_row(linked: LinkedRows, date: DateEntry, rules: DateRules) -> DateReading:
    """The row is there, so the event happened, even if its date is empty."""

    def empty_as_unknown(entry: DateEntry) -> DateEntry:
        others = [empty_as_unknown(other) for other in entry.otherwise]
        return replace(entry, unknown=[*entry.unknown, ""], otherwise=others)

    return linked.read(empty_as_unknown(date), rules)


def _rows_of_the_childless(
    linked: LinkedRows, blank: Flags, respondents: Respondents, entry: BirthsEntry, rules: DateRules
) -> Flags:
    """A file of women and births together has one `blank` row, with no date, for a childless woman."""
    rows_each = np.bincount(linked.parent, minlength=len(respondents.table))
    alone = blank & (rows_each[linked.parent] == 1)
    if entry.total:
        return alone & (read_counts(respondents.table[entry.total], rules.unknown)[linked.parent] == 0)
    # With only one row for each person, the sign that nobody has a second birth gives the cause.
    if rows_each.all() and rows_each.max() > 1 and _are_many(int(alone.sum()), len(rows_each)):
        raise MaplesError(
            f"{linked.table.source.file}: every respondent has a row, and for {alone.sum():,} the only row "
            "has no date. If they have no child, add `never: ['']` to `births`, or give its `total`. If "
            "these are births of unknown date, add `unknown: ['']`."
        )
    return np.zeros_like(blank)


def _are_many(count: int, among: int) -> bool:
    return count >= max(_FEWEST_ROWS, _MOST_DOUBTFUL * among)


def _children(linked: LinkedRows, link: LinkEntry, reading: DateReading) -> tuple[Indices, list[Note]]:
    """One row for each child of a file that repeats children, and a note if its rows disagree."""
    table, span = linked.table, reading.span
    names, nameless = joined_keys(table, link.child)
    nameless = nameless | np.logical_or.reduce([table[name].flagged for name in link.child])
    # A row with neither a child nor a date stands for a wave without children.
    table[link.child[0]].refuse(
        nameless & np.isfinite(span.first),
        "names no child, though the row has a date of birth. Give each child its number, or leave such rows "
        "out with the `where` of the births.",
    )
    named = np.flatnonzero(~nameless)
    child = pd.factorize(
        pd.factorize(names)[0][named] * (linked.parent.max(initial=0) + 1) + linked.parent[named]
    )[0]
    found = one_row_each(span.take(named), child)

    far_apart, repeated = int((found.months_apart > 12).sum()), int(found.repeated.sum())
    if _are_many(far_apart, 2 * repeated):
        raise MaplesError(
            f"{table.source.file}: by {listed_key(link.child)}, {far_apart:,} of the {repeated:,} children "
            "with several rows have dates of birth over a year apart, so it does not follow one child. Give "
            "as `child` a column that stays the same in all waves, or keep one wave with the `where` of the "
            "births."
        )
    disputed = int((found.months_apart > 0).sum())
    return named[found.rows], [Note("mapping.waves_disagree", children=disputed)] if disputed else []


def _babies(table: Table, column: str | None, unknown: Codes) -> Ints:
    """Where the number is not known, one: the `total` then tells if there were more."""
    if column is None:
        return np.ones(len(table), dtype=np.int64)
    babies = read_counts(table[column], unknown)
    table[column].refuse(babies > 9, "is not a number of babies. Check the column that `babies` names.")
    return np.where(babies <= _MOST_BABIES, babies, 1).astype(np.int64)


@dataclass(frozen=True, eq=False)
class UnionRows:
    linked: LinkedRows
    parts: Mapping[str, DateReading]
    """The start, and any of marriage, end and divorce, for each row."""
    lists: Lists


def read_union_rows(
    selection: Selection, respondents: Respondents, union: UnionEntry, link: LinkEntry, rules: DateRules
) -> UnionRows:
    linked = link_rows(selection, respondents.table, link, "unions", union.columns())
    parts = {part: linked.read(date, rules) for part, date in union.dates.items() if part != "start"}
    start = _event_of_each_row(linked, union.dates["start"], rules)
    # Many files leave the start empty for a couple who first lived together at the wedding.
    no_start = np.isnan(start.span.first) & ~start.asked
    if marriage := parts.get("marriage"):
        direct = (no_start | (start.span.first == NEVER)) & (marriage.span.first != NEVER)
        nobody = np.zeros_like(direct)
        wedding = DateReading(marriage.with_value(~direct, UNUSABLE).span, direct, nobody)
        start = fall_back(start, wedding, rules.for_rows(linked.parent).born, None)
    blank = np.logical_and.reduce([no_start, *(part.span.first == NEVER for part in parts.values())])
    is_union = start.span.first != NEVER
    blank &= "" not in union.dates["start"].unknown
    _refuse_rows_that_are_no_unions(linked, start, blank, is_union)
    lists = Lists.of(linked, np.flatnonzero(is_union), len(respondents.table), link, "unions")
    return UnionRows(linked, {"start": start, **parts}, lists)


def _refuse_rows_that_are_no_unions(
    linked: LinkedRows, start: DateReading, blank: Flags, is_union: Flags
) -> None:
    file, unions = linked.table.source.file, int(is_union.sum())
    if _are_many(int(blank.sum()), unions):
        raise MaplesError(
            f"{file}: {blank.sum():,} of {unions:,} rows have no date at all. If they stand for persons "
            "without a union, add `never: ['']` to `start`. If they are unions of unknown date, add "
            "`unknown: ['']`."
        )
    dated = np.isfinite(start.span.first)
    repeated = int(pd.DataFrame({"of": linked.parent, "start": start.span.first})[dated].duplicated().sum())
    if _are_many(repeated, int(dated.sum())):
        raise MaplesError(
            f"{file}: {repeated:,} of {unions:,} unions start when another of the same person does, so the "
            "file seems to repeat unions, as for each wave or spell. Keep one row for each union with the "
            "`where` of the unions."
        )
