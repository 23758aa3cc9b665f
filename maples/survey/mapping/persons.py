"""What is known of a person besides dates: id, weight, factor and place in the sample design."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maples.arrays import Flags, Floats, Indices
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.survey.design import Design
from maples.survey.files.cells import NOT_AVAILABLE
from maples.survey.mapping.entries import Codes, ColumnEntry
from maples.survey.mapping.table import Column, Table

_UNSCALED_FROM = 50
"""Where even the least all-women factor is so high, the factors are per hundred."""


def serving_column(table: Table, entry: ColumnEntry, least_values: int = 1) -> Column:
    """The first of an entry's column and those under its `else` to have so many different values."""
    columns = [table[name] for name in (entry.parts[0], *entry.otherwise)]
    if len(columns) == 1:
        return columns[0]
    filled = (c for c in columns if len(np.unique(c.codes[~c.empty & ~c.flagged])) >= least_values)
    return next(filled, columns[0])


def without_leading_zeros(keys: pd.Series) -> pd.Series:
    return keys.str.replace(r"^0+([0-9]+)$", r"\1", regex=True) if keys.str.startswith("0").any() else keys


def joined_keys(table: Table, names: Sequence[str]) -> tuple[pd.Series, Flags]:
    """The keys of one or several columns as one text, and where a part is missing."""
    columns = [table[name] for name in names]
    for column in columns:
        column.refuse_broken(NOT_AVAILABLE)
    text, *others = (column.cells.keys.take(column.codes).reset_index(drop=True) for column in columns)
    for other in others:
        text = text + " " + other
    return text, np.logical_or.reduce([c.empty | c.cells.not_available[c.codes] for c in columns])


def read_ids(
    table: Table, entry: ColumnEntry | None, born: NDArray[np.float32], notes: list[Note]
) -> pd.Series:
    if entry is None:
        notes.append(Note("survey.no_id"))
        return pd.Series(table.rows + 1).astype("str")
    ids, missing = joined_keys(table, entry.parts)
    column = table[entry.parts[0]]
    if missing.any():
        raise MaplesError(f"{column.place(int(missing.argmax()))}: the id is empty. Give each person one.")
    if ids.is_unique:
        return ids

    repeated = np.array(ids.duplicated())
    again = int(repeated.argmax())
    first = table.source.row_number(int(table.rows[np.argmax(ids == ids[again])]))
    same_person = pd.DataFrame({"id": ids, "born": born}).duplicated().sum()
    if same_person >= max(10, 0.9 * repeated.sum(), 0.1 * len(ids)):
        remedy = (
            f"{same_person:,} rows repeat a person, so the file may have one row per birth or per spell. Use "
            "the file with one row per person, and link a file of births to it with `linked`."
        )
    else:
        remedy = (
            "Keep one row for each person. If ids restart in each country or household, choose one with "
            "`where`, or map `id: [COLUMN, COLUMN]`."
        )
    raise MaplesError(f"{column.place(again)}: this id is repeated; row {first} has it too. {remedy}")


def id_keys(ids: pd.Series) -> NDArray[np.uint64]:
    """A number for each id, the same whether or not a spreadsheet has dropped its leading zeros."""
    plain = without_leading_zeros(ids)
    return np.asarray(pd.util.hash_array(plain.to_numpy(dtype=object), categorize=False))


def read_numbers(column: Column, unknown: Codes = ()) -> Floats:
    """NaN where a cell is empty, or holds the file's own missing-value code or one of `unknown`."""
    numbers, given = column.numbers, ~column.missing & ~column.among(unknown)
    column.refuse(
        given & ~np.isfinite(numbers),
        "is not a number, or not plainly one. Write it as 1234.5, without thousands separators.",
    )
    return np.where(given, numbers, np.nan)


def read_weights(table: Table, entry: ColumnEntry | None, notes: list[Note]) -> Floats:
    """NaN where there is none."""
    if entry is None or entry.constant is not None:
        return np.ones(len(table))
    column = serving_column(table, entry)
    weights = read_numbers(column, entry.unknown)
    column.refuse(
        weights < 0,
        "is a negative weight. Correct it, or to leave the row out, give 0 or list it under its `unknown`.",
    )
    if column.name != (first_choice := table[entry.parts[0]].name):
        notes.append(Note("survey.other_weight", first_choice=first_choice, column=column.name))
    for other in (table[name] for name in entry.otherwise):
        _refuse_stacked_surveys(column, other)
    return weights


def _refuse_stacked_surveys(weight: Column, other: Column) -> None:
    """Cycles that each name their weight, once appended, fill those columns in different rows."""
    if not other.empty.all() and (weight.empty | other.empty).all():
        raise MaplesError(
            f"{weight.source.file} holds several surveys: some rows have the weight '{weight.name}', and "
            f"others '{other.name}'. Read each from its own file, choose with `where`, or map one `weight` "
            "for all rows under `columns`."
        )


def read_all_women_factor(table: Table, entry: ColumnEntry) -> Floats | None:
    """All women of a respondent's age ÷ the ever-married ones. None for a preset's column that is unused."""
    column = serving_column(table, entry)
    written = read_numbers(column)
    # Rounded, since 100 × 0.01 must not exceed 1.
    factor = np.round(written * entry.scale, 12)
    # Surveys of all women leave the column empty, or fill it with a placeholder.
    if entry.optional and (np.isnan(written) | np.isin(written, (0, 1)) | (factor == 1)).all():
        return None
    column.refuse(np.isnan(factor), "is no all-women factor. Give every respondent one, or map it to `null`.")
    column.refuse(
        factor < 1, f"× {entry.scale:g} is an all-women factor below 1. Check the column and `scale`."
    )
    if factor.min() >= _UNSCALED_FROM:
        raise MaplesError(
            f"{column.title}: every all-women factor is {_UNSCALED_FROM} or "
            "more, so 100 seems to stand for 1. Map `all_women_factor: "
            f"{{column: {column.name}, scale: 0.01}}`."
        )
    return factor


def read_design(
    table: Table, items: Mapping[str, ColumnEntry], pooled_by: Sequence[str], notes: list[Note]
) -> tuple[Design, Indices]:
    """The design, and each row's PSU. Both are numbered in the order of the rows.

    Surveys that the columns `pooled_by` tell apart share no stratum.
    """
    stratum, _ = _numbered(table, "stratum", items, notes)
    psu, has_psu = _numbered(table, "psu", items, notes)
    people = len(table)
    if pooled_by:
        stratum = pd.factorize(pd.factorize(joined_keys(table, pooled_by)[0])[0] * people + stratum)[0]
    # PSU numbers often restart in each stratum.
    psu = pd.factorize(np.where(has_psu, psu * people + stratum, -1 - np.arange(people)))[0]
    strata = np.zeros(psu.max() + 1, dtype=np.int64)
    strata[psu] = stratum
    return Design(strata, clustered=bool(has_psu.any())), psu


def _numbered(
    table: Table, name: str, items: Mapping[str, ColumnEntry], notes: list[Note]
) -> tuple[Indices, Flags]:
    """Each row's stratum or PSU as 0, 1, 2, …, and whether the file gives it."""
    if name not in items:
        return np.zeros(len(table), dtype=np.intp), np.zeros(len(table), dtype=bool)
    entry = items[name]
    keys, missing = joined_keys(table, [serving_column(table, entry, least_values=2).name, *entry.parts[1:]])
    if missing.any() and not missing.all():
        notes.append(Note(f"survey.no_{name}", persons=int(missing.sum())))
    return pd.factorize(keys.mask(missing, ""))[0], ~missing
