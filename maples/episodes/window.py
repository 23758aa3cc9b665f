"""Episodes, cut to the observation window.

Time is counted in half months, so that all arithmetic is exact: month m runs from 2m to 2m + 2, and a
date, which stands for the middle of its month, is 2m + 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maples.episodes.definitions import Date, Episode
from maples.survey.layout import STANDARD_DATES
from maples.survey.survey import NEVER, UNUSABLE, Survey

YEAR = 24


@dataclass(frozen=True, eq=False)
class Observed:
    """The parts of episodes inside the window, one entry each."""

    person: NDArray[np.int64]
    start: NDArray[np.int64]
    end: NDArray[np.int64]
    event: NDArray[np.bool_]
    share: NDArray[np.float64]
    """How much of the event counts: half, if it falls in the month in whose middle the window opens."""
    origin: NDArray[np.int64]
    """When the person is of age 0: age at time t is (t − origin) // YEAR."""
    out_of_order: int
    """Persons who lose an episode because a date outside the standard chains precedes its start."""


def observe(
    survey: Survey, people: NDArray[np.int64], episodes: Sequence[Episode], wl: int, cpa: bool
) -> Observed:
    birth, interview = survey.date("birth")[people], survey.date("int")[people]
    first_year = interview // 12 - wl
    if cpa:
        origin, opening = YEAR * (birth // 12), YEAR * first_year
    else:
        origin, opening = 2 * birth + 1, YEAR * first_year + 2 * (birth % 12) + 1

    parts = []
    usable = np.ones(len(people), dtype=bool)
    out_of_order = np.zeros(len(people), dtype=bool)
    for episode in episodes:
        began, event = (_months(survey, people, date) for date in (episode.start, episode.event))
        rivals = [_months(survey, people, date) for date in episode.competing]
        # Unusable dates are NaN, which np.minimum carries through.
        end = np.minimum.reduce([event, interview, *rivals])
        usable &= ~np.isnan(began) & ~np.isnan(end)

        # The survey's checks have put the standard dates in order; the others are checked here.
        floors = [birth] + [began] * (1 + len(rivals))
        dates = (episode.start, episode.event, *episode.competing)
        for date, months, floor in zip(dates, (began, event, *rivals), floors, strict=True):
            if date.date not in ("birth", *STANDARD_DATES):
                out_of_order |= usable & (months < floor)
        usable &= ~out_of_order

        start = began + episode.delay_months
        happened = event == end
        until = 2 * end + 1
        # An event in the start month would have no exposure: it gets the first half of that month.
        since = np.maximum(2 * start + 1 - (happened & (start == end)), opening)
        keep = usable & (start <= end) & ((until > opening) | (happened & (until == opening)))
        share = np.where(until == opening, 0.5, 1.0)
        parts.append((people[keep], since[keep], until[keep], happened[keep], share[keep], origin[keep]))

    person, start, end, happened, share, origin = (
        np.concatenate(arrays) for arrays in zip(*parts, strict=True)
    )
    return Observed(
        person,
        start.astype(np.int64),
        end.astype(np.int64),
        happened,
        share,
        origin.astype(np.int64),
        int(out_of_order.sum()),
    )


def _months(survey: Survey, people: NDArray[np.int64], date: Date) -> NDArray[np.float64]:
    months = survey.date(date.date)[people]
    if date.other is None:
        return months
    other = survey.date(date.other)[people]
    with np.errstate(invalid="ignore"):  # NEVER − NEVER
        gap = other - months
    kept = np.where((date.min_gap <= gap) & (gap <= date.max_gap), months, NEVER)
    return np.where(np.isnan(months) | np.isnan(other), UNUSABLE, kept)
