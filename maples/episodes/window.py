"""Episodes, cut to the observation window.

Time is counted in half months, so that all arithmetic is exact: month m runs from 2m to 2m + 2, and a
date, which stands for the middle of its month, is 2m + 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maples.arrays import Flags, Floats, Indices, Ints
from maples.episodes.definitions import Date, Episode, is_own_date
from maples.errors import MaplesError
from maples.survey.layout import DEATH_OF_END, EARLIEST_AGE
from maples.survey.survey import NEVER, UNUSABLE, Survey

YEAR = 24


def middle_of(month: Floats) -> Floats:
    return 2 * month + 1


def _new_year(month: Floats) -> Floats:
    """The start of a month's calendar year."""
    return YEAR * np.floor(month / 12)


def years_of(months: Floats) -> tuple[int, int]:
    """The first and the last calendar year."""
    return int(months.min() // 12), int(months.max() // 12)


@dataclass(frozen=True)
class Window:
    """The years that count, and how age is reckoned in them (docs/method.md)."""

    wl: int
    cpa: bool
    until: int | None = None

    def check_reach(self, survey: Survey) -> None:
        if self.until is None:
            return
        earliest_age = int(survey.about.get("earliest_age", EARLIEST_AGE))
        first, last = years_of(survey.date("birth"))[0] + earliest_age, years_of(survey.date("int"))[1]
        if not first <= self.until <= last:
            raise MaplesError(
                f"`until: {self.until}` is outside this survey's reach: its oldest respondents turned "
                f"{earliest_age} in {first}, and its last interviews were in {last}. Choose a year from "
                f"{first} to {last}, or leave `until` out."
            )

    def years(self, survey: Survey) -> tuple[int, int]:
        """The first and the last calendar year in which anyone can be observed."""
        if self.until is None:
            first_interview, last = years_of(survey.date("int"))
            first = first_interview - self.wl
        else:
            first, last = self.until - self.wl + 1, self.until
        return max(first, years_of(survey.date("birth"))[0]), last

    def origin(self, birth: Floats) -> Floats:
        """When a person is of age 0: age at time t is (t − origin) // YEAR."""
        return _new_year(birth) if self.cpa else middle_of(birth)

    def opening(self, birth: Floats, interview: Floats) -> Floats:
        if self.until is not None:
            return np.full(len(birth), float(YEAR * (self.until - self.wl + 1)))
        new_year = _new_year(interview) - YEAR * self.wl
        return new_year if self.cpa else new_year + middle_of(birth) - _new_year(birth)

    @property
    def closing(self) -> float:
        return np.inf if self.until is None else YEAR * (self.until + 1)


@dataclass(frozen=True, eq=False)
class Observed:
    """The parts of episodes inside the window, one entry each."""

    person: Indices
    start: Ints
    end: Ints
    events: Floats
    """1 where it ends in the event, else 0; but ½ if the window opens in the middle of the event's month."""
    origin: Ints
    """See `Window.origin`."""
    left_out: Indices
    """The persons who lose an episode to an unusable date."""
    out_of_order: int
    """How many of them because a date outside the standard chains precedes its episode's start."""


def observe(survey: Survey, people: Indices, episodes: Sequence[Episode], window: Window) -> Observed:
    birth, interview = survey.date("birth")[people], survey.date("int")[people]
    origin, opening = window.origin(birth), window.opening(birth, interview)

    parts = []
    usable = np.ones(len(people), dtype=bool)
    out_of_order = np.zeros(len(people), dtype=bool)
    for episode in episodes:
        began = _months(survey, people, episode.start)
        ended, happened = _ending(survey, people, episode, interview)
        usable &= ~np.isnan(began) & ~np.isnan(ended)
        out_of_order |= usable & _out_of_order(survey, people, episode, began)
        usable &= ~out_of_order

        at_risk_from = began + episode.delay_months
        # An event in the start month would have no exposure: it gets the first half of that month.
        start = middle_of(at_risk_from) - (happened & (at_risk_from == ended))
        end = middle_of(ended)
        events = np.select([end == opening, (opening < end) & (end < window.closing)], [0.5, 1.0]) * happened
        start, end = np.maximum(start, opening), np.minimum(end, window.closing)
        keep = usable & (at_risk_from <= ended) & ((start < end) | (events > 0))
        parts.append((people[keep], start[keep], end[keep], events[keep], origin[keep]))

    person, start, end, events, origin = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return Observed(
        person=person,
        start=start.astype(np.int64),
        end=end.astype(np.int64),
        events=events,
        origin=origin.astype(np.int64),
        left_out=people[~usable],
        out_of_order=int(out_of_order.sum()),
    )


def _ending(survey: Survey, people: Indices, episode: Episode, interview: Floats) -> tuple[Floats, Flags]:
    """The month in which the episode ends, or UNUSABLE, and whether by its event."""
    event = _months(survey, people, episode.event)
    rivals = [_months(survey, people, date) for date in episode.competing]
    # Unusable dates are NaN, which np.minimum carries through.
    ended = np.minimum.reduce([event, interview, *rivals])
    happened = event == ended

    flag = DEATH_OF_END.get(episode.event.date, "")
    if flag in survey.numbers and episode.ended_by != "any":
        died = survey.numbers[flag][people]
        undated_death, unknown_reason = (died == 1) & (event == NEVER), happened & np.isnan(died)
        ended[undated_death | unknown_reason] = UNUSABLE
        happened &= (died == 1) == (episode.ended_by == "death")
    return ended, happened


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
