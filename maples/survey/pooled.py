"""Several surveys of one country as one `Survey` (docs/compare-groups.md).

An analysis that knows nothing of this gets the cautious view. A date counts as collected only if every survey
of that sex has it, and is unusable, not "never", for the persons of a survey that lacks it. A limit of one
sample is a limit of the whole. An analysis gets more out of the surveys with `those_able`, `each_survey` and
`latest_survey`.
"""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from maples.arrays import Floats
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.design import Design
from maples.survey.layout import EARLIEST_AGE, EDUCATION, NEVER, UNUSABLE, births_among
from maples.survey.listed import SURVEY
from maples.survey.mapping.answers import Answers, Span
from maples.survey.pooled_levels import pooled_column
from maples.survey.survey import UNKNOWN_CODE, Lazy, Sample, Survey, SurveyFacts


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PooledSurvey(Survey):
    """The persons of one survey after those of another. `checks` has the further column `survey`."""

    surveys: Mapping[str, Survey]

    def redraw(self, draw: int) -> Survey:
        return pool({name: each.redraw(draw) for name, each in self.surveys.items()}) if draw else self

    def reported(self) -> Mapping[str, Floats]:
        surveys = list(self.surveys.values())
        return _dates(surveys, [each.reported() for each in surveys])

    def reported_births(self) -> Floats:
        surveys = list(self.surveys.values())
        months = _dates(
            surveys, [dict(zip(each.births, each.reported_births(), strict=True)) for each in surveys]
        )
        return np.array([months[name] for name in self.births]).reshape(-1, len(self.persons))

    def ids(self) -> pd.Series:
        """As `survey:id`, since the surveys' own ids may repeat."""
        ids = [f"{name}:" + each.ids().astype("str") for name, each in self.surveys.items()]
        return pd.concat(ids, ignore_index=True)

    def to_frame(self, checked: bool = True) -> pd.DataFrame:
        """The surveys' tables below each other, with the column `survey`. A date one lacks is unknown."""
        tables, psus, strata = [], 0, 0
        edu_in_codes = "edu" in self.columns and set(self.columns["edu"].categories) <= set(EDUCATION)
        for name, survey in self.surveys.items():
            table = survey.to_frame(checked)
            own_psu = table["psu"] if survey.design.clustered else np.arange(len(table)) + 1
            table = table.assign(id=f"{name}:" + table["id"].astype("str"), stratum=table["stratum"] + strata)
            if self.design.clustered:
                table["psu"] = own_psu + psus
            for date in self.dates:
                lacking = table["sex"].isin(_sexes_lacking(survey, date, self.surveys.values()))
                years = table.get(f"y{date}", pd.Series(index=table.index, dtype="Int16"))
                table[f"y{date}"] = years.mask(lacking, UNKNOWN_CODE)
            if "edu" in table and not edu_in_codes and table["edu"].dtype != "str":
                table["edu"] = table["edu"].map(dict(enumerate(EDUCATION, start=1))).astype("str")
            table = table.rename(columns={"survey": "survey_"})  # a user's own column
            tables.append(table.assign(survey=name, synthetic=self.synthetic))
            psus, strata = psus + survey.design.psus, strata + len(survey.design.sizes)
        frame = pd.concat(tables, ignore_index=True)
        return frame[list(dict.fromkeys(["survey", *frame.columns.drop("synthetic"), "synthetic"]))]

    def __repr__(self) -> str:
        kind = "surveys, with synthetic data," if self.synthetic else "surveys"
        return f"<{kind} of {len(self.persons):,} persons: {', '.join(self.surveys)}>"


def each_survey(survey: Survey, sex: str | None = None) -> Mapping[str, Survey]:
    """The single surveys by name; with `sex`, those that interviewed it. A lone survey has the name ""."""
    if not isinstance(survey, PooledSurvey):
        return {"": survey}
    return {name: each for name, each in survey.surveys.items() if sex is None or each.collected.get(sex)}


def those_able(
    survey: Survey, obstacle: Callable[[Survey], str], sex: str | None = None
) -> tuple[Survey, list[Note]]:
    """The surveys for which `obstacle` is empty, pooled, and a note for each that is left out.

    With `sex`, surveys of the other sex alone are left out without a note. If none is able, this gives the
    latest, for which `obstacle` has its reason, and no notes.
    """
    if not isinstance(survey, PooledSurvey):
        return survey, []
    candidates = each_survey(survey, sex) or survey.surveys
    reasons = {name: obstacle(each) for name, each in candidates.items()}
    able = {name: each for name, each in candidates.items() if not reasons[name]}
    if not able:
        return _latest(candidates, sex)[1], []
    notes = [Note("pooled.left_out", survey=name, why=why) for name, why in reasons.items() if why]
    return survey if len(able) == len(survey.surveys) else pool(able), notes


def latest_survey(survey: Survey, sex: str) -> tuple[str, Survey]:
    """The survey in which this sex was interviewed last on average, and its name."""
    return _latest(each_survey(survey, sex) or each_survey(survey), sex)


def on_pooled(survey: Survey) -> list[Note]:
    """For a result of several surveys together, a note that names them."""
    return [Note("pooled.counted", surveys=list(survey.surveys))] if isinstance(survey, PooledSurvey) else []


def on_latest(survey: Survey) -> list[Note]:
    """For results of each sex's latest survey, notes that name it. None for a lone survey."""
    sexes: dict[str, list[str]] = {}
    for sex in ("women", "men"):
        if isinstance(survey, PooledSurvey) and survey.collected[sex]:
            sexes.setdefault(latest_survey(survey, sex)[0], []).append(sex)
    years = {name: dict.fromkeys(each_survey(survey)[name].about["interview_years"]) for name in sexes}
    return [
        Note("pooled.latest", sexes=own, survey=name, years="–".join(map(str, years[name])))
        for name, own in sexes.items()
    ]


def _latest(surveys: Mapping[str, Survey], sex: str | None) -> tuple[str, Survey]:
    def interviewed(name: str) -> float:
        months, people = (
            surveys[name].date("int"),
            surveys[name].persons["sex"].to_numpy() == SEXES.get(sex or ""),
        )
        return float((months[people] if people.any() else months).mean())

    # Of two that are equally late, the one that is listed last.
    name = max(reversed(list(surveys)), key=interviewed)
    return name, surveys[name]


def in_survey(name: str, notes: Iterable[str]) -> list[str]:
    """Notes on one survey, each saying which. Those on a lone survey stay as they are."""
    return [Note("pooled.in_survey", survey=name, note=note) if name else note for note in notes]


def notes_by_survey(notes: Mapping[str, Iterable[str]]) -> list[str]:
    """The notes of several surveys. Each is given once, and names its surveys unless it holds for all."""
    holds_for: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in dict.fromkeys(own):
            holds_for.setdefault(note, []).append(name)
    return [
        note if len(names) == len(notes) else Note("pooled.in_survey", survey=names, note=note)
        for note, names in holds_for.items()
    ]


def pool(surveys: Mapping[str, Survey], reread: Callable[..., Survey] | None = None) -> PooledSurvey:
    """Single surveys as one. Each keeps its weights, with their mean of 1, and its own strata and PSUs."""
    parts = list(surveys.values())
    design = Design.joined([each.design for each in parts])
    first_psus = np.cumsum([0, *(each.design.psus for each in parts[:-1])])
    persons = [
        each.persons.assign(psu=each.persons["psu"] + at) for each, at in zip(parts, first_psus, strict=True)
    ]
    if any("respondent" in each for each in persons):  # some have been through `with_never_married`
        persons = [each if "respondent" in each else each.assign(respondent=True) for each in persons]
    checks = [each.checks.assign(survey=name) for name, each in surveys.items()]
    about = _facts(surveys, design)
    return PooledSurvey(
        persons=pd.concat(persons, join="inner", ignore_index=True),
        dates=_dates(parts, [each.dates for each in parts]),
        columns=Lazy(
            [*_names(each.columns for each in parts), SURVEY], lambda name: pooled_column(surveys, name)
        ),
        collected={sex: _collected(parts, sex) for sex in SEXES},
        design=design,
        checks=pd.concat(checks, ignore_index=True),
        synthetic=any(each.synthetic for each in parts),
        about=about,
        answers=Answers(Lazy(["int"], lambda _: _interviews(parts)), about["seed"], about["earliest_age"]),
        reread=reread,
        numbers=Lazy(_names(each.numbers for each in parts), lambda name: _numbers(parts, name)),
        sample={sex: _sample(surveys, sex) for sex in SEXES if any(sex in each.sample for each in parts)},
        surveys=dict(surveys),
    )


def _names(mappings: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(name for mapping in mappings for name in mapping))


def _has(survey: Survey, sex: str, date: str) -> bool:
    """A full birth history also tells of the ninth births that none of its respondents had."""
    collected = survey.collected.get(sex, frozenset())
    full_history = bool(survey.about.get("all_births")) and "ch2" in collected
    return date in collected or (full_history and bool(births_among([date])))


def _sexes_lacking(survey: Survey, date: str, among: Iterable[Survey]) -> list[int]:
    """The codes of the sexes for which this survey lacks a date that another has."""
    return [
        code
        for sex, code in SEXES.items()
        if not _has(survey, sex, date) and any(date in other.collected.get(sex, ()) for other in among)
    ]


def _dates(surveys: Sequence[Survey], dates: Sequence[Mapping[str, Floats]]) -> Mapping[str, Floats]:
    def of_one(survey: Survey, own: Mapping[str, Floats], name: str) -> Floats:
        lacking = np.isin(survey.persons["sex"].to_numpy(), _sexes_lacking(survey, name, surveys))
        return np.where(lacking, UNUSABLE, own.get(name, NEVER))

    def months(name: str) -> Floats:
        return np.concatenate([of_one(survey, own, name) for survey, own in zip(surveys, dates, strict=True)])

    return Lazy(_names(dates), months)


def _interviews(surveys: Sequence[Survey]) -> Span:
    spans = [
        each.answers.spans["int"] if each.answers else Span.of(each.date("int"), np.zeros(len(each.persons)))
        for each in surveys
    ]
    return Span(
        np.concatenate([span.first for span in spans]), np.concatenate([span.width for span in spans])
    )


def _collected(surveys: Sequence[Survey], sex: str) -> frozenset[str]:
    """The dates that all have, and the columns that any has: a level can be unknown without harm."""
    asked = [each for each in surveys if each.collected.get(sex)]
    names = _names(each.collected[sex] for each in asked)
    columns = [name for name in names if any(name in each.columns for each in asked)]
    dates = [name for name in names if all(_has(each, sex, name) for each in asked)]
    return frozenset([*dates, *columns, SURVEY] if asked else [])


def _numbers(surveys: Sequence[Survey], name: str) -> Floats:
    return np.concatenate([each.numbers.get(name, np.full(len(each.persons), np.nan)) for each in surveys])


def _sample(surveys: Mapping[str, Survey], sex: str) -> Sample:
    samples = {name: each.sample[sex] for name, each in surveys.items() if sex in each.sample}

    def evidence(limit: str, among: Mapping[str, Sample]) -> str:
        found = [(name, getattr(sample, limit)) for name, sample in among.items() if getattr(sample, limit)]
        return Note("pooled.evidence", survey=found[0][0], evidence=found[0][1]) if found else ""

    # One survey's factor does not make up for the never married whom another passed over.
    unmended = evidence("ever_married", {name: each for name, each in samples.items() if not each.has_factor})
    return Sample(
        ever_married=unmended or evidence("ever_married", samples),
        parents=evidence("parents", samples),
        recent_births=evidence("recent_births", samples),
        has_factor=not unmended and any(each.has_factor for each in samples.values()),
    )


def _facts(surveys: Mapping[str, Survey], design: Design) -> SurveyFacts:
    facts: list[Any] = [each.about for each in surveys.values()]

    def span(key: str) -> list[int]:
        values = [value for each in facts for value in each.get(key, ())]
        return [min(values), max(values)] if values else []

    checksums = " ".join(f"{name} {each.about.get('sha256')}" for name, each in surveys.items())
    in_files = all(each.get("sha256") for each in facts)
    synthetic = [name for name, each in surveys.items() if each.synthetic]
    any_union = [name for name, each in surveys.items() if each.about.get("marriage_is_any_union")]
    differences = {"pooled.some_synthetic": synthetic, "pooled.some_any_union": any_union}
    mixed = [Note(kind, surveys=some) for kind, some in differences.items() if 0 < len(some) < len(surveys)]
    notes = notes_by_survey({name: each.about.get("notes", ()) for name, each in surveys.items()})
    return {
        "file": ", ".join(_names([each["file"]] for each in facts if each.get("file"))) or None,
        "sha256": hashlib.sha256(checksums.encode()).hexdigest() if in_files else None,
        "rows": sum(each.get("rows", 0) for each in facts),
        "respondents": {sex: sum(each.get("respondents", {}).get(sex, 0) for each in facts) for sex in SEXES},
        "interview_years": span("interview_years"),
        "ages": span("ages"),
        "strata": len(design.sizes),
        "psus": design.psus,
        "clustered": design.clustered,
        "seed": facts[0].get("seed", 0),
        "earliest_age": min(each.get("earliest_age", EARLIEST_AGE) for each in facts),
        "all_births": all(each.about.get("all_births") for each in surveys.values() if each.births),
        "marriage_is_any_union": len(any_union) == len(surveys),
        "labels": {name: label for each in facts for name, label in each.get("labels", {}).items()},
        "notes": [*mixed, *notes],
    }
