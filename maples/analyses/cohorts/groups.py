"""Who belongs to which group: by age, by cohort, by the year of the start, or by a fixed covariate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maples.analyses.cohorts.names import AGE, COHORT, CROSSED, EDU, START, SURVEY
from maples.arrays import Floats, Indices, Ints
from maples.episodes.counts import years_name
from maples.episodes.covariates import group_factor, make_available
from maples.episodes.definitions import Covariate
from maples.episodes.window import Window, years_of
from maples.episodes.year_groups import year_groups
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.options import ALL, SEXES
from maples.survey.population import all_women_factor, calendar_obstacle, has_factor
from maples.survey.survey import Survey

WIDE_AGES = ((25, 49), (40, 49))
EDUCATED_BY = 25
"""The younger have not finished their education, so they are in none of its groups."""
_WIDTH, _MOST_GROUPS, _MOST_SUBGROUPS = 5, 1000, 200
_PERSONS_TO_A_SUBGROUP = 1000
"""With fewer, the subgroups' tables would be larger than the lives that they add up."""


@dataclass(frozen=True, eq=False)
class Partition:
    """Groups that do not overlap. They are numbered from 1, and group 0 holds those who are in none."""

    covariate: str
    levels: Sequence[str]
    of_person: Ints
    start_years: Sequence[int] | None = None
    """With START: the year in which each of its groups but the first begins."""
    start_step: int = 0
    """With START: what each later group of it adds to a person's number."""
    factor: Floats | None = None
    """The all-women factor within these groups, if that of all women does not hold for them."""
    lacks_factor: bool = False
    """If so, the never-married women of an ever-married sample cannot be told by group."""

    def group(self, person: Indices, began: Ints) -> Ints:
        """`began` is the month in which each began the process."""
        group = self.of_person[person]
        if self.start_years is None:
            return group
        later = np.searchsorted(self.start_years, began // 12, side="right")
        return np.where(group > 0, group + self.start_step * later, 0)


@dataclass(frozen=True, eq=False)
class Subgroups:
    """Persons who are in the same group of each of several groupings.

    Adding up a million lives once by subgroup, and then the subgroups, is quicker than once a grouping.
    """

    groupings: Sequence[Partition]
    of_person: Ints
    groups: Sequence[Ints]
    """For each grouping, the group of each subgroup."""

    @property
    def count(self) -> int:
        return len(self.groups[0])

    def merged(self, sums: Any, grouping: int) -> Floats:
        """Sums by subgroup along the first axis → sums by the groups of the grouping with this number."""
        if len(self.groupings) == 1:
            return sums
        members = self.groups[grouping] == np.arange(len(self.groupings[grouping].levels) + 1)[:, None]
        return np.tensordot(members.astype(float), sums, axes=1)


def subgroups(chosen: Sequence[Partition]) -> list[Subgroups]:
    """The groupings in their order, as many together as make few subgroups. None may be by START."""
    found: list[Subgroups] = []
    for grouping in chosen:
        size = len(grouping.levels) + 1
        if found:
            last = found[-1]
            both = last.of_person * size + grouping.of_person
            occurs = np.bincount(both, minlength=last.count * size) > 0
            if occurs.sum() <= min(_MOST_SUBGROUPS, len(both) / _PERSONS_TO_A_SUBGROUP):
                earlier, own = np.divmod(np.flatnonzero(occurs), size)
                groups = [*(each[earlier] for each in last.groups), own]
                found[-1] = Subgroups([*last.groupings, grouping], (np.cumsum(occurs) - 1)[both], groups)
                continue
        found.append(Subgroups([grouping], grouping.of_person, [np.arange(size)]))
    return found


def ages_at_interview(survey: Survey) -> Ints:
    return (survey.date("int") - survey.date("birth")).astype(np.int64) // 12


def ages_surveyed(survey: Survey, sex: str) -> tuple[int, int]:
    """The youngest and the oldest age. The few who had a birthday since they were sampled do not count."""
    own = survey.persons["sex"].to_numpy() == SEXES[sex]
    # An ever-married sample has few of the young, but they stand for many.
    counts = np.bincount(ages_at_interview(survey)[own], all_women_factor(survey)[own])
    usual = np.flatnonzero(counts >= np.median(counts[counts > 0]) / 5)
    return int(usual[0]), int(usual[-1])


def fieldwork(survey: Survey, sex: str) -> list[int]:
    """The months of the first and the last interview, unless the survey has another calendar."""
    if calendar_obstacle(survey):
        return []
    months = survey.answers.spans["int"].first if survey.answers else survey.date("int")
    own = months[survey.persons["sex"].to_numpy() == SEXES[sex]]
    return [int(own.min()), int(own.max())]


def everyone(survey: Survey) -> Partition:
    return Partition(ALL, [ALL], np.ones(len(survey.persons), dtype=np.int64))


def aged(survey: Survey, first: int, last: int) -> Partition:
    age = ages_at_interview(survey)
    return Partition(AGE, [f"{first}-{last}"], ((first <= age) & (age <= last)).astype(np.int64))


def groupings(
    covariates: Sequence[Covariate],
    survey: Survey,
    whole: Survey,
    sex: str,
    years: Mapping[str, Sequence[int]],
) -> list[Partition]:
    """For one covariate or two crossed: one grouping, or several where its groups overlap.

    `survey` may be a part of the `whole`, whose groups of years it takes. `years` are those chosen.
    """
    first, *others = (_of_covariate(each, survey, whole, sex, years.get(each.name)) for each in covariates)
    return [cross(one, other) for one in first for other in others[0]] if others else first


def cross(one: Partition, other: Partition) -> Partition:
    name = f"{one.covariate}{CROSSED}{other.covariate}"
    if len(one.levels) * len(other.levels) > _MOST_GROUPS:
        raise MaplesError(Note("cohorts.too_many_groups", name, most=_MOST_GROUPS))
    levels = [f"{a}{CROSSED}{b}" for a in one.levels for b in other.levels]
    both = (one.of_person > 0) & (other.of_person > 0)
    return Partition(
        name,
        levels,
        np.where(both, (one.of_person - 1) * len(other.levels) + other.of_person, 0),
        start_years=other.start_years if one.start_years is None else one.start_years,
        start_step=one.start_step * len(other.levels) + other.start_step,
        factor=other.factor if one.factor is None else one.factor,
        # A factor holds within the levels of its own covariate, and not within those of two.
        lacks_factor=one.lacks_factor
        or other.lacks_factor
        or not (one.factor is None or other.factor is None),
    )


def _of_covariate(
    covariate: Covariate, survey: Survey, whole: Survey, sex: str, years: Sequence[int] | None
) -> list[Partition]:
    if covariate.column:
        return [_by_column(covariate, survey, sex)]
    if covariate.name == COHORT:
        cohorts = year_groups(covariate, whole, Window(wl=1, cpa=False), years)
        people = np.arange(len(survey.persons))
        return [Partition(COHORT, cohorts.levels[:-1], 1 + cohorts.level_at(survey, people, people))]
    if covariate.name == START:
        return [_by_start(survey, whole, years)]
    if covariate.levels:
        return [aged(survey, *map(int, level.split("-"))) for level in covariate.levels]
    fives = ages_at_interview(survey) // _WIDTH
    youngest, oldest = int(fives.min()), int(fives.max())
    levels = [f"{_WIDTH * five}-{_WIDTH * (five + 1) - 1}" for five in range(youngest, oldest + 1)]
    return [Partition(AGE, levels, 1 + fives - youngest), *(aged(survey, *ages) for ages in WIDE_AGES)]


def _by_start(survey: Survey, whole: Survey, chosen: Sequence[int] | None) -> Partition:
    first, last = years_of(whole.date("birth"))[0], years_of(whole.date("int"))[1]
    starts = [year for year in sorted(chosen or range(0, last + 1, _WIDTH)) if first < year <= last]
    if chosen and not starts:
        raise MaplesError(Note("cohorts.start_outside", first=first, last=last))
    levels = [years_name(a, b - 1) for a, b in zip([first, *starts], [*starts, last + 1], strict=True)]
    return replace(everyone(survey), covariate=START, levels=levels, start_years=starts, start_step=1)


def groups_obstacle(survey: Survey, covariates: Sequence[Covariate], sex: str, of_everyone: bool) -> str:
    """Why one of several surveys has no such groups. `of_everyone` says that the never married count too."""
    fixed = [each for each in covariates if each.column and each.name != SURVEY]
    for each in fixed:
        if each.column not in survey.collected[sex]:
            return Note("cohorts.group_not_collected", each.name, column=each.column, sex=sex)
    if of_everyone and has_factor(survey, sex) and (len(fixed) > 1 or any(not each.factor for each in fixed)):
        return Note("cohorts.group_without_factor", covariates=[each.name for each in covariates])
    return ""


def _by_column(covariate: Covariate, survey: Survey, sex: str) -> Partition:
    available = make_available(covariate, survey, survey.collected[sex], ignore=())
    if available is None:
        raise MaplesError(
            Note("cohorts.group_not_collected", covariate.name, column=covariate.column, sex=sex)
        )
    *levels, _unknown = available.levels
    people = np.arange(len(survey.persons))
    level = available.level_at(survey, people, people)
    in_a_group = level < len(levels)
    if covariate.name == EDU or covariate.column == "edu":
        in_a_group &= ages_at_interview(survey) >= EDUCATED_BY
    grouping = Partition(covariate.name, levels, np.where(in_a_group, level + 1, 0))
    if not has_factor(survey, sex) or covariate.name == SURVEY:
        return grouping
    factor = group_factor(survey, covariate)
    return replace(grouping, factor=factor, lacks_factor=factor is None)
