"""Columns of categories: sex, education, and those of a user's fixed covariates."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from maples.arrays import Flags, Indices
from maples.notes.labels import level_label
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.files.cells import NOT_AVAILABLE, Cells, folded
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
MIN_RESPONDENTS = 10
OTHER = "other"
_MOST_RARE_LEVELS = 200
_SCALES = (
    ("poorest", "poorer", "poor", "second", "middle", "fourth", "rich", "richer", "richest"),
    ("lowest", "verylow", "low", "second", "middle", "medium", "fourth", "high", "veryhigh", "highest"),
    ("none", "noeducation", "primary", "middle", "secondary", "higher", "tertiary"),
)
"""For labels that were saved as text, and so have lost their codes."""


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
    """Levels named by their value labels if there are any, in the order of their codes or factor."""
    cells = column.cells
    used, rows = np.unique(column.codes[~missing], return_counts=True)
    values = pd.DataFrame({"number": cells.numbers, "code": cells.keys, "label": cells.label}).iloc[used]
    names = values["label"].where(values["label"] != "", values["code"]).map(_tidy)
    # A word is its own code, so its spellings are one level. Two codes are two, whatever their labels.
    values = values.assign(rows=rows, name=names, level=values["code"].map(folded) + " " + names.map(folded))

    in_order = values.iloc[_order(values, cells)]
    codes, levels = pd.factorize(in_order["level"])
    commonest = values.sort_values(["rows", "name"], ascending=[False, True]).drop_duplicates("level")
    named = commonest.set_index("level").loc[levels]
    shared = named["name"].map(folded).duplicated(keep=False)
    level = np.full(len(cells.empty), -1)
    level[in_order.index] = codes
    categories = named["name"].mask(shared, named["name"] + " (" + named["code"] + ")")
    return pd.Categorical.from_codes(level[column.codes], categories.tolist())


def _tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def _order(values: pd.DataFrame, cells: Cells) -> list[int]:
    """By code; else as the factor has them; else along a known scale; else by the alphabet, 5 before 10."""
    words = values["code"].map(folded).tolist()
    # `pandas.read_spss` gives the labels in the alphabet's order, and their codes beside them.
    code_of = {folded(label): code for code, label in cells.declared_labels.items() if code.isdigit()}
    numbers = values["number"].fillna(pd.Series(words, values.index, object).map(code_of).astype(float))
    alphabetical = words == sorted(words) or values["code"].is_monotonic_increasing
    if cells.in_order and numbers.isna().any() and not alphabetical:
        return list(range(len(values)))
    scale = next((scale for scale in _SCALES if len(set(words) & set(scale)) >= min(3, len(words))), ())

    def place(at: int) -> tuple[float, int, list[str | int]]:
        parts = [int(part) if n % 2 else part for n, part in enumerate(re.split("([0-9]{1,18})", words[at]))]
        on_scale = scale.index(words[at]) if words[at] in scale else len(scale)
        return by_code[at], on_scale, parts

    by_code = numbers.fillna(np.inf).tolist()
    return sorted(range(len(values)), key=place)


def pool_rare_levels(
    name: str, levels: pd.Categorical, sexes: Mapping[str, Flags], fewest: int, notes: list[Note]
) -> pd.Categorical:
    """Levels with under `fewest` persons as `other`, or as unknown if even together they are fewer.

    Results are given for each sex, so each sex is judged by itself. No note names a level that was pooled.
    """
    categories = list(levels.categories)
    if _are_nearly_ids(levels, fewest):
        notes.append(Note("survey.too_many_levels", column=name, values=len(categories), persons=len(levels)))
        return levels.set_categories([])
    other = next((at for at, each in enumerate(categories) if folded(each) == OTHER), len(categories))
    codes = levels.codes.astype(np.intp)
    for sex, people in sexes.items():
        persons = np.bincount(codes[people] + 1, minlength=len(categories) + 2)[1:]
        rare = (persons > 0) & (persons < fewest)
        if not rare.any():
            continue
        concerned = people & (codes >= 0) & rare[codes]
        enough = concerned.sum() + (0 if rare[other] else persons[other]) >= fewest
        codes[concerned] = other if enough else -1
        kind = "survey.levels_pooled" if enough else "survey.levels_withheld"
        notes.append(Note(kind, column=name, sex=sex, fewest=fewest))
    return pd.Categorical.from_codes(
        codes, [*categories, OTHER][: max(len(categories), other + 1)]
    ).remove_unused_categories()


def _are_nearly_ids(levels: pd.Categorical, fewest: int) -> bool:
    persons = np.bincount(levels.codes[levels.codes >= 0], minlength=1)
    values, mostly_rare = len(levels.categories), persons[persons < fewest].sum() > len(levels) / 2
    return bool(values > max(10, len(levels) // 2) or (values > _MOST_RARE_LEVELS and mostly_rare))
