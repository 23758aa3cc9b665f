"""A survey and its checks, in plain words."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from maples.notes.labels import DATES, label_of, listed
from maples.notes.note import Note, from_records
from maples.report.section import Bullets, Part, Section, TextTable
from maples.survey.checks.findings import FAILURES, MEANINGS
from maples.survey.pooled import notes_by_survey
from maples.survey.store import facts_from
from maples.survey.survey import SurveyFacts

__all__ = ["DATES", "findings", "in_brief", "notes_on_all", "survey_facts", "survey_section"]


def _span(ends: Iterable[int]) -> str:
    return "–".join(map(str, dict.fromkeys(ends)))


def _respondents(about: SurveyFacts) -> str:
    return listed(f"{number:,} {sex}" for sex, number in about["respondents"].items() if number) or "nobody"


def in_brief(about: Any) -> str:
    """Who was interviewed, and when. `about` is survey.json."""
    source = f"The surveys {listed(about['surveys'])}" if "surveys" in about else about["file"]
    source = "A simulated survey" if about.get("rates") else source or "The survey"
    ages, years = _span(about["ages"]), _span(about["interview_years"])
    return f"{source}: {_respondents(about)} aged {ages}, interviewed in {years}."


def notes_on_all(about: Any) -> list[Note]:
    """The notes that hold for every result. `about` is survey.json."""
    surveys = about.get("surveys", {"": about})
    notes = notes_by_survey({name: _notes_on_one(each) for name, each in surveys.items()})
    return [note for note in dict.fromkeys([*notes, *_notes_on_pooled(about)]) if isinstance(note, Note)]


def _notes_on_one(about: Any) -> list[str]:
    any_union = [Note("survey.any_union")] if about.get("marriage_is_any_union") else []
    return [*any_union, *facts_from(about)["notes"], *from_records(about.get("design_notes", ()))]


def _notes_on_pooled(about: Any) -> list[str]:
    notes = facts_from(about)["notes"]
    return [note for note in notes if isinstance(note, Note) and note.kind.startswith("pooled.some_")]


def survey_facts(about: SurveyFacts) -> list[list[str]]:
    """`about` is `Survey.about`, or survey.json."""
    strata = "one stratum" if about["strata"] == 1 else f"{about['strata']:,} strata"
    psus = f"{about['psus']:,} primary sampling units (PSUs)"
    psus = psus if about["clustered"] else "no primary sampling units (PSUs) given, so each person is one"
    rates = about.get("rates")
    source = f"simulated from the published rates of {rates.title()}" if rates else ""
    facts = {
        "Source": source or about["file"],
        "Respondents": f"{_respondents(about)}, of {about['rows']:,} rows",
        "Interviews": _span(about["interview_years"]),
        "Ages at interview": _span(about["ages"]),
        "Sample design": f"{strata}; {psus}",
        "Earliest age": f"{about['earliest_age']:g}, for a first marriage, union or birth",
        "Seed of month draws": str(about["seed"]),
        "Checksum (SHA-256)": about["sha256"],
    }
    return [[name, fact] for name, fact in facts.items() if fact]


def _not_collected(rows: pd.DataFrame, about: SurveyFacts) -> list[str]:
    """A line for each sex that was surveyed, or one for both if they lack the same."""
    sexes: dict[str, list[str]] = {}
    for sex, of_sex in rows.groupby("sex"):
        if about["respondents"].get(str(sex)):
            sexes.setdefault(", ".join(of_sex["date"].map(label_of).unique()), []).append(str(sex))
    return [f"Not collected for {listed(own)}: {lacking}." for lacking, own in sexes.items()]


def findings(checks: pd.DataFrame, about: SurveyFacts) -> list[str]:
    """A sentence for each kind of row in checks.csv."""
    sentences = []
    for check, rows in checks.groupby("check", sort=False):
        if check == "cannot_be_true":  # a note says so, and why
            continue
        if check == "not_collected":
            sentences += _not_collected(rows, about)
            continue
        cases = rows.groupby(rows["date"].map(label_of), sort=False)["cases"].sum()
        each = ", ".join(f"{date} {number:,}" for date, number in cases.items())
        meaning = f"Unusable dates, {MEANINGS[check]}" if check in FAILURES else MEANINGS[check].capitalize()
        sentences.append(f"{meaning}: {cases.sum():,} ({each}).")
    if not checks["check"].isin([*FAILURES, "cannot_be_true"]).any():
        sentences.append("No date failed a check. On heaped or displaced dates, see “Data quality”.")
    if "months_drawn" not in checks["check"].to_numpy():
        sentences.append("No months were drawn.")
    return sentences


def survey_section(about: SurveyFacts, checks: pd.DataFrame) -> Section:
    notes = [Note("report.numbered", number=at, note=note) for at, note in enumerate(notes_on_all(about), 1)]
    on_all = [Bullets("Notes that hold for every result", notes)] if notes else []
    if "surveys" in about:
        return Section("The surveys", (*_on_several(about["surveys"], checks), *on_all))
    facts = TextTable.of_rows("", ["", ""], survey_facts(about), left=2)
    return Section("The survey", (facts, *on_all, Bullets("What the checks found", findings(checks, about))))


def _on_several(surveys: Mapping[str, SurveyFacts], checks: pd.DataFrame) -> list[Part]:
    facts = {name: {row[0]: row[1] for row in survey_facts(about)} for name, about in surveys.items()}
    shown = ["Source", "Respondents", "Interviews", "Ages at interview", "Sample design"]
    names = {name: name + " (synthetic)" * bool(about.get("synthetic")) for name, about in surveys.items()}
    rows = [[names[name], *(own.get(fact, "") for fact in shown)] for name, own in facts.items()]
    parts: list[Part] = [
        "Each survey is read and checked by itself. Its weights have a mean of 1, so it counts in "
        "proportion to its respondents, and its strata and PSUs are its own. A survey that cannot give a "
        "rate is left out of that rate, with a note.",
        TextTable.of_rows("", ["Survey", *shown], rows, left=len(shown) + 1),
    ]
    for name, about in surveys.items():
        others = [f"{fact}: {value}." for fact, value in facts[name].items() if fact not in shown]
        found = findings(checks[checks["survey"] == name], about)
        parts.append(Bullets(f"What the checks found in {name}", [*found, " ".join(others)]))
    return parts
