"""The observation window: the years of each life that count."""

from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Floats, Indices
from maples.episodes import clocks
from maples.episodes.table import MONTH, YEAR, Episodes, middle_of
from maples.errors import MaplesError
from maples.survey.layout import EARLIEST_AGE
from maples.survey.pooled import each_survey
from maples.survey.population import calendar_obstacle
from maples.survey.survey import Survey

LONGEST_WINDOW = 100
"""The highest `wl` that a config may have."""


def years_of(months: Floats) -> tuple[int, int]:
    """The first and the last calendar year."""
    return int(months.min() // 12), int(months.max() // 12)


def no_calendar_years(survey: Survey) -> str:
    """Why the years of this survey, or of one of these surveys, are not those of our calendar."""
    return next(filter(None, map(calendar_obstacle, each_survey(survey).values())), "")


@dataclass(frozen=True)
class Window:
    """The years that count, and how age is reckoned in them (docs/reference/method.md)."""

    wl: int
    cpa: bool
    until: int | None = None

    def check_reach(self, survey: Survey) -> None:
        if self.until is None:
            return
        if why := no_calendar_years(survey):
            raise MaplesError(f"`until: {self.until}` cannot be used. {why}")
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

    def times(self, survey: Survey, people: Indices) -> tuple[Floats, Floats]:
        """When the window opens and closes for each of these persons, in half months."""
        birth, interview = survey.date("birth")[people], survey.date("int")[people]
        if self.until is not None:
            opens = np.full(len(birth), float(YEAR * (self.until - self.wl + 1)))
            return opens, np.minimum(middle_of(interview), YEAR * (self.until + 1))
        new_year, to_birthday = YEAR * (interview // 12 - self.wl), middle_of(birth % 12)
        return new_year if self.cpa else new_year + to_birthday, middle_of(interview)

    def months(self, survey: Survey, people: Indices) -> tuple[Floats, Floats]:
        """Each person's first and last month that lie in the window, wholly or by half."""
        opens, closes = self.times(survey, people)
        return opens // MONTH, (closes - 1) // MONTH

    def cut(self, survey: Survey, episodes: Episodes) -> Episodes:
        return episodes.within(*self.times(survey, episodes.person))

    def earlier_events(self, survey: Survey, episodes: Episodes, clock: clocks.Clock) -> list[float]:
        """By the clock from 0, the weighted events of uncut episodes that the longest window would add."""
        ended = episodes.take(episodes.events > 0)
        weight, oldest = survey.persons["weight"].to_numpy(), clock.reading(ended, ended.stop).max(initial=0)

        def by_age(window: Window) -> Floats:
            seen = window.cut(survey, ended)
            events = weight[seen.person] * seen.events
            return np.bincount(clock.reading(seen, seen.stop), events, oldest + 1).astype(float)

        longest = replace(self, wl=max(self.wl, LONGEST_WINDOW))
        return [float(events) for events in by_age(longest) - by_age(self)]
