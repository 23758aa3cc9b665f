"""What a reader must know of the fertility rates, and why some are not given."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from maples.analyses.fertility.counts import PeriodCounts, ages_at_the_end
from maples.analyses.fertility.histories import Counted, Histories
from maples.analyses.fertility.misreported import on_misreporting
from maples.analyses.fertility.periods import AGES, GENERAL_UNTIL, WIDTH, YOUNGEST, Period, period_in_words
from maples.analyses.fertility.result import Remark
from maples.analyses.fertility.tables import THIN_EXPOSURE, age_ranges, headline, ranges_in_words
from maples.episodes.births import BirthRecords
from maples.episodes.window import years_of
from maples.notes.labels import spans
from maples.notes.note import Note
from maples.options import ALL
from maples.survey.layout import birth_rank
from maples.survey.pooled import in_survey
from maples.survey.population import has_factor
from maples.survey.survey import Survey

FEW_LEFT_OUT = 0.005


def left_out(survey: str, why: str) -> Note:
    return Note("pooled.left_out", survey=survey, why=why)


def on_the_surveys(
    period: Period,
    histories: Mapping[str, Histories],
    counted: Mapping[str, Counted],
    chosen: Sequence[str],
    latest: str,
) -> Iterator[Remark]:
    """Which of several surveys give a period's rates, and why others that might do not."""
    if period.calendar:
        note = Note("fertility.from_surveys", period=period.in_words, surveys=list(chosen))
        # No reader expects a survey to tell of years after its interviews.
        others = [
            name for name in histories if counted[name].counts.persons or not histories[name].in_our_calendar
        ]
    else:
        first, last = years_of(histories[chosen[0]].records.interview.astype(float))
        others = [
            name for name, each in histories.items() if each.interviewed > histories[chosen[0]].interviewed
        ]
        kind = "fertility.from_latest" if chosen[0] == latest else "fertility.from_latest_able"
        note = Note(kind, period=period.in_words, survey=chosen[0], years=spans(range(first, last + 1)))
    yield Remark("survey", note, period.name)
    for name in others:
        if name not in chosen:
            why = Note(
                "fertility.not_in_period", period=period.in_words, survey=name, why=counted[name].no_total
            )
            yield Remark("other", why, period.name)


def of_one_survey(
    name: str, histories: Histories, counted: Counted, sex: str, period: Period
) -> list[Remark]:
    """What holds of one survey in a period. It is named if `name` is not empty."""
    remarks = []
    if counted.no_total:
        remarks.append(Remark("total", counted.no_total))
    elif histories.recorded is not None:
        remarks.append(Remark("other", Note("fertility.total_of_recorded", recorded=histories.recorded)))
    if period.calendar and histories.records.interview.min() < 12 * (period.last + 1):
        remarks.append(Remark("other", Note("fertility.ends_early", period=period.in_words), period.name))
    remarks += on_misreporting(histories.survey, sex, histories.records, period, not counted.no_total)
    return [replace(each, text=in_survey(name, [each.text])[0]) for each in remarks]


def on_the_period(period: Period, records: BirthRecords, counts: PeriodCounts) -> Iterator[Remark]:
    when = period.in_words
    if counts.left_out:
        note = Note("fertility.left_out", period=when, left_out=counts.left_out, persons=counts.persons)
        yield Remark("left_out", note, period.name, minor=counts.left_out <= FEW_LEFT_OUT * counts.persons)

    # Rates change much within a group, so it matters if a survey's age limit cuts through one.
    opens, closes = period.months(records.interview)
    ages_at_end = ages_at_the_end(records, period)
    youngest, oldest = int(ages_at_end.min()), int(ages_at_end.max())
    if counts.first_group:
        yield Remark("youngest", Note("fertility.youngest", period=when, age=youngest), period.name)
    if YOUNGEST <= oldest < AGES[-1] + WIDTH - 1 and (oldest + 1 - YOUNGEST) % WIDTH:
        yield Remark("oldest", Note("fertility.oldest", period=when, age=oldest), period.name)
    oldest_at_start = int(((opens - records.own_birth) // 12)[opens < closes].max())
    if YOUNGEST <= oldest_at_start < GENERAL_UNTIL - 1:
        yield Remark("other", Note("fertility.truncated", period=when, age=oldest_at_start), period.name)


def coverage_notes(rows: pd.DataFrame, labels: Mapping[str, str]) -> Iterator[Note]:
    """On the age groups that a sum lacks, or in which it is thin. `rows` are of one sex and period."""
    rates = rows[rows["indicator"] == "asfr"].drop_duplicates(["covariate", "level", "age"])
    when = period_in_words(rates["period"].iloc[0])
    reached = set(rates.loc[rates["covariate"] == ALL, "age"].astype(int))
    if missing := set(AGES.tolist()) - reached:
        yield Note("fertility.some_ages", period=when, missing=_ages(missing), ages=_ages(reached))

    short, thin = [], []
    for (covariate, level), own in rates.groupby(["covariate", "level"], sort=False):
        name = _group(str(covariate), str(level), labels)
        if (own_ages := set(own["age"].astype(int))) != reached:
            short.append(Note("fertility.group_at_ages", group=name, ages=_ages(own_ages)))
        # Above 40 there are too few births for thin data to move the total.
        if (own.loc[own["age"] < 40, "exposure"] < THIN_EXPOSURE).any():
            thin.append(name)
    if short:
        yield Note("fertility.groups_with_fewer_ages", period=when, groups=_some(short))
    if thin:
        yield Note("fertility.thin", period=when, fewest=THIN_EXPOSURE, groups=_some(thin))


def like_with_like(rows: pd.DataFrame) -> Iterator[Remark]:
    """Each period that lacks some ages beside each that has more, at the ages of both. Of one sex."""
    everyone = headline(rows[rows["indicator"] == "asfr"])
    rates = {str(name): own.set_index("age")["value"] for name, own in everyone.groupby("period", sort=False)}
    for period, own in rates.items():
        for other_period, other in rates.items():
            if set(own.index) < set(other.index):
                note = Note(
                    "fertility.same_ages",
                    ages=_ages(set(own.index)),
                    period=period_in_words(period),
                    own=float(WIDTH * own.sum()),
                    other_period=period_in_words(other_period),
                    other=float(WIDTH * other[own.index].sum()),
                )
                yield Remark("other", note, period)


def _ages(groups: set[int]) -> str:
    return ranges_in_words(age_ranges(groups))


def _group(covariate: str, level: str, labels: Mapping[str, str]) -> Note:
    if covariate == ALL:
        return Note("fertility.everyone")
    return Note("fertility.group", covariate, level=level, labels=dict(labels))


def _some(names: list[Note], most: int = 8) -> list[Note]:
    return [*names[:most], Note("fertility.more", groups=len(names) - most)] if len(names) > most else names


def _drawn_months(survey: Survey, sex: str, records: BirthRecords) -> Iterator[Note]:
    checks = survey.checks[(survey.checks["check"] == "months_drawn") & (survey.checks["sex"] == sex)]
    drawn = {str(date): int(cases) for date, cases in checks.groupby("date")["cases"].sum().items()}
    if children := sum(cases for date, cases in drawn.items() if birth_rank(date)):
        yield Note("fertility.drawn_births", drawn=children, births=max(len(records.month), children))
    if own := drawn.get("birth"):
        yield Note("fertility.drawn_own_births", drawn=own, births=max(len(records.interview), own))
    if interviews := drawn.get("int"):
        yield Note("fertility.drawn_interviews", interviews=interviews)


def on_the_survey(histories: Histories, sex: str) -> list[str]:
    survey = histories.survey
    factor = [Note("fertility.factor")] if has_factor(survey, sex) else []
    return [*_drawn_months(survey, sex, histories.records), *factor, *survey.notes(sex), *survey.design.notes]
