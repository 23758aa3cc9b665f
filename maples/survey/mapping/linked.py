"""A file of its own, with a row for each birth or union → whose each row is, and each respondent's list."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maples.arrays import Flags, Indices
from maples.errors import MaplesError
from maples.survey.files.formats import open_source
from maples.survey.layout import NEVER
from maples.survey.mapping.answers import DateReading
from maples.survey.mapping.codes import refuse_foreign_codes
from maples.survey.mapping.dates import IMPUTED, DateRules, read_date
from maples.survey.mapping.entries import DateEntry, LinkEntry
from maples.survey.mapping.persons import without_leading_zeros
from maples.survey.mapping.selection import Selection, rows_where
from maples.survey.mapping.slots import Slots
from maples.survey.mapping.table import Table, read_table
from maples.survey.settings import as_list

_MOST_ROWS = 200


@dataclass(frozen=True, eq=False)
class LinkedRows:
    table: Table
    """The rows that belong to a respondent and meet both `where`s."""
    parent: Indices
    """For each of them, that respondent's place."""
    orphans: pd.Series
    """The rows that belong to nobody in the respondents' file, by their place."""

    def only(self, keep: NDArray[Any]) -> "LinkedRows":
        return replace(self, table=self.table.only(keep), parent=self.parent[keep])

    def read(self, date: DateEntry, rules: DateRules) -> DateReading:
        return read_date(self.table, date, rules.for_rows(self.parent))


def link_rows(
    selection: Selection,
    respondents: Table,
    link: LinkEntry,
    history: str,
    columns: Iterable[str],
    if_present: Collection[str] = (),
) -> LinkedRows:
    """`respondents` are the rows of `selection` that the survey keeps. `history` is `births` or `unions`."""
    file = selection.settings["linked"][link.file]
    wanted = [*link.key, *map(str, link.where), *columns]
    source = open_source(file["survey"], {name.lower() for name in wanted}, file.get("dictionary"))
    optional = [*if_present, *map(str, selection.where)]
    wanted = [name for name in wanted if name not in if_present]
    wanted += [name for name in optional if name.strip().lower() in source.lower_names]
    table = read_table(source, dict.fromkeys(wanted, f"`{history}`"))

    parent, orphans = _find_parents(selection, respondents, table, link)
    for name, codes in link.where.items():
        refuse_foreign_codes(table[str(name)], as_list(codes), f"`where` of the {history}")
    return LinkedRows(table, parent, orphans).only((parent >= 0) & rows_where(table, link.where))


def listed_key(key: Sequence[str]) -> str:
    return ", ".join(f"'{name}'" for name in key)


def _key_numbers(parents: Table, rows: Table, key: Sequence[str]) -> tuple[Indices, Indices]:
    """For the rows of both files, one number for each key: 0, 1, 2, …, or −1 where a part is empty."""
    numbers = np.zeros(len(parents) + len(rows), dtype=np.intp)
    missing = np.zeros(len(numbers), dtype=bool)
    for name in key:
        own, other = parents[name], rows[name]
        for column in (own, other):
            column.refuse_broken()
        spelt = pd.concat([without_leading_zeros(column.cells.keys) for column in (own, other)])
        by_value, values = pd.factorize(spelt)
        part = by_value[np.concatenate([own.codes, len(own.cells.keys) + other.codes])]
        numbers = pd.factorize(numbers * len(values) + part)[0] if numbers.any() else part
        missing |= np.concatenate([own.empty, other.empty])
    numbers = np.where(missing, -1, numbers)
    return numbers[: len(parents)], numbers[len(parents) :]


def _find_parents(
    selection: Selection, respondents: Table, table: Table, link: LinkEntry
) -> tuple[Indices, pd.Series]:
    """Each row's place among the respondents or −1, and the rows that are nobody's in the whole file."""
    # If ids restart in each country of a file, the rows are chosen by country as the respondents were.
    shared = {name: codes for name, codes in selection.where.items() if str(name) in table}
    everyone = selection.whole.only(rows_where(selection.whole, shared))
    own = {str(name).strip().lower() for name in link.where}
    chosen = rows_where(
        table, {name: codes for name, codes in shared.items() if str(name).strip().lower() not in own}
    )
    all_keys, row_keys = _key_numbers(everyone, table, link.key)
    key_by_row = np.full(everyone.rows.max() + 1, -1)
    key_by_row[everyone.rows] = all_keys
    own_keys = key_by_row[respondents.rows]

    # One place more than there are keys, so that −1 finds nobody.
    places = max(all_keys.max(), row_keys.max()) + 2
    holders = np.bincount(all_keys[all_keys >= 0], minlength=places)
    _refuse_unless_one_each(respondents, link, holders[own_keys])
    orphaned = chosen & (holders[row_keys] == 0)
    if orphaned.sum() > chosen.sum() / 2 or not chosen.any():
        raise MaplesError(
            f"{table.source.file}: by the key {listed_key(link.key)}, {orphaned.sum():,} of its "
            f"{chosen.sum():,} rows belong to no respondent of {respondents.source.file}. Check `key`, and "
            "that both files are of the same survey."
        )
    respondent_by_key = np.full(places, -1)
    respondent_by_key[own_keys] = np.arange(len(respondents))
    orphans = pd.Series([f"row {table.source.row_number(int(row))}" for row in table.rows[orphaned]])
    return np.where(chosen, respondent_by_key[row_keys], -1), orphans


def _refuse_unless_one_each(respondents: Table, link: LinkEntry, holders: Indices) -> None:
    """`holders` says for each respondent how many rows of their file have their key."""
    for rows, fault in ((holders == 0, "is empty"), (holders > 1, "is another row's too")):
        if rows.any():
            raise MaplesError(
                f"{respondents[link.key[0]].place(int(rows.argmax()))}: the key {listed_key(link.key)} "
                f"{fault}, so this person's rows in the linked file cannot be found. Give as `key` the "
                "columns that identify a person in both files."
            )


@dataclass(frozen=True, eq=False)
class Lists:
    """Each respondent's rows one below the other."""

    rows: Indices
    slot: Indices
    parent: Indices
    persons: int

    @classmethod
    def of(cls, linked: LinkedRows, rows: Indices, persons: int, link: LinkEntry, history: str) -> "Lists":
        """The rows keep their order within a person."""
        parent = linked.parent[rows]
        slot = pd.Series(parent).groupby(parent, sort=False).cumcount().to_numpy()
        if slot.max(initial=0) >= _MOST_ROWS:
            raise MaplesError(
                f"{linked.table.source.file}: the key {listed_key(link.key)} gives one person over "
                f"{_MOST_ROWS} {history}. Check `key`{' and `babies`' if link.babies else ''}."
            )
        return cls(rows, slot, parent, persons)

    def spread(self, values: NDArray[Any], elsewhere: float, least: int = 1) -> NDArray[Any]:
        """The rows' values as slots × persons, with at least so many slots."""
        slots = max(self.slot.max(initial=0) + 1, least)
        grid = np.full((slots, self.persons), elsewhere, dtype=values.dtype)
        if (values != elsewhere).any():
            grid.put(self.slot * self.persons + self.parent, values[self.rows])
        return grid

    def slots(self, reading: DateReading, answered: Flags, sexes: Iterable[Flags], least: int = 1) -> Slots:
        """A sex counts as asked if one of its rows is `answered`. Those without a row then said "never"."""
        has_answer = np.logical_or.reduce(self.spread(answered, False))
        return Slots(
            first=self.spread(reading.span.first, NEVER, least),
            width=self.spread(reading.span.width, 0, least),
            withheld=self.spread(reading.withheld, False, least),
            findings={
                check: self.spread(concerned, False, least)
                for check, concerned in reading.findings.items()
                if concerned.any() or check == IMPUTED
            },
            asked=np.logical_or.reduce([people & has_answer[people].any() for people in sexes]),
            is_age=reading.span.is_age,
        )
