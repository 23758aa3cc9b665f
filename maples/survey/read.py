"""A file or DataFrame → a `Survey`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from maples.arrays import Flags, Floats
from maples.errors import MaplesError
from maples.options import DEFAULT_SEED
from maples.survey.checks.dates import date_everyone
from maples.survey.checks.findings import cases_by_sex, checks_table, found_in_reading, with_untrue
from maples.survey.checks.plausibility import untrue_dates, without_untrue
from maples.survey.checks.reported import Reported
from maples.survey.checks.signs import (
    calendar_notes,
    dates_in_one_month,
    doubts_on_dates,
    ever_married_marker,
    factor_notes,
    lost_letter_codes,
)
from maples.survey.checks.weights import judge_weights
from maples.survey.design import Design
from maples.survey.files.location import file_on_disk
from maples.survey.layout import DEATH_OF_END, EARLIEST_AGE, STANDARD_DATES
from maples.survey.mapping.answers import Answers, Cases, DateReading
from maples.survey.mapping.dates import DateRules
from maples.survey.mapping.entries import FileMapping
from maples.survey.mapping.events import read_events
from maples.survey.mapping.levels import MIN_RESPONDENTS, pool_rare_levels, read_levels
from maples.survey.mapping.persons import read_all_women_factor, read_design, read_numbers, serving_column
from maples.survey.mapping.respondents import read_respondents
from maples.survey.mapping.selection import Selection, select
from maples.survey.mapping.selection import SurveySource as OneSource
from maples.survey.mapping.table import Table
from maples.survey.population import judge_sample
from maples.survey.preset import preset_named
from maples.survey.settings import READING_KEYWORDS, as_list, check_settings
from maples.survey.several import read_several
from maples.survey.survey import Survey, SurveyFacts
from maples.versions import file_sha256

__all__ = ["READING_KEYWORDS", "OneSource", "SurveySource", "read_in_full", "read_survey", "survey_with"]

SurveySource = OneSource | Mapping[str, Any]
"""A file or a DataFrame, or several by name."""


@dataclass(frozen=True, eq=False)
class ReadSurvey:
    """A survey with what `maples check` shows besides, and what may not be stored."""

    survey: Survey
    cases: Cases
    selection: Selection


def read_survey(
    source: SurveySource,
    *,
    unknown: Any = None,
    preset: str | None = None,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    earliest_age: float | None = None,
    dictionary: str | PathLike[str] | None = None,
    linked: Mapping[str, Any] | None = None,
    sample: str | None = None,
    shift_months: int | None = None,
    min_respondents: int | None = None,
    seed: int = DEFAULT_SEED,
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
    extra_order: Sequence[Sequence[str]] = (),
    extra_numbers: Collection[str] = (),
) -> Survey:
    """Read a survey, draw its missing months and check its dates.

    `source` is a file's path or a DataFrame, and so is a file under `linked`. The keywords up to `seed` are
    those of a country in config.yaml. The last four name dates and columns outside the standard layout, pairs
    of dates to keep in order, and columns of numbers; `fit_profile` asks for them by itself.

    Several surveys are a mapping of names to files, DataFrames, surveys that are read already, or entries
    such as `{"survey": FILE, "preset": "dhs"}`. The keywords are then the defaults of each.
    """
    settings = {
        "unknown": None if unknown is None else as_list(unknown),
        "preset": preset,
        "columns": columns,
        "where": where,
        "earliest_age": earliest_age,
        "dictionary": dictionary,
        "linked": linked,
        "sample": sample,
        "shift_months": shift_months,
        "min_respondents": min_respondents,
    }
    given: dict[str, Any] = {key: value for key, value in settings.items() if value is not None}
    if isinstance(source, Mapping):
        extras = {"extra_dates": extra_dates, "extra_columns": extra_columns, "extra_order": extra_order}
        return read_several(
            read_survey, source, given | {"seed": seed}, **extras, extra_numbers=extra_numbers
        )
    survey = read_in_full(source, given, seed, extra_dates, extra_columns, extra_order, extra_numbers).survey
    return replace(survey, reread=partial(read_survey, source, seed=seed, **given))


def survey_with(source: Survey | SurveySource, reading: Mapping[str, Any], **extras: Any) -> Survey:
    """The survey. One that is read already is read again if `extras` ask for more dates or columns."""
    if not isinstance(source, Survey):
        return read_survey(source, **reading, **extras)
    if reading:
        raise MaplesError(f"This survey is read already. Give `{next(iter(reading))}` to read_survey.")
    return source.reread(**extras) if source.reread and any(extras.values()) else source


def read_in_full(
    source: OneSource,
    given: Mapping[str, Any],
    seed: int = DEFAULT_SEED,
    extra_dates: Collection[str] = (),
    extra_columns: Collection[str] = (),
    extra_order: Sequence[Sequence[str]] = (),
    extra_numbers: Collection[str] = (),
) -> ReadSurvey:
    selection = select(source, check_settings(given), extra_dates, [*extra_columns, *extra_numbers])
    settings, mapping, notes = selection.settings, selection.mapping, list(selection.mapping.notes)
    preset = preset_named(selection.preset_name)

    # Who is in the survey.
    rules = DateRules(as_list(settings.get("unknown")), settings.get("shift_months", 0))
    respondents = read_respondents(selection.table, mapping, rules, notes)
    table, persons, sexes = respondents.table, respondents.persons, respondents.sexes
    if (weight := mapping.items.get("weight")) and weight.parts:
        notes += judge_weights(serving_column(table, weight), persons["weight"].to_numpy(), [*sexes.values()])
    design, persons["psu"] = read_design(table, mapping.items, selection.pooled_by, notes)

    # What they said.
    rules = replace(rules, lives=respondents.lives)
    events = read_events(selection, respondents, rules, extra_dates)
    readings = {"birth": respondents.birth, "int": respondents.interview, **events.readings}
    levels = {
        name: read_levels(table, name, entry, rules.unknown, notes)
        for name, entry in (*mapping.items.items(), *mapping.own_columns.items())
        if name == "edu" or (name in extra_columns and entry is mapping.own_columns.get(name))
    }
    fewest = settings.get("min_respondents", MIN_RESPONDENTS)
    for name in [name for name in levels if name != "edu"]:
        levels[name] = pool_rare_levels(name, levels[name], sexes, fewest, notes)
    numbers = events.numbers | _read_numbers(table, mapping, extra_numbers)
    collected = {sex: _collected(people, readings, levels, numbers) for sex, people in sexes.items()}

    # Whether it can be true.
    total_column = (mapping.births and mapping.births.total) or "total"
    dated_births = events.births.dated if events.births else None
    said = Reported(
        readings,
        people=np.ones(len(persons), dtype=bool),
        sex="",
        linked=_linked(mapping),
        has_where=bool(selection.where),
        total=numbers.get("total"),
        total_column=total_column,
        dated_births=dated_births,
    )
    untrue = untrue_dates(said, sexes)
    del said  # with all that it worked out, which is large
    collected = without_untrue(collected, untrue)

    # Their dates, drawn and checked.
    spans = {name: r.span for name, r in readings.items() if any(name in c for c in collected.values())}
    earliest_age = settings.get("earliest_age", preset.earliest_age or EARLIEST_AGE)
    answers = Answers(spans, seed, earliest_age, [list(pair) for pair in extra_order])
    dates, findings = date_everyone(answers, persons, collected)

    findings |= found_in_reading(readings, levels)
    expected = list(dict.fromkeys(["edu", *STANDARD_DATES, *extra_dates, *extra_columns]))
    cases = (
        respondents.left_out
        | events.orphans
        | cases_by_sex(findings, persons["id"], sexes, collected, expected)
    )
    cases = with_untrue(cases, untrue, persons["id"], sexes)
    checks = checks_table(cases, ["birth", "int", "sex", "weight", *expected, *readings, "births"])
    if "shift_months" not in settings:
        notes += calendar_notes(table, preset, dates["int"])
    notes += [*events.notes, *(events.births.notes if events.births else ())]
    notes += doubts_on_dates(table, mapping, events.readings, rules.unknown)
    notes += [*dates_in_one_month(readings), *lost_letter_codes(selection.whole, preset), *untrue]
    notes += factor_notes(selection, preset, numbers)

    about = _facts(source, len(selection.table), sexes, dates, design, answers)
    about["all_births"], about["notes"] = bool(events.births and events.births.all_births), [*notes]
    own_dates = {str(name).lower() for name in given.get("columns") or {}}
    about["marriage_is_any_union"] = preset.marriage_is_any_union and "marr" not in own_dates
    if labels := _variable_labels(table, mapping):
        about["labels"] = labels
    synthetic = "synthetic" in mapping.items and bool(selection.table["synthetic"].among([True]).any())
    survey = judge_sample(
        Survey(persons, dates, levels, collected, design, checks, synthetic, about, answers, numbers=numbers),
        declared=settings.get("sample"),
        marker=ever_married_marker(table, preset),
        dated_births=dated_births,
        total_column=total_column,
        recent_births=events.births.only_recent if events.births and settings.get("sample") != "all" else "",
    )
    return ReadSurvey(survey, cases, selection)


def _linked(mapping: FileMapping) -> list[str]:
    births = mapping.births and mapping.births.link
    unions = mapping.unions and all(listed.link for listed in mapping.unions.lists)
    return [name for name, is_linked in (("births", births), ("unions", unions)) if is_linked]


def _variable_labels(table: Table, mapping: FileMapping) -> dict[str, str]:
    described = table.source.descriptions
    columns = {name: serving_column(table, entry).name for name, entry in mapping.own_columns.items()}
    labels = {name.lower(): " ".join(described.get(column, "").split()) for name, column in columns.items()}
    return {name: label for name, label in labels.items() if label}


def _read_numbers(table: Table, mapping: FileMapping, extra_numbers: Collection[str]) -> dict[str, Floats]:
    numbers = {
        f"column {name}": read_numbers(serving_column(table, entry))
        for name, entry in mapping.own_columns.items()
        if name in extra_numbers
    }
    entry = mapping.items.get("all_women_factor")
    if entry and (factor := read_all_women_factor(table, entry)) is not None:
        numbers["all_women_factor"] = factor
    return numbers


def _collected(
    people: Flags,
    readings: Mapping[str, DateReading],
    levels: Mapping[str, pd.Categorical],
    numbers: Collection[str],
) -> frozenset[str]:
    """The dates and columns that the survey has for these people."""
    dates = [name for name, reading in readings.items() if reading.collected(people)]
    columns = [name for name, level in levels.items() if (level.codes[people] >= 0).any()]
    deaths = [died for end, died in DEATH_OF_END.items() if died in numbers and end in dates]
    return frozenset([*dates, *columns, *deaths])


def _facts(
    source: OneSource,
    rows: int,
    sexes: Mapping[str, Flags],
    dates: Mapping[str, Floats],
    design: Design,
    answers: Answers,
) -> SurveyFacts:
    ages = (dates["int"] - dates["birth"]) // 12
    return {
        "file": None if isinstance(source, pd.DataFrame) else Path(source).name,
        "sha256": None if isinstance(source, pd.DataFrame) else file_sha256(file_on_disk(source)),
        "rows": rows,
        "respondents": {sex: int(people.sum()) for sex, people in sexes.items()},
        "interview_years": [int(dates["int"].min() // 12), int(dates["int"].max() // 12)],
        "ages": [int(ages.min()), int(ages.max())],
        "strata": len(design.sizes),
        "psus": design.psus,
        "clustered": design.clustered,
        "seed": answers.seed,
        "earliest_age": answers.earliest_age,
    }
