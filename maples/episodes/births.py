"""Births of any order as episodes, for the rates that divide them by all persons of an age.

As in the Guide to DHS Statistics, a month lies wholly inside a period or an age, or wholly outside.
"""

from dataclasses import dataclass

import numpy as np

from maples.arrays import Floats, Indices, Ints
from maples.episodes.table import FIRST_CAUSES, INTERVIEW, Episodes, middle_of, start_of
from maples.notes.note import Note
from maples.survey.birth_history import BirthHistory
from maples.survey.population import dates_obstacle, selection_obstacle
from maples.survey.survey import Survey

FROM_AGE, TO_AGE = 15, 50
FEWEST_RECORDED = 4
MOST_IN_LAST_ORDER = 0.2
"""If the last order that a survey records adds up to more children, too many later ones are missed."""
MOST_LOST = 0.05
"""Of a period's persons or births, in a survey with incomplete histories."""


@dataclass(frozen=True, eq=False)
class BirthRecords:
    own_birth: Ints
    """For each person; likewise the next two."""
    interview: Ints
    """Where only its year is known, January: how long that year was observed is then unknown too."""
    undated_until: Floats
    """The latest month in which an undated birth of hers can lie: −∞ if she has none."""
    parent: Indices
    """For each dated birth; likewise the next two."""
    month: Ints
    order: Ints
    """From 1. It takes undated births to come first, as they do wherever this birth is counted."""


def _earliest_interview(survey: Survey) -> Floats:
    return survey.answers.spans["int"].first.astype(float) if survey.answers else survey.date("int")


def birth_records(survey: Survey, history: BirthHistory, people: Indices) -> BirthRecords:
    rank, parent = np.nonzero(np.isfinite(history.months)[:, people])
    return BirthRecords(
        own_birth=survey.date("birth")[people].astype(np.int64),
        interview=_earliest_interview(survey)[people].astype(np.int64),
        undated_until=history.undated_until[people],
        parent=parent,
        month=history.months[rank, people[parent]].astype(np.int64),
        order=rank + 1 + history.undated[people][parent].astype(np.int64),
    )


def birth_episodes(records: BirthRecords) -> Episodes:
    """Each life from one birth to the next, and then to the interview. A twin's episode has no length."""
    persons = np.arange(len(records.own_birth))
    person = np.concatenate([records.parent, persons])
    stop = middle_of(np.concatenate([records.month, records.interview]))
    cause = INTERVIEW + np.concatenate([records.order, np.zeros_like(persons)])
    in_order = np.argsort(person, kind="stable")
    person, stop, cause = person[in_order], stop[in_order], cause[in_order]

    is_first = np.diff(person, prepend=-1) > 0
    start = np.where(is_first, start_of(records.own_birth[person]), np.roll(stop, 1))
    causes = (*FIRST_CAUSES, *(f"ch{order + 1}" for order in range(records.order.max(initial=0))))
    born = (cause > INTERVIEW).astype(float)
    # A birth can follow the earliest month in which the interview can have been.
    return Episodes(person, start, start, np.maximum(stop, start), born, cause, causes)


def birth_order(episodes: Episodes) -> Ints:
    """Of the birth that ends each row of `birth_episodes`, where one does."""
    return episodes.cause - INTERVIEW


@dataclass(frozen=True, eq=False)
class Coverage:
    """How well the histories cover a period, at the ages 15–49."""

    persons: int
    left_out: int
    """Those of them with an undated birth that may lie in the period."""
    births: int
    births_left_out: int
    """Those of the dated births whose parent is left out."""


def in_period(records: BirthRecords, opens: Ints, closes: Ints) -> tuple[Episodes, Coverage]:
    """The episodes from each person's month `opens` to before `closes`, without the persons left out."""
    in_doubt = records.undated_until >= opens
    episodes = birth_episodes(records)
    episodes = episodes.within(start_of(opens)[episodes.person], start_of(closes)[episodes.person])
    return episodes.take(~in_doubt[episodes.person]), period_coverage(records, opens, closes)


def period_coverage(records: BirthRecords, opens: Ints, closes: Ints) -> Coverage:
    in_doubt = records.undated_until >= opens
    enters = np.maximum(opens, records.own_birth + 12 * FROM_AGE)
    leaves = np.minimum(closes, records.own_birth + 12 * TO_AGE)
    at_risk = enters < leaves
    born = (enters[records.parent] <= records.month) & (records.month < leaves[records.parent])
    counted = (at_risk, at_risk & in_doubt, born, born & in_doubt[records.parent])
    return Coverage(*(int(each.sum()) for each in counted))


def sex_obstacle(survey: Survey, sex: str) -> str:
    """Why the survey gives no fertility rates for this sex. Like the next two, it is empty if it does."""
    if "ch1" not in survey.collected[sex]:
        return dates_obstacle(survey, sex, ["ch1"]) or Note("episodes.no_births", sex=sex)
    return selection_obstacle(survey, sex)


def period_obstacle(period: str, records: BirthRecords, seen: Coverage, incomplete: bool) -> str:
    """`period` is in words. `incomplete` says that the survey dates only some births of many parents."""
    many_lost = seen.left_out > MOST_LOST * seen.persons or seen.births_left_out > MOST_LOST * seen.births
    if (incomplete and many_lost) or seen.left_out > seen.persons / 2:
        return Note("episodes.period_undated", period=period, persons=seen.left_out)
    if seen.persons:
        return ""
    first, last = int(records.own_birth.min() // 12 + FROM_AGE), int((records.interview.max() - 1) // 12)
    kind = "episodes.period_outside" if first <= last else "episodes.nobody_of_age"
    return Note(kind, period=period, first=first, last=last)


def total_obstacle(recorded: int, last_order_total: float) -> str:
    """Why a survey that stops at `recorded` births has no rates for all orders together."""
    if recorded < FEWEST_RECORDED:
        return Note("episodes.first_birth_only" if recorded == 1 else "episodes.few_births", births=recorded)
    if last_order_total > MOST_IN_LAST_ORDER:
        return Note("episodes.later_births_missed", births=recorded, children=float(last_order_total))
    return ""
