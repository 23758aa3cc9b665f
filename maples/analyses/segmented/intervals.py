"""Who is at risk of a first and of a second birth, for how many months, and in which cohort."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from maples.analyses.segmented.model import HORIZON
from maples.arrays import Floats, Ints
from maples.episodes.notes import mostly_drawn
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.pooled import PooledSurvey, each_survey, notes_by_survey, those_able
from maples.survey.population import births_obstacle, dates_obstacle, obstacle
from maples.survey.survey import Survey

COHORT_YEARS = 5
THIN_COHORT = 50
"""A default cohort with fewer births in a stratum is merged with its neighbour."""


@dataclass(frozen=True, eq=False)
class IntervalsAtRisk:
    """One entry per woman at risk in a stratum. This is microdata."""

    person: Ints
    born: Ints
    """Her year of birth."""
    months_old_at_union: Ints
    start: Ints
    months: Ints
    event: NDArray[np.bool_]

    def only(self, keep: NDArray[np.bool_]) -> "IntervalsAtRisk":
        return IntervalsAtRisk(*(getattr(self, field.name)[keep] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["IntervalsAtRisk"]) -> "IntervalsAtRisk":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def union_date(survey: Survey) -> str:
    """The date that stands for the first union. In several surveys it is the wedding if it is in any.

    A survey in which marriage means any union, as in the DHS, does date the first union.
    """
    if isinstance(survey, PooledSurvey):
        by_marriage = [one for one in survey.surveys.values() if union_date(one) == "marr"]
        weddings = any(not one.about.get("marriage_is_any_union") for one in by_marriage)
        return "marr" if weddings or len(by_marriage) == len(survey.surveys) else "partn"
    collected = survey.collected["women"]
    no_unions = "marr" in collected and ("partn" not in collected or _misses_cohabiting_women(survey))
    return "marr" if no_unions else "partn"


def _misses_cohabiting_women(survey: Survey) -> bool:
    """Whether unions begin before marriage, though only those who went on to marry were interviewed.

    As births bring on marriages, their hazards would be too high. From the marriage on, nobody is missing.
    """
    sample = survey.sample.get("women")
    if not (sample and (sample.ever_married or sample.has_factor)):
        return False
    women = survey.persons["sex"].to_numpy() == SEXES["women"]
    return bool((survey.date("partn") < survey.date("marr"))[women].any())


def why_no_intervals(survey: Survey, union_name: str = "") -> str:
    """Why a single survey gives no birth intervals at all."""
    if not (survey.persons["sex"] == SEXES["women"]).any():
        return Note("segmented.no_women")
    needed = (union_name or union_date(survey), "ch1")
    if untrue := dates_obstacle(survey, "women", needed):
        return Note("segmented.nothing_fitted", reason=untrue)
    if lacking := [name for name in needed if name not in survey.collected["women"]]:
        return Note("segmented.no_dates", dates=lacking)
    incomplete = births_obstacle(survey, "women")
    return Note("segmented.nothing_fitted", reason=incomplete) if incomplete else ""


def surveys_with_intervals(survey: Survey) -> tuple[Survey, list[Note]]:
    """Those of several surveys that give intervals from one kind of union date, and notes on the others.

    Intervals from a marriage in one survey and from any union in the next would pass for a change over time.
    """
    usable, notes = those_able(survey, why_no_intervals, "women")
    if len(each_survey(usable)) == 1 or union_date(usable) == "partn":
        return usable, notes
    usable, without_marriages = those_able(usable, lambda one: why_no_intervals(one, "marr"))
    return usable, [*notes, *without_marriages]


def birth_intervals(survey: Survey) -> tuple[dict[str, IntervalsAtRisk], list[str]]:
    """The strata for which the survey has the dates, and notes on what it lacks and who is left out."""
    from_marriage, first_person = union_date(survey) == "marr", 0
    strata: dict[str, list[IntervalsAtRisk]] = {"first_birth": [], "second_birth": []}
    notes = {}
    for name, one in each_survey(survey).items():
        found, notes[name] = _intervals_of_one(one, "marr" if from_marriage else union_date(one))
        for stratum, intervals in found.items():
            strata[stratum].append(replace(intervals, person=intervals.person + first_person))
        first_person += len(one.persons)
    joined = {stratum: IntervalsAtRisk.joined(parts) for stratum, parts in strata.items() if parts}
    return joined, notes_by_survey(notes)


def _intervals_of_one(survey: Survey, union_name: str) -> tuple[dict[str, IntervalsAtRisk], list[str]]:
    collected = survey.collected["women"]
    if why := why_no_intervals(survey, union_name):
        return {}, [why]

    union, first, second, birth, interview = map(survey.date, (union_name, "ch1", "ch2", "birth", "int"))
    eligible = (survey.persons["sex"].to_numpy() == SEXES["women"]) & ~np.isinf(union)
    notes: list[str] = []
    for kind, fails in {
        "segmented.unusable": np.isnan(union) | np.isnan(first) | np.isnan(second),
        "segmented.birth_before_union": first <= union,
        "segmented.twins": np.isfinite(first) & (second == first),
    }.items():
        if count := (eligible & fails).sum():
            notes.append(Note(kind, women=int(count)))
        eligible &= ~fails

    def between(start: Floats, end: Floats) -> IntervalsAtRisk:
        who = np.flatnonzero(eligible & (start < interview))
        stop = np.minimum(np.minimum(end, interview), start + HORIZON)[who]
        numbers = (birth[who] // 12, union[who] - birth[who], start[who], stop - start[who])
        born, age, began, months = (values.astype(np.int64) for values in numbers)
        return IntervalsAtRisk(who, born, age, began, months, end[who] == stop)

    strata = {}
    notes += _notes_on_dates(survey, union_name)
    # A sample of mothers lacks those still waiting for a first birth, but nobody at risk of a second.
    if only_mothers := obstacle(survey, "women", union_name, "ch1"):
        notes.append(Note("segmented.no_first_births", reason=only_mothers))
    else:
        strata["first_birth"] = between(union, first)
    if "ch2" in collected:
        strata["second_birth"] = between(first, second)
    else:
        notes.append(Note("segmented.no_second_births"))
    return strata, notes


def _notes_on_dates(survey: Survey, union_name: str) -> Iterator[str]:
    if "partn" not in survey.collected["women"]:
        yield Note("segmented.marriage_for_union")
    elif union_name == "marr":
        yield Note(
            "segmented.ever_married" if union_date(survey) == "marr" else "segmented.marriage_as_others"
        )
    if any(mostly_drawn(survey, "women", [date]) for date in (union_name, "ch1")):
        yield Note("segmented.months_drawn")


@dataclass(frozen=True)
class BirthCohorts:
    first_years: tuple[int, ...]
    """Empty for one cohort of all women."""

    @property
    def labels(self) -> list[str]:
        """As in the tables: each cohort's first year of birth."""
        return list(map(str, self.first_years)) or ["all"]

    @property
    def spans(self) -> dict[str, str]:
        """For each label, the years of birth in words."""
        years = self.first_years
        closed = [f"{year}–{following - 1}" for year, following in pairwise(years)]
        return dict(zip(self.labels, [*closed, f"{years[-1]}+"] if years else ["all"], strict=True))

    def score(self, born: Ints) -> Ints:
        """0, 1, 2, …; −1 for those born before the first cohort."""
        return np.searchsorted(self.first_years or [-np.inf], born, side="right") - 1


def choose_cohorts(given: Sequence[int] | None, strata: Iterable[IntervalsAtRisk]) -> BirthCohorts:
    """Those given; or five birth years each from the oldest woman's on, widened until none is thin."""
    if given is not None:
        return BirthCohorts(tuple(given))
    # A stratum that could not fill two cohorts does not get to merge those of the other.
    full = [intervals for intervals in strata if intervals.event.sum() >= 2 * THIN_COHORT]
    if not full:
        return BirthCohorts(())
    mothers = [intervals.born[intervals.event] for intervals in full]
    years = [min(int(intervals.born.min()) for intervals in full)]
    for year in range(years[0] + COHORT_YEARS, max(born.max() for born in mothers) + 1, COHORT_YEARS):
        before = min(((years[-1] <= born) & (born < year)).sum() for born in mothers)
        after = min((born >= year).sum() for born in mothers)
        if min(before, after) >= THIN_COHORT:
            years.append(year)
    return BirthCohorts(tuple(years) if len(years) > 1 else ())
