"""The covariates that need no column: groups of calendar years, years of birth, and ages at the start."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from maples.arrays import Floats, Indices, Ints
from maples.episodes.counts import OPEN_ABOVE, OPEN_BELOW, UNKNOWN, Coding, years_name
from maples.episodes.covariates import Available, note_on
from maples.episodes.definitions import Covariate
from maples.episodes.table import YEAR, Episodes, middle_of
from maples.episodes.window import Window, years_of
from maples.errors import MaplesError
from maples.survey.survey import Survey

_WIDTH = {"period": 5, "cohort": 10}
_START_AGES = (20, 25, 30)


@dataclass(frozen=True)
class YearGroups(Available):
    starts: tuple[int, ...] = ()
    """The year in which each level but the first begins."""

    def level_at(self, survey: Survey, person: Indices, time: Ints) -> Ints:
        year = time // YEAR if self.covariate.years == "period" else survey.date("birth")[person] // 12
        return np.searchsorted(self.starts, year, side="right")

    def change_times(self, survey: Survey, person: Indices) -> list[Floats]:
        if self.covariate.years == "cohort":
            return []
        return [np.full(len(person), float(YEAR * year)) for year in self.starts]


@dataclass(frozen=True)
class StartAges(Available):
    starts: tuple[int, ...] = ()
    """The age at which each level but the first begins."""

    def level_in(self, survey: Survey, stretches: Episodes) -> Ints:
        """By completed years at the date that started the episode, whatever `cpa` is."""
        age = (stretches.began - middle_of(survey.date("birth")[stretches.person])) // YEAR
        return np.searchsorted(self.starts, age, side="right")


def _start_ages(covariate: Covariate, chosen: Sequence[int] | None) -> StartAges:
    starts = tuple(sorted(set(chosen or _START_AGES)))
    between = (years_name(first, following - 1) for first, following in pairwise(starts))
    levels = [f"{OPEN_BELOW}{starts[0]}", *between, f"{starts[-1]}{OPEN_ABOVE}"]
    return StartAges(covariate, (*levels, UNKNOWN), (Coding(1, {each: each for each in levels}),), (), starts)


def year_groups(
    covariate: Covariate,
    survey: Survey,
    window: Window,
    chosen: Sequence[int] | None = None,
    reach: Survey | None = None,
) -> Available:
    """`chosen` are the years in which groups begin. Earlier years form a group too, so that none is lost."""
    if covariate.years == "start_age":
        return _start_ages(covariate, chosen)
    is_period = covariate.years == "period"
    first, last = window.years(survey) if is_period else years_of(survey.date("birth"))
    if chosen:
        _check_reach(covariate, reach or survey, chosen)
        wanted = sorted(set(chosen))
    else:
        # Round years, so that surveys can be compared; but a window that `until` closes is divided evenly.
        anchor = window.until + 1 if is_period and window.until is not None else 0
        width = _WIDTH[str(covariate.years)]
        wanted = [year for year in range(first, last + 1) if (year - anchor) % width == 0]

    starts = tuple(year for year in wanted if first < year <= last)
    levels = [years_name(a, b - 1) for a, b in zip((first, *starts), (*starts, last + 1), strict=True)]
    notes = () if starts else (note_on(covariate, f"one_{covariate.years}", group=levels[0]),)
    coding = Coding(1, {level: level for level in levels})
    return YearGroups(covariate, (*levels, UNKNOWN), (coding,), notes, starts)


def _check_reach(covariate: Covariate, survey: Survey, chosen: Sequence[int]) -> None:
    """Years that only miss the window pass, since one list serves windows of several lengths."""
    (first, last_born), (_, last) = years_of(survey.date("birth")), years_of(survey.date("int"))
    if covariate.years == "period":
        outside = [year for year in chosen if not first <= year <= last]
        reach = f"its respondents' lives are known from {first} to {last}"
    else:
        divides = any(first <= year <= last_born for year in chosen)
        outside = [year for year in chosen if year > last or not divides]
        reach = f"its respondents were born from {first} to {last_born}"
    if outside:
        raise MaplesError(
            f"groups.{covariate.name}: {outside[0]} is outside this survey's reach: {reach}. "
            "Choose years in that range."
        )
