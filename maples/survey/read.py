"""A file or DataFrame → a `Survey`."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from maples.arrays import Flags
from maples.errors import MaplesError
from maples.options import DEFAULT_SEED, SEXES
from maples.survey.answers import Answers
from maples.survey.checks import MEANINGS, Findings
from maples.survey.dates import Reading, read_date
from maples.survey.dating import date_everyone
from maples.survey.histories import read_births, read_unions
from maples.survey.layout import EARLIEST_AGE, STANDARD_DATES
from maples.survey.mapping import Entry
from maples.survey.persons import read_design, read_levels
from maples.survey.selection import Cases, SurveySource, open_table, usable_rows
from maples.survey.settings import as_list, check_settings, presets
from maples.survey.survey import Survey
from maples.survey.table import Table

READING_KEYWORDS = ("unknown", "preset", "columns", "where", "earliest_age", "seed")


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
    given: dict[str, Any] = {key: value for key, value in settings.items() if value is not None}
    survey, _ = read_with_cases(source, given, seed, extra_dates, extra_columns, extra_order)
    return replace(survey, reread=partial(read_survey, source, seed=seed, **given))


def survey_with(source: Survey | SurveySource, reading: Mapping[str, Any], **extras: Any) -> Survey:
    """The survey. One that is read already is read again if `extras` ask for more dates or columns."""
    if not isinstance(source, Survey):
        return read_survey(source, **reading, **extras)
    if reading:
        raise MaplesError(f"This survey is read already. Give `{next(iter(reading))}` to read_survey.")
    return source.reread(**extras) if source.reread and any(extras.values()) else source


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
    notes: list[str] = as_list(preset.get("note"))
    synthetic = "synthetic" in mapping and bool(table["synthetic"].among([True]).any())

    table, persons, readings, cases = usable_rows(table, mapping, unknown, notes)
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
    cases: Cases = {}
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
