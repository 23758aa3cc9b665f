"""Columns of categories: sex, education, and those of a user's fixed covariates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from maples.arrays import Flags, Indices
from maples.notes.labels import level_label
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.files.cells import NOT_AVAILABLE
from maples.survey.layout import EDUCATION, MERGED_EDUCATION, SEX_WORDS
from maples.survey.mapping.entries import Codes, ColumnEntry
from maples.survey.mapping.persons import serving_column
from maples.survey.mapping.table import Column, Table
from maples.survey.settings import as_list

_EDUCATION_WORDS: dict[str, Codes] = {
    **{name: [number, name, name.replace("_", " ")] for number, name in enumerate(EDUCATION, start=1)},
    **{name: [name] for name in MERGED_EDUCATION},
}
_STANDARD_LEVELS: dict[str, Mapping[str, Codes]] = {"sex": SEX_WORDS, "edu": _EDUCATION_WORDS}
_MOST_UNLISTED_LABELS = 0.02


def read_sex(table: Table, entry: ColumnEntry, unknown: Codes, notes: list[Note]) -> Indices:
    """1, 2, or 0 where it is not known."""
    if entry.constant:
        return np.full(len(table), SEXES[str(entry.constant)])
    sex = read_levels(table, "sex", entry, unknown, notes)
    return np.asarray(np.array([*(SEXES[name] for name in sex.categories), 0])[sex.codes])


def read_levels(
    table: Table, name: str, entry: ColumnEntry, unknown: Codes, notes: list[Note]
) -> pd.Categorical:
    column = serving_column(table, entry)
    column.refuse_broken([*unknown, *entry.unknown, *NOT_AVAILABLE])
    missing = column.missing | column.among(entry.unknown)
    levels = entry.levels or _STANDARD_LEVELS.get(name)
    if levels is None:
        return _own_levels(column, missing)

    level = _level_of(column, levels)
    unlisted = (level < 0) & ~missing & ~column.among(unknown)
    if entry.levels is None:
        expected = "1 (men) or 2 (women)" if name == "sex" else "1 (primary) to 4 (tertiary)"
        column.refuse(
            unlisted,
            f"is not a code of {name}, which is {expected}. Correct it, leave it empty, list it under "
            f"`unknown`, or map `{name}` with `levels`.",
        )
        level[missing] = -1
    elif entry.by_label and unlisted.mean() > _MOST_UNLISTED_LABELS:
        notes.append(Note("survey.unclear_labels", name, column=column.name, values=_shown(column, unlisted)))
        level[:] = -1
    elif unlisted.any():
        if (level < 0).all():
            column.refuse(unlisted, f"is under no level of `{name}`, and nor is any other value. List them.")
        rows, values = int(unlisted.sum()), _shown(column, unlisted)
        notes.append(Note("survey.unlisted_values", name, rows=rows, values=values))
    if entry.by_label and (level >= 0).any():
        shown = {each: _shown(column, level == at) for at, each in enumerate(levels) if at in level}
        found = [
            Note("survey.level_from", level=level_label(name.upper(), each), values=values)
            for each, values in shown.items()
        ]
        notes.append(Note("survey.levels_from_labels", name, column=column.name, levels=found))
    return pd.Categorical.from_codes(level, [str(each) for each in levels])


def _shown(column: Column, rows: Flags) -> str:
    return column.common(rows) or Note("survey.rare_values")


def _level_of(column: Column, levels: Mapping[str, Codes]) -> Indices:
    """Each row's place among `levels`, or −1. A value label that is listed beats a code that is."""
    cells = column.cells
    level = np.full(len(cells.empty), -1)
    for by_label in (False, True):
        for number, codes in enumerate(levels.values()):
            level[cells.are(as_list(codes), by_label)] = number
    return np.asarray(level[column.codes])


def _own_levels(column: Column, missing: Flags) -> pd.Categorical:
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
