"""What a reader must know of the cohort tables."""

from collections.abc import Iterator

import numpy as np

from maples.analyses.cohorts.lives import ProcessLives
from maples.analyses.cohorts.processes import Process, falls_on
from maples.analyses.cohorts.result import CohortRemark
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey import population
from maples.survey.layout import NEVER, UNION_ENDS, UNION_STARTS
from maples.survey.pooled import each_survey, notes_by_survey
from maples.survey.survey import Survey

MUCH_LEFT_OUT = 0.05
_MANY_DRAWN = 0.5


def on_the_survey(survey: Survey, sex: str) -> list[str]:
    return [*survey.notes(sex), *survey.design.notes]


def on_a_process(survey: Survey, process: Process, sex: str, lives: ProcessLives) -> Iterator[CohortRemark]:
    """`survey` holds those that give the process."""
    caveats = {name: list(_caveats(each, process, sex)) for name, each in each_survey(survey, sex).items()}
    for note in notes_by_survey(caveats):
        yield CohortRemark(sex, "caveat", process.name, note)
    followed = len(lives.person) if lives.respondent is None else int(lives.respondent.sum())
    # Most who are left out had the event and gave no date, so they weigh against the cases, not everyone.
    cases = int(np.count_nonzero(lives.outcome))
    yield from on_those_left_out(sex, process.name, lives.left_out, followed + lives.left_out, cases)
    if lives.ended_before:
        yield CohortRemark(
            sex, "other", process.name, Note("cohorts.ended_before", persons=lives.ended_before)
        )


def on_those_left_out(
    sex: str, subject: str, left_out: int, persons: int, cases: int | None = None
) -> Iterator[CohortRemark]:
    """`cases` are the dated events of a process. Where many are left out, each figure has the note."""
    if left_out > MUCH_LEFT_OUT * (persons if cases is None else cases + left_out):
        kind = "cohorts.many_unusable" if cases is None else "cohorts.much_left_out"
        yield CohortRemark(sex, "caveat", subject, Note(kind, left_out=left_out, persons=persons))
    elif left_out:
        yield CohortRemark(
            sex, "left_out", subject, Note("cohorts.so_many", left_out=left_out, persons=persons)
        )


def on_marriage(survey: Survey) -> list[str]:
    return [Note("cohorts.any_union")] if survey.about.get("marriage_is_any_union") else []


def _caveats(survey: Survey, process: Process, sex: str) -> Iterator[str]:
    start, collected = falls_on(process.start), survey.collected[sex]
    if process.note:
        yield Note(process.note)
    if "marr" in process.needs:
        yield from on_marriage(survey)
    if caveat := population.caveat(survey, sex, start) * (not process.by_age):
        yield caveat
    elif population.has_factor(survey, sex) and start in (*UNION_STARTS, *UNION_ENDS):
        yield Note("survey.holds_for_married", sex=sex)
    elif population.has_factor(survey, sex) and "first_cohabitation" in process.ends:
        yield Note("cohorts.never_married_cohabit")
    if "marr_death" in process.ends and not {"ved", "died"} & collected:
        yield Note("episodes.death_as_separation")

    if any(mostly_drawn(survey, sex, date) for date in process.needs):
        if "first_cohabitation" in (process.start, *process.ends):
            yield Note("cohorts.same_year_is_direct")
        yield Note("cohorts.months_drawn")
    elif process.by_age and mostly_drawn(survey, sex, "birth") and not _given_as_ages(survey, process):
        yield Note("cohorts.birth_months_drawn")


def _given_as_ages(survey: Survey, process: Process) -> bool:
    """Then the age at the event does not depend on the month of birth."""
    spans = survey.answers.spans if survey.answers else {}
    return all(date in spans and spans[date].is_age for date in process.needs)


def mostly_drawn(survey: Survey, sex: str, date: str) -> bool:
    checks = survey.checks
    drawn = (
        checks["cases"]
        .to_numpy()[
            (checks["check"].to_numpy() == "months_drawn")
            & (checks["sex"].to_numpy() == sex)
            & (checks["date"].to_numpy() == date)
        ]
        .sum()
    )
    if not drawn:
        return False
    people = survey.persons["sex"].to_numpy() == SEXES[sex]
    return bool(drawn > _MANY_DRAWN * np.count_nonzero(people & (survey.date(date) != NEVER)))
