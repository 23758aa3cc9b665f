"""Surveys → the trend in fertility of each sex."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from maples.analyses.fertility.histories import Histories
from maples.analyses.fertility.result import TREND_COLUMNS, FertilityTrend
from maples.analyses.fertility.trend.agreement import disagreements
from maples.analyses.fertility.trend.counts import SINGLE_AGES, YearlyCounts, count_years
from maples.analyses.fertility.trend.totals import curve, own_totals
from maples.episodes.births import sex_obstacle
from maples.notes.labels import spans
from maples.notes.note import Note
from maples.options import ALL, SEXES
from maples.survey.pooled import each_survey, notes_by_survey
from maples.survey.population import calendar_obstacle, has_factor
from maples.survey.survey import Survey

MOST_FILLED = 1 / 3
_FEWEST_BIRTHS = 50
"""In units of the usual weight. Fewer do not show an age pattern."""
_MAIN_AGES = range(20, 40)
"""The model may continue the age pattern beyond these, but must have seen each of them in some year."""


def fit_trend(survey: Survey, name: str) -> FertilityTrend:
    """`name` is that of a lone survey."""
    tables, notes = [], {}
    for sex in SEXES:
        if survey.collected[sex]:
            rows, notes[sex] = _trend_of_sex(survey, sex, name)
            tables += [each.assign(sex=sex) for each in rows if len(each)]
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(TREND_COLUMNS))
    return FertilityTrend(table[list(TREND_COLUMNS)].astype(TREND_COLUMNS), survey.synthetic, notes)


def _trend_of_sex(survey: Survey, sex: str, lone_name: str) -> tuple[list[pd.DataFrame], list[str]]:
    surveys, tables = each_survey(survey, sex), []
    counted: dict[str, YearlyCounts] = {}
    said: dict[str, list[str]] = {}
    for name, each in surveys.items():
        counts, said[name] = _counts_of(each, sex)
        if counts is None:
            continue
        counted[name] = counts
        if obstacle := _pattern_obstacle([counts]):
            said[name].append(obstacle)
            continue
        # The curve's rows are called `all`, whatever a country or survey is called.
        shown = name or lone_name
        rows = own_totals(counts, sex).assign(survey=f"{shown} (survey)" if shown == ALL else shown)
        tables.append(_mostly_seen(rows).assign(synthetic=each.synthetic))
        said[name] += _on_the_fill(rows, counts)

    notes = notes_by_survey(said)
    if len(counted) < len(surveys) and counted:
        notes.append(Note("trend.without", surveys=[name for name in surveys if name not in counted]))
    if counted and not _pattern_obstacle(list(counted.values())):
        synthetic = any(surveys[name].synthetic for name in counted)
        tables.append(
            _mostly_seen(curve(list(counted.values()), sex)).assign(survey=ALL, synthetic=synthetic)
        )
        notes += [Note("trend.fathers_to_49")] * (sex == "men")
    return tables, [*disagreements(counted), *notes]


def _counts_of(survey: Survey, sex: str) -> tuple[YearlyCounts | None, list[str]]:
    if obstacle := sex_obstacle(survey, sex) or calendar_obstacle(survey):
        return None, [obstacle]
    counts, notes = count_years(Histories.of(survey, sex))
    if counts is None:
        return None, notes
    factor = [Note("fertility.factor")] if has_factor(survey, sex) else []
    return counts, [*notes, *factor, *survey.notes(sex), *survey.design.notes]


def _ages_never_seen(surveys: list[YearlyCounts]) -> list[int]:
    seen = np.concatenate([counts.seen for counts in surveys]).any(axis=0)
    return [int(age) for age in SINGLE_AGES[~seen]]


def _pattern_obstacle(surveys: list[YearlyCounts]) -> str:
    if missing := set(_ages_never_seen(surveys)) & set(_MAIN_AGES):
        return Note("trend.main_ages_unseen", ages=spans(missing))
    if sum(counts.births.sum() for counts in surveys) < _FEWEST_BIRTHS:
        return Note("trend.too_few_births")
    return ""


def _mostly_seen(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["filled"] <= MOST_FILLED]


def _on_the_fill(rows: pd.DataFrame, counts: YearlyCounts) -> Iterator[Note]:
    if left_out := rows["year"].drop(_mostly_seen(rows).index).tolist():
        yield Note("trend.mostly_filled", years=spans(left_out))
    # Almost no child is born at 49, the age that a survey of 15–49 sees only in part.
    if (never := _ages_never_seen([counts])) and never[0] < SINGLE_AGES[-1]:
        yield Note("trend.ages_never_seen", ages=spans(never))
