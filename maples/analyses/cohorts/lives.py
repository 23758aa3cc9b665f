"""Who lived a process for how long and how it ended; or why a survey cannot tell."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maples.analyses.cohorts.dates import derived_date
from maples.analyses.cohorts.processes import DERIVED, Process, falls_on
from maples.analyses.cohorts.variance import Clusters, people_by_psu
from maples.arrays import Flags, Floats, Indices, Ints
from maples.episodes.clocks import duration
from maples.episodes.definitions import Date, Episode
from maples.episodes.table import FIRST_CAUSES, MONTH, follow
from maples.notes.note import Note
from maples.survey import population
from maples.survey.layout import DEATHS, NEVER, UNION_STARTS, is_birth
from maples.survey.survey import Lazy, Sample, Survey


@dataclass(frozen=True, eq=False)
class ProcessLives:
    """Each array has an entry for each person who began the process."""

    person: Indices
    """The respondent; or for a never-married woman of an all-women factor, the one who stands for her."""
    began: Ints
    """The month of the start."""
    months: Ints
    """Whole months from then to the event, or else to the interview."""
    outcome: Ints
    """From 1 in the process's order, or 0 where it still goes on."""
    outcomes: int
    seen_years: Ints
    """Whole years from the start to the interview."""
    weight: Floats
    respondent: Flags | None
    """None where all are respondents."""
    clusters: Clusters
    left_out: int = 0
    """Respondents with an unusable start or outcome."""
    ended_before: int = 0
    """Respondents who had an outcome before their start, and so were never at risk."""


def why_not(survey: Survey, process: Process, sex: str) -> str:
    """A note with the cause and the remedy, or nothing if the survey can give the process."""
    collected = survey.collected.get(sex)
    if not collected:
        return Note("episodes.no_respondents", sex=sex)
    if untrue := population.dates_obstacle(survey, sex, process.needs):
        return untrue
    if missing := [name for name in process.needs if name not in collected]:
        # An incomplete birth history may leave no one with a later birth, which is then not the cause.
        incomplete = population.births_obstacle(survey, sex) if all(map(is_birth, missing)) else ""
        dates = [name for name in missing if name not in DEATHS]
        kind = "episodes.not_collected" if dates else "episodes.deaths_not_collected"
        return incomplete or Note(kind, sex=sex, dates=dates)
    # No all-women factor tells how many of the never married have lived with a partner.
    union_to_marriage = falls_on(process.start) in UNION_STARTS and "marr" in process.ends
    if union_to_marriage and survey.sample.get(sex, Sample()).ever_married:
        return Note("cohorts.all_married_in_the_end", sex=sex)
    dates = [name for name in process.needs if name not in DEATHS]
    for end in process.ends:
        if obstacle := population.obstacle(survey, sex, falls_on(process.start), falls_on(end), dates):
            return obstacle
    return ""


class Followed(NamedTuple):
    """Everyone of one sex, PSU by PSU, with the never-married women of an all-women factor."""

    survey: Survey
    """Its persons, dates and numbers are theirs alone, so that each process reads them in one sweep."""
    behind: Indices
    """For each of them, the respondent in the whole survey."""

    @classmethod
    def of(cls, survey: Survey, sex: str) -> "Followed":
        everyone = population.with_never_married(survey)
        people = people_by_psu(everyone, sex)
        behind = np.append(np.arange(len(survey.persons)), getattr(everyone, "stands_in", np.arange(0)))

        def date(name: str) -> Floats:
            if name not in DERIVED:
                return everyone.dates[name][people]
            never_married = np.full(len(everyone.persons) - len(survey.persons), NEVER)
            return np.append(derived_date(survey, name, sex), never_married)[people]

        persons = everyone.persons.filter(["weight", "psu", "respondent"]).take(people)
        numbers = Lazy(everyone.numbers, lambda name: everyone.numbers[name][people])
        own = replace(
            everyone, persons=persons, dates=Lazy([*everyone.dates, *DERIVED], date), numbers=numbers
        )
        return cls(own, behind[people])


def follow_process(followed: Followed, process: Process) -> ProcessLives:
    survey, behind = followed
    start, event, *competing = (Date(name) for name in (process.start, *process.ends))
    at_risk = np.flatnonzero(~np.isinf(survey.date(process.start)))
    episodes, left_out = follow(survey, at_risk, [Episode(start, event, tuple(competing), ended_by="any")])

    # After the outcomes, `causes` may name the partner's death, which is a kind of the first.
    outcome_of = np.ones(len(episodes.causes), dtype=np.int64)
    outcome_of[: len(FIRST_CAUSES)] = 0
    outcome_of[len(FIRST_CAUSES) :][: len(process.ends)] = 1 + np.arange(len(process.ends))

    row, began = episodes.person, episodes.began // MONTH
    respondent, lost = None, len(left_out.persons)
    if "respondent" in survey.persons:
        interviewed = survey.persons["respondent"].to_numpy()
        respondent, lost = interviewed[row], int(interviewed[left_out.persons].sum())
    return ProcessLives(
        person=behind[row],
        began=began,
        months=duration(months=1).reading(episodes, episodes.stop),
        outcome=outcome_of[episodes.cause],
        outcomes=len(process.ends),
        seen_years=(survey.date("int")[row].astype(np.int64) - began) // 12,
        weight=survey.persons["weight"].to_numpy()[row],
        respondent=respondent,
        clusters=Clusters.of(survey.design, survey.persons["psu"].to_numpy()[row]),
        left_out=lost,
        ended_before=len(at_risk) - len(row) - len(left_out.persons),
    )
