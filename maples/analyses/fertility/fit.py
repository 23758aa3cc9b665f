"""A survey → its fertility rates, for each sex, period, group and birth order."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from maples.analyses.fertility import notes
from maples.analyses.fertility.counts import PeriodCounts, count_period
from maples.analyses.fertility.misreported import on_misreporting
from maples.analyses.fertility.periods import AGES, WIDTH, Period
from maples.analyses.fertility.rates import ORDERS, Breakdown, RateRow, group_totals, indicators
from maples.analyses.fertility.result import COLUMNS, Fertility, Remark
from maples.analyses.fertility.settings import FertilitySettings
from maples.analyses.fertility.tables import with_marks
from maples.arrays import Floats, Indices
from maples.episodes.births import birth_records, period_obstacle, sex_obstacle, total_obstacle
from maples.episodes.covariates import group_factor, make_available
from maples.episodes.definitions import Covariate
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.options import ALL, SEXES
from maples.survey.birth_history import BirthHistory, birth_history
from maples.survey.population import all_women_factor, births_obstacle, has_factor
from maples.survey.survey import Survey


def fit_fertility(survey: Survey, settings: FertilitySettings) -> Fertility:
    history = birth_history(survey)
    remarks: dict[str, list[Remark]] = {sex: [] for sex in SEXES if survey.collected[sex]}
    tables = [rows for sex in remarks for rows in _rates_of_sex(survey, history, sex, settings, remarks[sex])]

    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(COLUMNS))
    for sex, rows in table.groupby("sex"):
        remarks[str(sex)] += notes.like_with_like(rows)
    table = with_marks(table).assign(synthetic=survey.synthetic)
    return Fertility(
        table=table[list(COLUMNS)].astype(COLUMNS),
        synthetic=survey.synthetic,
        remarks={sex: list(dict.fromkeys(own)) for sex, own in remarks.items()},
    )


def _rates_of_sex(
    survey: Survey, history: BirthHistory, sex: str, settings: FertilitySettings, remarks: list[Remark]
) -> Iterator[pd.DataFrame]:
    """One table for each period. What there is to say of them is added to `remarks`."""
    if obstacle := sex_obstacle(survey, sex):
        remarks.append(Remark("sex", obstacle))
        return
    remarks += [Remark("group", reason, asked_for=True) for reason in settings.refused]
    people = np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES[sex])
    records = birth_records(survey, history, people)
    breakdowns = list(_breakdowns(survey, sex, people, settings, remarks))
    recorded = None if history.all_births else sum(name in survey.collected[sex] for name in survey.births)

    periods = [Period(*months) for months in settings.months]
    for period in (*periods, *(Period(*years, calendar=True) for years in settings.years)):
        counts = count_period(records, period)
        if obstacle := period_obstacle(period.in_words, records, counts, bool(births_obstacle(survey, sex))):
            remarks.append(Remark("period", obstacle, period.name, asked_for=True))
            continue
        rows = _rows(survey, people, counts, breakdowns).assign(sex=sex, period=period.name)
        if recorded is not None:
            last_order = _total_of_order(rows, counts, survey.persons["weight"].to_numpy()[people], recorded)
            rows = _within_the_record(rows, recorded, last_order, remarks)
        remarks += notes.on_the_period(period, records, counts)
        remarks += on_misreporting(survey, sex, records, period, has_total=ALL in set(rows["order"]))
        remarks += [Remark("other", text, period.name) for text in notes.coverage_notes(rows)]
        yield rows
    general = [*notes.drawn_months(survey, sex, records), *notes.of_the_sample(survey, sex)]
    remarks += [Remark("other", text) for text in general]


def _breakdowns(
    survey: Survey, sex: str, people: Indices, settings: FertilitySettings, remarks: list[Remark]
) -> Iterator[Breakdown]:
    """Everyone together, and then by each covariate that this survey allows."""
    factor = all_women_factor(survey)[people] if has_factor(survey, sex) else None
    yield Breakdown(ALL, [ALL], np.zeros(len(people), dtype=np.int64), factor)
    for covariate in settings.by:
        try:
            yield _breakdown(survey, sex, people, covariate)
        except MaplesError as error:
            remarks.append(Remark("group", error.args[0], covariate.name, asked_for=not settings.by_default))


def _breakdown(survey: Survey, sex: str, people: Indices, covariate: Covariate) -> Breakdown:
    available = make_available(covariate, survey, survey.collected[sex], ignore=())
    if available is None:
        raise MaplesError(
            Note("fertility.group_not_collected", covariate.name, column=covariate.column, sex=sex)
        )
    factor = group_factor(survey, covariate) if has_factor(survey, sex) else None
    if has_factor(survey, sex) and factor is None:
        raise MaplesError(Note("fertility.group_without_factor", covariate.name))
    *levels, _unknown = available.levels
    level = available.level_at(survey, people, np.zeros_like(people))
    own_factor = None if factor is None else factor[people]
    return Breakdown(covariate.name, levels, np.where(level < len(levels), level, -1), own_factor)


def _rows(
    survey: Survey, people: Indices, counts: PeriodCounts, breakdowns: Sequence[Breakdown]
) -> pd.DataFrame:
    weight, psu = (survey.persons[name].to_numpy()[people] for name in ("weight", "psu"))
    rows = [
        (breakdown.covariate, totals.level, order, *indicator)
        for breakdown in breakdowns
        for totals in group_totals(counts, breakdown, weight, psu, survey.design)
        for order in (ALL, *ORDERS)
        for indicator in indicators(totals, order, survey.design.degrees_of_freedom)
    ]
    return pd.DataFrame(rows, columns=["covariate", "level", "order", *RateRow._fields])


def _total_of_order(rows: pd.DataFrame, counts: PeriodCounts, weight: Floats, order: int) -> float:
    """The total fertility rate of the births of one order, which `rows` may hold only within `5+`."""
    everyone = rows[(rows["covariate"] == ALL) & (rows["order"] == ALL) & (rows["indicator"] == "asfr")]
    exposure = everyone.set_index("age")["exposure"]
    own = counts.order == order
    return float(WIDTH * (weight[counts.born_to[own]] / exposure[AGES[counts.born_at[own]]]).sum())


def _within_the_record(
    rows: pd.DataFrame, recorded: int, last_order: float, remarks: list[Remark]
) -> pd.DataFrame:
    """Without the orders that the survey does not record, and without the total if that would be far off."""
    kept = list(ORDERS[:recorded])
    if obstacle := total_obstacle(recorded, last_order):
        remarks.append(Remark("total", obstacle))
        kept = kept[: len(ORDERS) - 1]
    else:
        remarks.append(Remark("other", Note("fertility.total_of_recorded", recorded=recorded)))
        kept.append(ALL)
    return rows[rows["order"].isin(kept)]
