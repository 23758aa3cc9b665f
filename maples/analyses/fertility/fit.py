"""A survey → its fertility rates, for each sex, period, group and birth order.

Of several surveys, the latest gives the months before the interview, and all that can give calendar years.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from maples.analyses.fertility import notes
from maples.analyses.fertility.counts import PeriodCounts, count_period
from maples.analyses.fertility.histories import Counted, Histories
from maples.analyses.fertility.periods import Period
from maples.analyses.fertility.rates import ORDERS, Breakdown, RateRow, group_totals, indicators
from maples.analyses.fertility.result import COLUMNS, Fertility, Remark
from maples.analyses.fertility.settings import FertilitySettings
from maples.analyses.fertility.tables import with_marks
from maples.episodes.births import sex_obstacle
from maples.episodes.covariates import covariate_label, group_factor, make_available
from maples.episodes.definitions import Covariate
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.options import ALL, SEXES
from maples.survey.listed import SURVEY
from maples.survey.pooled import each_survey, latest_survey, notes_by_survey
from maples.survey.population import has_factor
from maples.survey.survey import Survey


def fit_fertility(survey: Survey, settings: FertilitySettings) -> Fertility:
    remarks: dict[str, list[Remark]] = {sex: [] for sex in SEXES if survey.collected[sex]}
    tables = [rows for sex in remarks for rows in _rates_of_sex(survey, sex, settings, remarks[sex])]

    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(COLUMNS))
    for sex, rows in table.groupby("sex"):
        remarks[str(sex)] += notes.like_with_like(rows)
    table = with_marks(table).assign(synthetic=survey.synthetic)
    return Fertility(
        table=table[list(COLUMNS)].astype(COLUMNS),
        synthetic=survey.synthetic,
        remarks={sex: list(dict.fromkeys(own)) for sex, own in remarks.items()},
        labels=_labels(survey, settings),
    )


def _labels(survey: Survey, settings: FertilitySettings) -> dict[str, str]:
    return {each.name: covariate_label(each, survey) for each in settings.by}


def _rates_of_sex(
    survey: Survey, sex: str, settings: FertilitySettings, remarks: list[Remark]
) -> Iterator[pd.DataFrame]:
    """One table for each period. What there is to say of them is added to `remarks`."""
    surveys = each_survey(survey, sex)
    obstacles = {name: sex_obstacle(each, sex) for name, each in surveys.items()}
    histories = {name: Histories.of(each, sex) for name, each in surveys.items() if not obstacles[name]}
    if not histories:
        remarks += [
            Remark("sex", why) for why in notes_by_survey({name: [why] for name, why in obstacles.items()})
        ]
        return
    remarks += [Remark("survey", notes.left_out(name, why)) for name, why in obstacles.items() if why]
    remarks += [Remark("group", reason, asked_for=True) for reason in settings.refused]

    periods, used = [Period(*months) for months in settings.months], set()
    for period in (*periods, *(Period(*years, calendar=True) for years in settings.years)):
        counted = {name: each.counted(period) for name, each in histories.items()}
        if able := _most_able(counted):
            chosen = able if period.calendar else [_latest(histories, able)]
            used |= set(chosen)
            if "" not in histories:
                remarks += notes.on_the_surveys(
                    period, histories, counted, chosen, latest_survey(survey, sex)[0]
                )
            yield _rates_of_period(histories, counted, chosen, sex, period, settings, remarks)
        else:
            reasons = notes_by_survey({name: [each.no_rates] for name, each in counted.items()})
            remarks += [Remark("period", why, period.name, asked_for=True) for why in reasons]
    general = {
        name: notes.on_the_survey(each, sex)
        for name, each in histories.items()
        if name in (used or histories)
    }
    remarks += [Remark("other", text) for text in notes_by_survey(general)]


def _most_able(counted: Mapping[str, Counted]) -> list[str]:
    """The surveys that give a total; or, if none does, those that give the first birth orders."""
    with_total = [name for name, each in counted.items() if not each.no_total]
    return with_total or [name for name, each in counted.items() if not each.no_rates]


def _latest(histories: Mapping[str, Histories], names: Sequence[str]) -> str:
    return max(reversed(names), key=lambda name: histories[name].interviewed)


def _rates_of_period(
    histories: Mapping[str, Histories],
    counted: Mapping[str, Counted],
    chosen: Sequence[str],
    sex: str,
    period: Period,
    settings: FertilitySettings,
    remarks: list[Remark],
) -> pd.DataFrame:
    if len(chosen) == 1:
        own, counts = histories[chosen[0]], counted[chosen[0]].counts
    else:
        own = Histories.pooled({name: histories[name] for name in chosen}, sex)
        counts = count_period(own.records, period)

    by = [each for each in settings.by if each.name.upper() != SURVEY or "" in histories]
    rows = _rows(own, counts, list(_breakdowns(own, sex, replace(settings, by=by), remarks)))
    tables = [_within_the_record(rows, own, counted[chosen[0]].no_total).assign(surveys="; ".join(chosen))]
    for name in _most_able(counted) if len(by) < len(settings.by) else ():
        # By survey, each gives its own figures, also for the months before its interviews.
        alone = replace(_everyone(histories[name]), covariate=SURVEY, levels=[name])
        rows = _rows(histories[name], counted[name].counts, [alone])
        tables.append(_within_the_record(rows, histories[name], counted[name].no_total).assign(surveys=name))
    rows = pd.concat(tables, ignore_index=True).assign(sex=sex, period=period.name)

    for name in chosen:
        remarks += notes.of_one_survey(
            name if len(chosen) > 1 else "", histories[name], counted[name], sex, period
        )
    remarks += notes.on_the_period(period, own.records, counts)
    remarks += [
        Remark("other", text, period.name)
        for text in notes.coverage_notes(rows, _labels(own.survey, settings))
    ]
    return rows


def _everyone(histories: Histories) -> Breakdown:
    return Breakdown(ALL, [ALL], np.zeros(len(histories.people), dtype=np.int64), histories.factor)


def _breakdowns(
    histories: Histories, sex: str, settings: FertilitySettings, remarks: list[Remark]
) -> Iterator[Breakdown]:
    """Everyone together, and then by each covariate that this survey allows."""
    yield _everyone(histories)
    surveys = each_survey(histories.survey)
    for covariate in settings.by:
        try:
            obstacles = {name: _group_obstacle(each, sex, covariate) for name, each in surveys.items()}
            lacking = [name for name, why in obstacles.items() if why]
            if len(lacking) == len(surveys):
                raise MaplesError(obstacles[lacking[-1]])
            yield _breakdown(histories, sex, covariate, lacking)
        except MaplesError as error:
            remarks.append(Remark("group", error.args[0], covariate.name, asked_for=not settings.by_default))
            continue
        if lacking:
            having = [name for name in surveys if name not in lacking]
            note = Note("episodes.covariate_of_some", covariate.name, surveys=having, others=lacking)
            remarks.append(Remark("other", note))


def _group_obstacle(survey: Survey, sex: str, covariate: Covariate) -> str:
    """Why a single survey gives no rates by this covariate."""
    if make_available(covariate, survey, survey.collected[sex], ignore=()) is None:
        return Note("fertility.group_not_collected", covariate.name, column=covariate.column, sex=sex)
    if has_factor(survey, sex) and covariate.factor is None:
        return Note("fertility.group_without_factor", covariate.name)
    return ""


def _breakdown(histories: Histories, sex: str, covariate: Covariate, lacking: Sequence[str]) -> Breakdown:
    """The persons of the surveys that are `lacking` belong to no group."""
    survey, people = histories.survey, histories.people
    available = make_available(covariate, survey, survey.collected[sex], ignore=())
    assert available is not None
    *levels, _unknown = available.levels
    level = available.level_at(survey, people, np.zeros_like(people))
    in_a_group = level < len(levels)
    if lacking:
        in_a_group &= ~survey.columns[SURVEY].isin(lacking)[people]
    own_factor = group_factor(survey, covariate) if has_factor(survey, sex) else None
    factor = np.ones(len(people)) if own_factor is None else own_factor[people]
    return Breakdown(covariate.name, levels, np.where(in_a_group, level, -1), factor)


def _rows(histories: Histories, counts: PeriodCounts, breakdowns: Sequence[Breakdown]) -> pd.DataFrame:
    design = histories.survey.design
    rows = [
        (breakdown.covariate, totals.level, order, *indicator)
        for breakdown in breakdowns
        for totals in group_totals(counts, breakdown, histories.weight, histories.psu, design)
        for order in (ALL, *ORDERS)
        for indicator in indicators(totals, order, design.degrees_of_freedom)
    ]
    return pd.DataFrame(rows, columns=["covariate", "level", "order", *RateRow._fields])


def _within_the_record(rows: pd.DataFrame, histories: Histories, no_total: str) -> pd.DataFrame:
    """Without the orders that the survey does not record, and without the total if that would be far off."""
    if histories.recorded is None:
        return rows
    kept = list(ORDERS[: histories.recorded])
    return rows[rows["order"].isin(kept[: len(ORDERS) - 1] if no_total else [*kept, ALL])]
