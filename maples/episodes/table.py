"""The table of episodes: who was at risk from when to when, and what ended it.

Time is counted in half months, so that all arithmetic is exact: month m runs from 2m to 2m + 2, and a
date, which stands for the middle of its month, is 2m + 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from maples.arrays import Flags, Floats, Indices, Ints
from maples.episodes.definitions import Date, Episode, is_own_date
from maples.survey.layout import DEATH_OF_END, NEVER, UNUSABLE
from maples.survey.survey import Survey

MONTH, YEAR = 2, 24
GOES_ON, INTERVIEW = 0, 1
FIRST_CAUSES = ("", "interview")
"""The names of these two. The dates that can end an episode follow."""


def start_of(month: Any) -> Any:
    return MONTH * month


def middle_of(month: Any) -> Any:
    return MONTH * month + 1


@dataclass(frozen=True, eq=False)
class Episodes:
    """Each array has an entry for each row. A row is a whole episode, or a part of one."""

    person: Indices
    began: Ints
    """The date that started the episode. Any part of it keeps this."""
    start: Ints
    stop: Ints
    events: Floats
    """1 where the row ends in the event, else 0; but see `within`."""
    cause: Ints
    """Why the row ends, as a place in `causes`."""
    causes: tuple[str, ...]

    def take(self, rows: Indices | Flags) -> "Episodes":
        columns = ("person", "began", "start", "stop", "events", "cause")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    def parts(self, rows: Indices, start: Any, stop: Any) -> "Episodes":
        """These rows, each from `start` to `stop`. A part that stops early has no event, and goes on."""
        whole = self.take(rows)
        ends = stop == whole.stop
        return replace(
            whole,
            start=start.astype(np.int64),
            stop=stop.astype(np.int64),
            events=whole.events * ends,
            cause=np.where(ends, whole.cause, GOES_ON),
        )

    def within(self, opens: Any, closes: Any) -> "Episodes":
        """The parts of the rows from when each `opens` to when it `closes`.

        Where a row opens in the middle of its event's month, the event counts half, in no time at risk.
        """
        inside = (opens < self.stop) & (self.stop <= closes)
        events = np.select([self.stop == opens, inside], [0.5, 1.0]) * self.events
        start, stop = np.maximum(self.start, opens), np.minimum(self.stop, closes)
        rows = np.flatnonzero((start < stop) | (events > 0))
        return replace(self, events=events).parts(rows, start[rows], stop[rows])


class LeftOut(NamedTuple):
    persons: Indices
    """Those who lose an episode to an unusable date."""
    out_of_order: int
    """How many of them because a date outside the standard chains precedes its episode's start."""


def follow(survey: Survey, people: Indices, definitions: Sequence[Episode]) -> tuple[Episodes, LeftOut]:
    """The episodes of whole lives, each to the first of its event, a competing event and the interview."""
    causes, columns = list(FIRST_CAUSES), []
    usable = np.ones(len(people), dtype=bool)
    out_of_order = np.zeros(len(people), dtype=bool)
    for episode in definitions:
        began = _months(survey, people, episode.start)
        ended, happened, cause = _ending(survey, people, episode, causes)
        usable &= ~np.isnan(began) & ~np.isnan(ended)
        out_of_order |= usable & _out_of_order(survey, people, episode, began)
        usable &= ~out_of_order

        at_risk_from = began + episode.delay_months
        # An event in the start month would have no exposure: it gets the first half of that month.
        start = middle_of(at_risk_from) - (happened & (at_risk_from == ended))
        kept = usable & (at_risk_from <= ended)
        own = (people, middle_of(began), start, middle_of(ended), happened, cause)
        columns.append([column[kept].astype(np.int64) for column in own])

    person, since, start, stop, events, cause = map(np.concatenate, zip(*columns, strict=True))
    episodes = Episodes(person, since, start, stop, events.astype(float), cause, tuple(causes))
    return episodes, LeftOut(people[~usable], int(out_of_order.sum()))


def _ending(
    survey: Survey, people: Indices, episode: Episode, causes: list[str]
) -> tuple[Floats, Flags, Ints]:
    """The month in which the episode ends, or UNUSABLE; whether by its event; and its cause.

    Of several dates in one month, the event counts, and then the competing one that is listed first.
    Their names are added to `causes`.
    """
    dates = (episode.event, *episode.competing)
    months = [_months(survey, people, date) for date in dates]
    # Unusable dates are NaN, which np.minimum carries through.
    ended = np.minimum.reduce([*months, survey.date("int")[people]])
    happened = months[0] == ended
    places = range(len(causes), len(causes) + len(dates))
    cause = np.select([month == ended for month in months], list(places), default=INTERVIEW)
    causes += [date.date for date in dates]

    flag = DEATH_OF_END.get(episode.event.date, "")
    if flag in survey.numbers:
        died = survey.numbers[flag][people]
        cause[happened & (died == 1)] = len(causes)
        causes.append(flag)
        if episode.ended_by != "any":
            undated_death, unknown_reason = (died == 1) & (months[0] == NEVER), happened & np.isnan(died)
            ended[undated_death | unknown_reason] = UNUSABLE
            happened &= (died == 1) == (episode.ended_by == "death")
    return ended, happened, cause


def _out_of_order(survey: Survey, people: Indices, episode: Episode, began: Floats) -> Flags:
    """Where a date of the user's own comes too early. The survey's checks have seen to the standard ones."""
    wrong = np.zeros(len(people), dtype=bool)
    if is_own_date(episode.start.date):
        wrong |= began < survey.date("birth")[people]
    for date in (episode.event, *episode.competing):
        if is_own_date(date.date):
            wrong |= _months(survey, people, date) < began
    return wrong


def _months(survey: Survey, people: Indices, date: Date) -> Floats:
    months = survey.date(date.date)[people]
    if date.other is None:
        return months
    other = survey.date(date.other)[people]
    with np.errstate(invalid="ignore"):  # NEVER − NEVER
        gap = other - months
    kept = np.where((date.min_gap <= gap) & (gap <= date.max_gap), months, NEVER)
    return np.where(np.isnan(months) | np.isnan(other), UNUSABLE, kept)
