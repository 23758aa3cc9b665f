"""Births in a file of their own, with one row for each birth or pregnancy → each respondent's list."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maples.arrays import Indices, Ints
from maples.errors import MaplesError
from maples.survey.files.formats import open_source
from maples.survey.layout import NEVER
from maples.survey.mapping.answers import DateReading
from maples.survey.mapping.codes import read_counts, refuse_foreign_codes
from maples.survey.mapping.dates import IMPUTED, DateRules, read_date
from maples.survey.mapping.entries import BirthsEntry, Codes, DateEntry, LinkEntry
from maples.survey.mapping.persons import without_leading_zeros
from maples.survey.mapping.selection import Selection, rows_where
from maples.survey.mapping.slots import Slots
from maples.survey.mapping.table import Table, read_table
from maples.survey.settings import LinkedFile, as_list

_MOST_BABIES = 6
"""Surveys code "refused" and "not known" as 7, 8 and 9."""
_MOST_CHILDREN = 200


@dataclass(frozen=True, eq=False)
class LinkedBirths:
    slots: Slots
    orphans: pd.Series
    """The rows that belong to nobody in the respondents' file, by their place."""


def read_linked_births(
    selection: Selection, respondents: Table, entry: BirthsEntry, link: LinkEntry, rules: DateRules
) -> LinkedBirths:
    """`respondents` are the rows of `selection` that the survey keeps, in its order."""
    (date,), file = entry.slots, selection.settings["linked"][link.file]
    table, date, babies_column = _open(file, link, date, selection.where, selection.preset_name is not None)
    parent, orphans = _find_parents(selection, respondents, table, link)

    for name, codes in link.where.items():
        refuse_foreign_codes(table[str(name)], as_list(codes), "`where` of the births")
    is_birth = (parent >= 0) & rows_where(table, link.where)
    table, parent = table.only(is_birth), parent[is_birth]
    # The row is there, so a birth happened, even if its date is empty.
    reading = read_date(table, replace(date, unknown=[*date.unknown, ""]), rules.for_rows(parent))
    babies = _babies(table, babies_column, rules.unknown) * (reading.span.first != NEVER)

    rows = np.repeat(np.arange(len(table)), babies)
    if entry.order == "youngest_first":
        rows = rows[::-1]
    if len(rows) and np.bincount(parent[rows]).max() > _MOST_CHILDREN:
        raise MaplesError(
            f"{table.source.file}: the key {_listed(link.key)} gives one person over {_MOST_CHILDREN} "
            "births. Check `key` and `babies`."
        )
    return LinkedBirths(_into_slots(reading, rows, parent[rows], len(respondents)), orphans)


def _listed(key: Sequence[str]) -> str:
    return ", ".join(f"'{name}'" for name in key)


def _open(
    file: LinkedFile, link: LinkEntry, date: DateEntry, survey_where: Collection[str], for_preset: bool
) -> tuple[Table, DateEntry, str | None]:
    """The linked file's table, its date, and its column of the number of babies."""
    wanted = dict.fromkeys([*link.key, *map(str, link.where), *date.columns()], "`births`")
    source = open_source(file["survey"], {name.lower() for name in wanted}, file.get("dictionary"))
    names = source.lower_names
    if for_preset and date.imputed and date.imputed.column.lower() not in names:
        del wanted[date.imputed.column]
        date = replace(date, imputed=None)
    babies = next((name for name in link.babies if name.lower() in names), None)
    if link.babies and not (babies or for_preset):
        babies = link.babies[0]  # to be named in the error
    wanted |= {
        name: "`births`" for name in [babies, *map(str, survey_where)] if name and name.lower() in names
    }
    return read_table(source, wanted | ({babies: "`babies`"} if babies else {})), date, babies


def _key_numbers(parents: Table, births: Table, key: Sequence[str]) -> tuple[Indices, Indices]:
    """For the rows of both files, one number for each key: 0, 1, 2, …, or −1 where a part is empty."""
    numbers = np.zeros(len(parents) + len(births), dtype=np.intp)
    missing = np.zeros(len(numbers), dtype=bool)
    for name in key:
        own, other = parents[name], births[name]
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
    # If ids restart in each country of a file, the births are chosen by country as the respondents were.
    shared = {name: codes for name, codes in selection.where.items() if str(name) in table}
    everyone = selection.whole.only(rows_where(selection.whole, shared))
    chosen = rows_where(table, shared)
    all_keys, birth_keys = _key_numbers(everyone, table, link.key)
    key_by_row = np.full(everyone.rows.max() + 1, -1)
    key_by_row[everyone.rows] = all_keys
    own_keys = key_by_row[respondents.rows]

    # One place more than there are keys, so that −1 finds nobody.
    places = max(all_keys.max(), birth_keys.max()) + 2
    holders = np.bincount(all_keys[all_keys >= 0], minlength=places)
    _refuse_unless_one_each(respondents, link, holders[own_keys])
    orphaned = chosen & (holders[birth_keys] == 0)
    if orphaned.sum() > chosen.sum() / 2 or not chosen.any():
        raise MaplesError(
            f"{table.source.file}: by the key {_listed(link.key)}, {orphaned.sum():,} of its "
            f"{chosen.sum():,} rows belong to no respondent of {respondents.source.file}. Check `key`, and "
            "that both files are of the same survey."
        )
    respondent_by_key = np.full(places, -1)
    respondent_by_key[own_keys] = np.arange(len(respondents))
    orphans = pd.Series([f"row {table.source.row_number(int(row))}" for row in table.rows[orphaned]])
    return np.where(chosen, respondent_by_key[birth_keys], -1), orphans


def _refuse_unless_one_each(respondents: Table, link: LinkEntry, holders: Indices) -> None:
    """`holders` says for each respondent how many rows of their file have their key."""
    for rows, fault in ((holders == 0, "is empty"), (holders > 1, "is another row's too")):
        if rows.any():
            raise MaplesError(
                f"{respondents[link.key[0]].place(int(rows.argmax()))}: the key {_listed(link.key)} {fault}, "
                "so this person's births cannot be found. Give as `key` the columns that identify a person "
                "in both files."
            )


def _babies(table: Table, column: str | None, unknown: Codes) -> Ints:
    """Where the number is not known, one: the `total` then tells if there were more."""
    if column is None:
        return np.ones(len(table), dtype=np.int64)
    babies = read_counts(table[column], unknown)
    table[column].refuse(babies > 9, "is not a number of babies. Check the column that `babies` names.")
    return np.where(babies <= _MOST_BABIES, babies, 1).astype(np.int64)


def _into_slots(reading: DateReading, rows: Indices, parent: Indices, persons: int) -> Slots:
    """Each parent's births one below the other, in the order of `rows`."""
    slot = pd.Series(parent).groupby(parent, sort=False).cumcount().to_numpy()
    cell = slot * persons + parent

    def spread(values: NDArray[Any], elsewhere: float) -> NDArray[Any]:
        grid = np.full((slot.max(initial=0) + 1, persons), elsewhere, dtype=values.dtype)
        if (values != elsewhere).any():
            grid.put(cell, values[rows])
        return grid

    return Slots(
        first=spread(reading.span.first, NEVER),
        width=spread(reading.span.width, 0),
        withheld=spread(reading.withheld, False),
        findings={
            check: spread(concerned, False)
            for check, concerned in reading.findings.items()
            if concerned.any() or check == IMPUTED
        },
        asked=np.ones(persons, dtype=bool),
        is_age=reading.span.is_age,
    )
