"""Which columns and rows of a file make up the survey."""

from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from maples.errors import MaplesError
from maples.options import SEXES
from maples.survey.dates import OLDEST, Reading, read_date
from maples.survey.files.formats import open_source
from maples.survey.mapping import Entry, expected_names, named_columns, resolve
from maples.survey.persons import id_keys, read_ids, read_sex, read_weights
from maples.survey.settings import as_list, presets
from maples.survey.table import Table, read_table

SurveySource: TypeAlias = str | PathLike[str] | pd.DataFrame
Cases = dict[tuple[str, str, str], pd.Series]
"""By check, date and sex, the ids concerned."""


def open_table(
    source: SurveySource,
    settings: Mapping[str, Any],
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
) -> tuple[Table, dict[str, Entry]]:
    """The columns that the mapping needs, in the rows that `where` keeps, and that mapping."""
    columns, where, preset = (
        settings.get("columns") or {},
        settings.get("where") or {},
        settings.get("preset"),
    )
    opened = open_source(source, expected_names(columns))
    mapping = resolve(opened, preset, columns, extra_dates, extra_columns)
    wanted = dict.fromkeys(map(str, where), "`where`")
    for name, entry in mapping.items():
        purpose = f"the preset {preset}, for `{name}`," if preset and name not in columns else f"`{name}`"
        wanted |= dict.fromkeys(named_columns(entry), purpose)
    part = presets()[preset].get("one_value_of", "").lower() if preset else ""
    unchosen = part and part in map(str.lower, opened.names) and part not in (str(k).lower() for k in where)
    table = read_table(opened, wanted | ({part: "the preset"} if unchosen else {}))

    for name, values in where.items():
        column = table[str(name)]
        for value in as_list(values):
            # Among several values, a number may well be absent; a word is more likely misspelt.
            if not column.among(value if isinstance(value, str) else values).any():
                raise MaplesError(
                    f"{opened.file}, column '{column.name}': no row has {value!r}, which `where` asks for. "
                    f"Choose from its values: {column.common() or 'see the codebook'}."
                )
    table = table.only(
        np.logical_and.reduce([table.rows >= 0, *(table[str(k)].among(v) for k, v in where.items())])
    )
    if not len(table):
        raise MaplesError(f"{opened.file}: no rows meet all the conditions of `where`. Loosen one.")
    if unchosen and len(np.unique(table[part].codes)) > 1:
        raise MaplesError(
            f"{opened.file} holds several surveys. Choose with `where: {{{table[part].name}: VALUE}}` "
            f"(--where {table[part].name}=VALUE) from: {table[part].common() or 'see the codebook'}."
        )
    return table, mapping


def usable_rows(
    table: Table, mapping: Mapping[str, Entry], unknown: Sequence[Any], notes: list[str]
) -> tuple[Table, pd.DataFrame, dict[str, Reading], Cases]:
    """The rows with a birth, interview, sex and weight, in the order of their ids' keys."""
    ids = read_ids(table, mapping["id"])
    sex, weight = read_sex(table, mapping["sex"], unknown, notes), read_weights(table, mapping.get("weight"))
    birth, interview = (read_date(table, mapping[name], unknown).span for name in ("birth", "int"))
    with np.errstate(invalid="ignore"):
        age = birth.first if birth.is_age else interview.first + interview.width - birth.first
    lacking = {
        "birth": ~np.isfinite(birth.first) | (np.isfinite(age) & ((age < 0) | (age > 12 * (OLDEST + 2)))),
        "int": ~np.isfinite(interview.first),
        "sex": sex == 0,
        "weight": ~(weight > 0),
    }
    keep, cases = np.ones(len(table), dtype=bool), {}
    for name, lacks in lacking.items():
        for label, code in {**SEXES, "unknown": 0}.items():
            cases["left_out", name, label] = ids[keep & lacks & (sex == code)]
        keep &= ~lacks
    if not keep.any():
        worst = max(lacking, key=lambda name: lacking[name].sum())
        remedy = (
            "Map `weight: null` for equal weights." if worst == "weight" else "Check its mapping and codes."
        )
        raise MaplesError(
            f"{table.source.file}, column '{next(named_columns(mapping[worst]))}': no rows are left, as "
            f"{lacking[worst].sum():,} of {len(table):,} have no usable `{worst}`. {remedy}"
        )
    keys, rows = id_keys(ids), np.flatnonzero(keep)
    rows = rows[np.lexsort((np.array(ids.str.len())[rows], keys[rows]))]
    scaled = weight[rows] / weight[rows].max()
    persons = pd.DataFrame(
        {
            "id": ids.array[rows],
            "key": keys[rows],
            "weight": scaled / scaled.mean(),
            "sex": sex[rows].astype("i1"),
        }
    )
    everyone = np.ones(len(rows), dtype=bool)
    readings = {
        n: Reading(s.take(rows), everyone, ~everyone) for n, s in (("birth", birth), ("int", interview))
    }
    return table.only(rows), persons, readings, cases
