"""Who was interviewed, and what may be said of the population (docs/reference/who-was-interviewed.md).

An obstacle is a `Note` with a cause and a remedy, or empty if there is none.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maples.arrays import Flags, Floats, Indices, Ints
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.layout import DEATHS, MARRIAGE_DATES, NEVER, UNION_ENDS, UNION_STARTS, UNUSABLE, is_birth
from maples.survey.listed import SURVEY
from maples.survey.survey import Lazy, Sample, Survey

FEWEST_TO_GUESS = 100
"""Among fewer respondents, all may be married or parents by chance."""
MOST_INCOMPLETE = 0.05
"""The share of parents who may have more children than dated births."""

_PARENTS = {"men": "fathers", "women": "mothers"}


def judge_sample(
    survey: Survey,
    *,
    declared: str | None = None,
    marker: str = "",
    dated_births: Ints | None = None,
    total_column: str = "total",
    recent_births: str = "",
) -> Survey:
    """The survey with its `sample`, and with notes on it.

    `declared` is the setting `sample`. `marker` is a preset's evidence of an ever-married sample, as a note.
    `dated_births` is the length of each person's birth history, to set against the children ever born.
    `recent_births` is other such evidence that the histories hold only recent births.
    """
    sample = {}
    for sex, code in SEXES.items():
        people = survey.persons["sex"].to_numpy() == code
        if not people.any():
            continue
        ever_married = parents = ""
        if declared == "ever_married":
            ever_married = Note("survey.declared", sample=declared)
        elif declared != "all":
            ever_married = marker or _all_married(survey, sex, people)
        if declared == "mothers":
            parents = Note("survey.declared", sample=declared)
        elif declared != "all" and _happened_to_all(survey, sex, people, "ch1"):
            parents = Note("survey.all_parents", persons=int(people.sum()))
        incomplete = _incomplete_histories(survey, people, dated_births, total_column) or recent_births
        weighted_up = bool((all_women_factor(survey)[people] > 1).any())
        sample[sex] = Sample(ever_married, parents, incomplete, weighted_up)

    judged = replace(survey, sample=sample)
    about = survey.about.copy()
    on_sample = (note for sex in sample for note in _notes(judged, sex))
    about["notes"] = list(dict.fromkeys([*about.get("notes", ()), *on_sample]))
    return replace(judged, about=about)


def _happened_to_all(survey: Survey, sex: str, people: Flags, date: str) -> bool:
    if date not in survey.collected[sex] or people.sum() < FEWEST_TO_GUESS:
        return False
    return not (survey.date(date)[people] == NEVER).any()


def _all_married(survey: Survey, sex: str, people: Flags) -> str:
    # A survey that does not tell marriages from other unions may give them as either.
    date, kind = ("marr", "all_married") if "marr" in survey.collected[sex] else ("partn", "all_in_union")
    if _happened_to_all(survey, sex, people, date):
        return Note(f"survey.{kind}", persons=int(people.sum()))
    return ""


def _incomplete_histories(survey: Survey, people: Flags, dated_births: Ints | None, total_column: str) -> str:
    if dated_births is None or "total" not in survey.numbers:
        return ""
    total, dated = survey.numbers["total"][people], dated_births[people]
    parents, incomplete = ((total > 0) | (dated > 0)).sum(), (total > dated).sum()
    if incomplete <= MOST_INCOMPLETE * parents:
        return ""
    return Note("survey.more_than_dated", share=float(incomplete / parents), column=total_column)


def _notes(survey: Survey, sex: str) -> list[str]:
    notes = [selection_obstacle(survey, sex), births_obstacle(survey, sex)]
    if has_factor(survey, sex):
        notes.append(Note("survey.factor", sex=sex))
    return [note for note in notes if note]


def _sample(survey: Survey, sex: str) -> Sample:
    return survey.sample.get(sex, Sample())


def has_factor(survey: Survey, sex: str) -> bool:
    return _sample(survey, sex).has_factor


def all_women_factor(survey: Survey) -> Floats:
    """For each respondent, all women of her age ÷ the ever-married ones. 1 where there is no factor."""
    if "all_women_factor" not in survey.numbers:
        return np.ones(len(survey.persons))
    return np.fmax(survey.numbers["all_women_factor"], 1)


def known_of_never_married(date: str) -> bool:
    """Whether the never-married, childless women of the factor have this date, if only as "never"."""
    return date in ("birth", "int", *MARRIAGE_DATES, *UNION_STARTS, *UNION_ENDS) or is_birth(date)


def _notes_of_kind(survey: Survey, *kinds: str) -> list[Note]:
    return [note for note in survey.about.get("notes", ()) if isinstance(note, Note) and note.kind in kinds]


def calendar_obstacle(survey: Survey) -> str:
    """Why no calendar year may be chosen or named: the survey has another calendar, and no `shift_months`."""
    found = _notes_of_kind(survey, "survey.own_calendar", "survey.late_interviews")
    return Note("survey.no_calendar_years", why=found[0]) if found else ""


def column_obstacle(survey: Survey, column: str) -> str:
    """Why a user's column has no levels: it nearly tells persons apart, so the reader kept none of it."""
    return next(
        (n for n in _notes_of_kind(survey, "survey.too_many_levels") if n.facts["column"] == column), ""
    )


def dates_obstacle(survey: Survey, sex: str, dates: Collection[str]) -> str:
    """Why one of these dates cannot be true (checks/plausibility.py). It is then not `collected`."""
    lacking = set(dates).difference(survey.collected.get(sex, ()))
    refusals = _notes_of_kind(survey, "survey.cannot_be_true")
    return next((n for n in refusals if n.facts["sex"] == sex and lacking.intersection(n.facts["dates"])), "")


def births_obstacle(survey: Survey, sex: str) -> str:
    """Why births cannot be ranked. Leaving out those concerned would keep the childless and the young."""
    if untrue := dates_obstacle(survey, sex, ["ch1"]):
        return untrue
    evidence = _sample(survey, sex).recent_births
    return Note("survey.incomplete_births", sex=sex, evidence=evidence) if evidence else ""


def selection_obstacle(survey: Survey, sex: str) -> str:
    """Why the respondents do not stand for everyone of their sex, even with the all-women factor."""
    return _only_ever_married(survey, sex) or _only_parents(survey, sex)


def _only_ever_married(survey: Survey, sex: str) -> str:
    sample = _sample(survey, sex)
    if not sample.ever_married or sample.has_factor:
        return ""
    return Note("survey.only_ever_married", sex=sex, evidence=sample.ever_married)


def _only_parents(survey: Survey, sex: str) -> str:
    evidence = _sample(survey, sex).parents
    return Note("survey.only_parents", sex=sex, parents=_PARENTS[sex], evidence=evidence) if evidence else ""


def obstacle(survey: Survey, sex: str, start: str, event: str, competing: Collection[str] = ()) -> str:
    """Why this sample cannot give the rate of `event` from `start` on.

    That is so where one of the dates cannot be true, where those who were passed over are at risk from
    birth, and where they were passed over for not having had the event.
    """
    if untrue := dates_obstacle(survey, sex, [start, event, *competing]):
        return untrue
    dates = [start, event, *(date for date in competing if date in survey.collected.get(sex, ()))]
    if any(map(is_birth, dates)) and (incomplete := births_obstacle(survey, sex)):
        return incomplete

    from_birth = start == "birth"
    first_union = event in ("marr", "partn") and start not in MARRIAGE_DATES
    if (from_birth or first_union) and (selected := _only_ever_married(survey, sex)):
        return selected
    if (from_birth or event == "ch1") and (selected := _only_parents(survey, sex)):
        return selected

    unknown = [date for date in dates if not known_of_never_married(date)]
    may_be_at_risk = from_birth or (start in unknown and event in ("marr", "partn", "ch1"))
    if has_factor(survey, sex) and unknown and may_be_at_risk:
        return Note("survey.factor_lacks_date", unknown[0], sex=sex)
    return ""


def caveat(survey: Survey, sex: str, start: str) -> str:
    """A note where the rates from `start` on hold only for those who could be interviewed."""
    sample, groups = _sample(survey, sex), []
    if sample.has_factor:
        unmarried_missing = not known_of_never_married(start)
    else:
        unmarried_missing = bool(sample.ever_married) and start not in MARRIAGE_DATES
    if unmarried_missing:
        groups.append("married")
    if sample.parents and not is_birth(start):
        groups.append("parents")
    return Note(f"survey.holds_for_{'_'.join(groups)}", sex=sex) if groups else ""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _AllWomen(Survey):
    respondents: Survey
    stands_in: Indices
    """The respondent behind each never-married woman."""

    def redraw(self, draw: int) -> Survey:
        return with_never_married(self.respondents.redraw(draw))

    def reported(self) -> Mapping[str, Floats]:
        return _dates_of_all(self.respondents.reported(), self.stands_in)


def with_never_married(survey: Survey) -> Survey:
    """The respondents, followed by the never-married, childless women whom the factor stands for.

    A respondent of weight w and factor f gives one of weight w(f − 1), with her birth, interview and PSU.
    `persons["respondent"]` tells them apart. Without a factor this is `survey` itself.
    """
    if isinstance(survey, _AllWomen) or not any(has_factor(survey, sex) for sex in SEXES):
        return survey
    factor = all_women_factor(survey)
    stands_in = np.flatnonzero(factor > 1)
    others = survey.persons.iloc[stands_in]
    others = others.assign(weight=others["weight"] * (factor[stands_in] - 1), respondent=False)

    def column(name: str) -> pd.Categorical:
        known = survey.columns[name]
        theirs = known.codes[stands_in] if name == SURVEY else np.full(len(others), -1)
        return pd.Categorical.from_codes(np.append(known.codes, theirs), known.categories)

    def numbers(name: str) -> Floats:
        value = 0 if name in ("total", *DEATHS) else np.nan
        return np.append(survey.numbers[name], np.full(len(others), value))

    return _AllWomen(
        persons=pd.concat([survey.persons.assign(respondent=True), others], ignore_index=True),
        dates=_dates_of_all(survey.dates, stands_in),
        columns=Lazy(survey.columns, column),
        collected=survey.collected,
        design=survey.design,
        checks=survey.checks,
        synthetic=survey.synthetic,
        about=survey.about,
        numbers=Lazy(survey.numbers, numbers),
        sample=survey.sample,
        respondents=survey,
        stands_in=stands_in,
    )


def _dates_of_all(dates: Mapping[str, Floats], stands_in: Indices) -> Mapping[str, Floats]:
    def months(name: str) -> Floats:
        if name in ("birth", "int"):
            return np.append(dates[name], dates[name][stands_in])
        return np.append(
            dates[name], np.full(len(stands_in), NEVER if known_of_never_married(name) else UNUSABLE)
        )

    return Lazy(dates, months)
