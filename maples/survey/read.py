"""A file or DataFrame → a `Survey`."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from maples.errors import MaplesError
from maples.options import DEFAULT_SEED, SEXES
from maples.survey.answers import Answers
from maples.survey.checks import MEANINGS, Findings
from maples.survey.dates import OLDEST, Reading, read_date
from maples.survey.dating import date_everyone
from maples.survey.files.cells import Flags
from maples.survey.files.formats import open_source
from maples.survey.histories import read_births, read_unions
from maples.survey.layout import EARLIEST_AGE, STANDARD_DATES
from maples.survey.mapping import Entry, expected_names, named_columns, resolve
from maples.survey.persons import id_keys, read_design, read_ids, read_levels, read_sex, read_weights
from maples.survey.settings import as_list, check_settings, presets
from maples.survey.survey import Survey
from maples.survey.table import Table, read_table

SurveySource = str | PathLike[str] | pd.DataFrame
Cases = dict[tuple[str, str, str], pd.Series]
"""By check, date and sex, the ids concerned."""


def read_survey(
    source: SurveySource,
    *,
    unknown: Any = None,
    preset: str | None = None,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    earliest_age: float | None = None,
    seed: int = DEFAULT_SEED,
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
    extra_order: Sequence[Sequence[str]] = (),
) -> Survey:
    """Read a survey, draw its missing months and check its dates.

    `source` is a file's path or a DataFrame. The keywords up to `seed` are those of a country in config.yaml.
    The last three name dates and columns outside the standard layout, and pairs of dates to keep in order;
    `fit_profile` asks for them by itself.
    """
    settings = {
        "unknown": None if unknown is None else as_list(unknown),
        "preset": preset,
        "columns": columns,
        "where": where,
        "earliest_age": earliest_age,
    }
    given = {key: value for key, value in settings.items() if value is not None}
    survey, _ = read_with_cases(source, given, seed, extra_dates, extra_columns, extra_order)
    return replace(survey, reread=partial(read_survey, source, seed=seed, **given))


def read_with_cases(
    source: SurveySource,
    settings: Mapping[str, Any],
    seed: int = DEFAULT_SEED,
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
    extra_order: Sequence[Sequence[str]] = (),
) -> tuple[Survey, Cases]:
    settings = check_settings(settings)
    preset = presets().get(settings.get("preset") or "", {})
    table, mapping = open_table(source, settings, extra_dates, extra_columns)
    unknown, rows = as_list(settings.get("unknown")), len(table)
    notes: list[str] = []
    synthetic = "synthetic" in mapping and bool(table["synthetic"].among([True]).any())

    table, persons, readings, cases = _usable_rows(table, mapping, unknown, notes)
    design, persons["psu"] = read_design(table, mapping, notes)
    sexes = {sex: persons["sex"].to_numpy() == code for sex, code in SEXES.items()}
    readings |= _optional_dates(table, mapping, unknown, extra_dates, list(sexes.values()))
    levels = {
        name.removeprefix("column "): read_levels(table, name, entry, unknown, notes)
        for name, entry in mapping.items()
        if name == "edu" or name.startswith("column ")
    }
    collected = {
        sex: frozenset(
            [name for name, reading in readings.items() if reading.collected(people)]
            + [name for name, level in levels.items() if (level.codes[people] >= 0).any()]
        )
        for sex, people in sexes.items()
    }
    spans = {name: r.span for name, r in readings.items() if any(name in c for c in collected.values())}
    earliest_age = settings.get("earliest_age", preset.get("earliest_age", EARLIEST_AGE))
    answers = Answers(spans, seed, earliest_age, [list(pair) for pair in extra_order])
    dates, findings = date_everyone(answers, persons, collected)

    for name, reading in readings.items():
        findings["months_drawn", name] = reading.span.width > 0
        findings |= {(check, name): people for check, people in reading.findings.items()}
    findings |= {("unknown_level", name): level.codes < 0 for name, level in levels.items()}
    expected = ["edu", *STANDARD_DATES, *extra_dates, *extra_columns]
    cases |= _by_sex(findings, persons["id"], sexes, collected, expected)
    ages = (dates["int"] - dates["birth"]) // 12
    about = {
        "file": Path(source).name if not isinstance(source, pd.DataFrame) else None,
        "sha256": None if isinstance(source, pd.DataFrame) else _checksum(Path(source).expanduser()),
        "rows": rows,
        "respondents": {sex: int(people.sum()) for sex, people in sexes.items()},
        "interview_years": [int(dates["int"].min() // 12), int(dates["int"].max() // 12)],
        "ages": [int(ages.min()), int(ages.max())],
        "strata": len(design.sizes),
        "psus": design.psus,
        "clustered": design.clustered,
        "seed": seed,
        "earliest_age": earliest_age,
        "notes": notes,
    }
    checks = _checks_table(cases, ["birth", "int", "sex", "weight", *expected])
    return Survey(persons, dates, levels, collected, design, checks, synthetic, about, answers), cases


def open_table(
    source: SurveySource,
    settings: Mapping[str, Any],
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
) -> tuple[Table, dict[str, Entry]]:
    """The columns that the mapping needs, in the rows that `where` keeps, and that mapping."""
    columns, where, preset = settings.get("columns") or {}, settings.get("where") or {}, settings.get("preset")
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
    table = table.only(np.logical_and.reduce([table.rows >= 0, *(table[str(k)].among(v) for k, v in where.items())]))
    if not len(table):
        raise MaplesError(f"{opened.file}: no rows meet all the conditions of `where`. Loosen one.")
    if unchosen and len(np.unique(table[part].codes)) > 1:
        raise MaplesError(
            f"{opened.file} holds several surveys. Choose with `where: {{{table[part].name}: VALUE}}` "
            f"(--where {table[part].name}=VALUE) from: {table[part].common() or 'see the codebook'}."
        )
    return table, mapping


def _usable_rows(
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
        remedy = "Map `weight: null` for equal weights." if worst == "weight" else "Check its mapping and codes."
        raise MaplesError(
            f"{table.source.file}, column '{next(named_columns(mapping[worst]))}': no rows are left, as "
            f"{lacking[worst].sum():,} of {len(table):,} have no usable `{worst}`. {remedy}"
        )
    keys, rows = id_keys(ids), np.flatnonzero(keep)
    rows = rows[np.lexsort((np.array(ids.str.len())[rows], keys[rows]))]
    scaled = weight[rows] / weight[rows].max()
    persons = pd.DataFrame(
        {"id": ids.array[rows], "key": keys[rows], "weight": scaled / scaled.mean(), "sex": sex[rows].astype("i1")}
    )
    everyone = np.ones(len(rows), dtype=bool)
    readings = {n: Reading(s.take(rows), everyone, ~everyone) for n, s in (("birth", birth), ("int", interview))}
    return table.only(rows), persons, readings, cases


def _optional_dates(
    table: Table,
    mapping: Mapping[str, Entry],
    unknown: Sequence[Any],
    extra_dates: Collection[str],
    sexes: Sequence[Flags],
) -> dict[str, Reading]:
    readings: dict[str, Reading] = {}
    for history, read in (("births", read_births), ("unions", read_unions)):
        if history in mapping:
            readings |= read(table, mapping[history], unknown, sexes)
    for name in (*STANDARD_DATES, *extra_dates):
        if "constant" in mapping.get(name, ()):
            readings.pop(name, None)
        elif name in mapping:
            readings[name] = read_date(table, mapping[name], unknown)
    return {name: readings[name] for name in (*STANDARD_DATES, *extra_dates) if name in readings}


def _by_sex(
    findings: Findings,
    ids: pd.Series,
    sexes: Mapping[str, Flags],
    collected: Mapping[str, frozenset[str]],
    expected: Sequence[str],
) -> Cases:
    cases = {}
    for sex, people in sexes.items():
        everyone = ids[people]
        cases |= {("not_collected", name, sex): everyone for name in expected if name not in collected[sex]}
        for (check, name), concerned in findings.items():
            if name in collected[sex] and concerned.any():
                cases[check, name, sex] = ids[concerned & people]
    return cases


def _checks_table(cases: Cases, order: list[str]) -> pd.DataFrame:
    found = sorted(cases, key=lambda key: (list(MEANINGS).index(key[0]), order.index(key[1]), key[2]))
    rows = [(*key, len(cases[key])) for key in found if len(cases[key])]
    return pd.DataFrame(rows, columns=["check", "date", "sex", "cases"]).astype({"cases": "int64"})


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
