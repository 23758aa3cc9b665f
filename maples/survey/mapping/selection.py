"""Which columns and rows of a file make up the survey."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from maples.arrays import Flags
from maples.errors import MaplesError
from maples.survey.files.formats import open_source
from maples.survey.layout import DIED_CHECKED, OWN_CALENDAR
from maples.survey.mapping.entries import FileMapping
from maples.survey.mapping.resolve import expected_names, resolve
from maples.survey.mapping.table import Table, read_table
from maples.survey.preset import Preset, preset_named
from maples.survey.settings import ReadingSettings, as_list, check_settings

SurveySource: TypeAlias = str | PathLike[str] | pd.DataFrame
_SETTINGS_AS_COLUMNS = ("earliest_age", "sample")
"""The standard layout may hold these, so that exported persons are read as their survey was."""


class SeveralSurveysError(MaplesError):
    """The file holds several surveys, and `where` has not chosen."""

    def __init__(self, message: str, column: str = "") -> None:
        super().__init__(message)
        self.column = column


@dataclass(frozen=True, eq=False)
class Selection:
    mapping: FileMapping
    whole: Table
    """The columns that the mapping needs."""
    table: Table
    """The same, in the rows that `where` keeps."""
    where: Mapping[str, Any]
    preset_name: str | None
    pooled_by: Sequence[str]
    """Columns that tell apart the surveys, if `where` keeps several."""
    settings: ReadingSettings
    """Those that were given, and those that the file's own columns add."""


def select(
    source: SurveySource,
    settings: ReadingSettings,
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
) -> Selection:
    columns, where = settings.get("columns") or {}, settings.get("where") or {}
    preset_name = settings.get("preset")
    preset = preset_named(preset_name)
    opened = open_source(source, expected_names(columns), settings.get("dictionary"))
    mapping = resolve(opened, settings, extra_dates, extra_columns)
    _refuse_unused_links(settings, mapping)

    wanted = dict.fromkeys(map(str, where), "`where`")
    for name, entry in mapping.entries():
        of_preset = preset_name and name not in columns and name not in mapping.own_columns
        wanted |= dict.fromkeys(
            entry.columns(), f"the preset {preset_name}, for `{name}`," if of_preset else f"`{name}`"
        )
    names = opened.lower_names
    telling = [*preset.one_value_of, *preset.ever_married, *preset.ever_married_above, *preset.calendars]
    wanted |= {name: "the preset" for name in telling if name.lower() in names}
    header = [name.lower() for name in opened.names]
    stated = [name for name in _SETTINGS_AS_COLUMNS if not preset_name and header.count(name) == 1]
    findings = [name for name in (OWN_CALENDAR, DIED_CHECKED) if header.count(name) == 1]
    exported = ["survey"] * ("sample" in stated and header.count("survey") == 1)
    whole = read_table(opened, wanted | dict.fromkeys([*stated, *findings, *exported], "the layout"))

    _refuse_absent_values(whole, where)
    table = whole.only(rows_where(whole, where))
    if not len(table):
        raise MaplesError(f"{opened.file}: no rows meet all the conditions of `where`. Loosen one.")
    settings = _settings_in(table, stated) | settings
    if exported and "sample" not in settings:
        _refuse_unlike_samples(table)
    return Selection(mapping, whole, table, where, preset_name, _pooled_by(table, preset, where), settings)


def _settings_in(table: Table, names: Sequence[str]) -> ReadingSettings:
    """A column is a setting if all rows hold the same, valid value. Others, as IPUMS's `sample`, are data."""
    found: ReadingSettings = {}
    for name in names:
        column = table[name]
        if len(np.unique(column.codes)) > 1 or column.missing.any():
            continue
        number, text = float(column.numbers[0]), column.cells.text[column.codes[0]]
        with suppress(MaplesError):
            found |= check_settings({name: text if np.isnan(number) else number})
    return found


def _refuse_unlike_samples(table: Table) -> None:
    """Of surveys that were exported together. Read as one, they would hold too few of the never married."""
    survey = table["survey"]
    if table["sample"].among(["ever_married", "mothers"]).any() and len(np.unique(survey.codes)) > 1:
        raise survey.with_values(
            partial(SeveralSurveysError, column=survey.name),
            f"{table.source.file} holds several surveys, and some interviewed only the ever married or "
            f"parents. List each under `surveys`, or choose with `where: {{{survey.name}: VALUE}}` "
            f"(--where {survey.name}=VALUE) from",
        )


def rows_where(table: Table, where: Mapping[str, Any]) -> Flags:
    meets = np.ones(len(table), dtype=bool)
    for name, values in where.items():
        table[str(name)].refuse_broken(values)
        meets &= table[str(name)].among(values)
    return meets


def _refuse_unused_links(settings: ReadingSettings, mapping: FileMapping) -> None:
    used = {link.file for link in mapping.links}
    switched_off = mapping.left_out & {"births", "unions"}
    for name in settings.get("linked") or {}:
        if name not in used and not switched_off:
            example = (
                f"unions: {{linked: {name}, key: COLUMN, start: {{cmc: COLUMN}}}}"
                if "union" in name
                else f"births: {{linked: {name}, key: COLUMN, cmc: COLUMN}}"
            )
            raise MaplesError(
                f"Nothing reads the file linked as '{name}'. Map `{example}` under `columns`, or remove the "
                "file. For women, the presets mics and nsfg read a file that is linked as 'births'."
            )


def _refuse_absent_values(table: Table, where: Mapping[str, Any]) -> None:
    for name, values in where.items():
        column = table[str(name)]
        for value in as_list(values):
            # Among several values, a number may well be absent; a word is more likely misspelt.
            if not column.among(value if isinstance(value, str) else values).any():
                raise column.no_row_has([value], "`where`")


def _pooled_by(table: Table, preset: Preset, where: Mapping[str, Any]) -> list[str]:
    """The preset's columns that name several surveys. That is refused unless `where` asks for it."""
    chosen = {str(name).strip().lower() for name in where}
    pooled = []
    for name in (name.lower() for name in preset.one_value_of):
        if name not in table:
            continue
        column = table[name]
        if len(np.unique(column.codes[~column.empty])) < 2:
            continue
        if name not in chosen:
            raise column.with_values(
                partial(SeveralSurveysError, column=column.name),
                f"{table.source.file} holds several surveys. Choose with `where: {{{column.name}: VALUE}}` "
                f"(--where {column.name}=VALUE) from",
            )
        pooled.append(name)
    return pooled
