"""What is known of a person besides dates: id, weight, sex, levels and place in the sample design."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maples.arrays import Floats, Indices
from maples.errors import MaplesError
from maples.options import SEXES
from maples.survey.design import Design
from maples.survey.layout import EDUCATION, MERGED_EDUCATION, SEX_WORDS
from maples.survey.settings import as_list
from maples.survey.table import Column, Table

_EDUCATION_WORDS = {
    **{name: [number, name, name.replace("_", " ")] for number, name in enumerate(EDUCATION, start=1)},
    **{name: [name] for name in MERGED_EDUCATION},
}
_STANDARD_LEVELS: dict[str, Mapping[str, Any]] = {"sex": SEX_WORDS, "edu": _EDUCATION_WORDS}


def _joined(table: Table, entry: Mapping[str, Any]) -> tuple[pd.Series, NDArray[np.bool_]]:
    """The keys of one or several columns as one text, and where a part is missing."""
    columns = [table[name] for name in as_list(entry["column"])]
    text, *others = (column.cells.keys.take(column.codes).reset_index(drop=True) for column in columns)
    for other in others:
        text = text + " " + other
    return text, np.logical_or.reduce([column.empty for column in columns])


def read_ids(table: Table, entry: Mapping[str, Any]) -> pd.Series:
    ids, missing = _joined(table, entry)
    column = table[as_list(entry["column"])[0]]
    if missing.any():
        raise MaplesError(f"{column.place(int(missing.argmax()))}: the id is empty. Give each person one.")
    repeated = np.array(ids.duplicated())
    if repeated.any():
        again = int(repeated.argmax())
        first = table.source.row_number(int(table.rows[np.argmax(ids == ids[again])]))
        raise MaplesError(
            f"{column.place(again)}: this id is repeated; row {first} has it too. Keep one row for each "
            "person. If ids restart in each country or household, choose one with `where`, or map "
            "`id: [COLUMN, COLUMN]`."
        )
    return ids


def id_keys(ids: pd.Series) -> NDArray[np.uint64]:
    """A number for each id, the same whether or not a spreadsheet has dropped its leading zeros."""
    plain = ids.str.replace(r"^0+([0-9]+)$", r"\1", regex=True)
    return np.asarray(pd.util.hash_array(plain.to_numpy(dtype=object), categorize=False))


def read_weights(table: Table, entry: Mapping[str, Any] | None) -> Floats:
    """NaN where there is none."""
    if not entry or "column" not in entry:
        return np.ones(len(table))
    column = table[entry["column"]]
    weights, given = column.numbers, ~column.empty & ~column.flagged
    column.refuse(
        given & ~np.isfinite(weights),
        "is not a number, or not plainly one. Write weights as 1234.5, without thousands separators.",
    )
    column.refuse(given & (weights < 0), "is a negative weight. Correct it, or give 0 to leave the row out.")
    return np.where(given, weights, np.nan)


def _level_of(column: Column, levels: Mapping[str, Any]) -> Indices:
    """Each row's place among `levels`, or −1. A value label that is listed beats a code that is."""
    cells = column.cells
    level = np.full(len(cells.empty), -1)
    for by_label in (False, True):
        for number, codes in enumerate(levels.values()):
            level[cells.are(as_list(codes), by_label)] = number
    return np.asarray(level[column.codes])


def read_levels(
    table: Table, name: str, entry: Mapping[str, Any], unknown: Sequence[Any], notes: list[str]
) -> pd.Categorical:
    """`sex`, `edu` or the column of a user's covariate."""
    column = table[entry["column"]]
    missing = column.empty | column.flagged
    levels = entry.get("levels") or _STANDARD_LEVELS.get(name)
    if levels is None:
        return _own_levels(column, missing)
    level = _level_of(column, levels)
    unlisted = (level < 0) & ~missing & ~column.among(unknown)
    if "levels" not in entry:
        expected = "1 (men) or 2 (women)" if name == "sex" else "1 (primary) to 4 (tertiary)"
        column.refuse(
            unlisted,
            f"is not a code of {name}, which is {expected}. Correct it, leave it empty, list it under "
            f"`unknown`, or map `{name}` with `levels`.",
        )
        level[missing] = -1
    elif unlisted.any():
        if (level < 0).all():
            column.refuse(unlisted, f"is under no level of `{name}`, and nor is any other value. List them.")
        values = f" ({common})" if (common := column.common(unlisted)) else ""
        notes.append(f"{name} is unknown in {unlisted.sum():,} rows whose value is under no level{values}.")
    return pd.Categorical.from_codes(level, [str(level) for level in levels])


def _own_levels(column: Column, missing: NDArray[np.bool_]) -> pd.Categorical:
    """Levels named by their value labels if there are any, in the order of their codes."""
    cells = column.cells
    used = np.unique(column.codes[~missing])
    values = pd.DataFrame({"number": cells.numbers, "key": cells.keys, "label": cells.label}).iloc[used]
    values = values.sort_values(["number", "key"])
    names = values["label"].where(values["label"] != "", values["key"])
    codes, categories = pd.factorize(names)
    level = np.full(len(cells.empty), -1)
    level[values.index] = codes
    return pd.Categorical.from_codes(level[column.codes], categories)


def read_sex(table: Table, entry: Mapping[str, Any], unknown: Sequence[Any], notes: list[str]) -> Indices:
    """1, 2, or 0 where it is not known."""
    if "constant" in entry:
        return np.full(len(table), SEXES[entry["constant"]])
    sex = read_levels(table, "sex", entry, unknown, notes)
    return np.asarray(np.array([*(SEXES[name] for name in sex.categories), 0])[sex.codes])


def read_design(table: Table, mapping: Mapping[str, Any], notes: list[str]) -> tuple[Design, Indices]:
    """The design, and each row's PSU. Both are numbered in the order of the rows."""
    people = np.arange(len(table))
    numbers, known = {}, {}
    for name, instead in (("stratum", "form a stratum of their own"), ("psu", "count as one PSU each")):
        numbers[name], known[name] = np.zeros_like(people), people < 0
        if name in mapping:
            keys, missing = _joined(table, mapping[name])
            numbers[name], known[name] = pd.factorize(keys.mask(missing, ""))[0], ~missing
            if missing.any() and not missing.all():
                notes.append(f"{missing.sum():,} persons have no {name}: they {instead}.")
    stratum = numbers["stratum"]
    # PSU numbers often restart in each stratum.
    psu = pd.factorize(np.where(known["psu"], numbers["psu"] * len(people) + stratum, -1 - people))[0]
    strata = np.zeros(psu.max() + 1, dtype=np.int64)
    strata[psu] = stratum
    return Design(strata, clustered=bool(known["psu"].any())), psu
