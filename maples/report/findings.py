"""A survey and its checks, in plain words."""

from collections.abc import Iterable, Mapping

import pandas as pd

from maples.notes.labels import DATES, label_of
from maples.notes.note import Note
from maples.report.section import Bullets, Part, Section, TextTable
from maples.survey.checks.findings import FAILURES, MEANINGS
from maples.survey.store import facts_from
from maples.survey.survey import SurveyFacts

__all__ = ["DATES", "findings", "survey_facts", "survey_section"]


def _span(ends: Iterable[int]) -> str:
    return "–".join(map(str, dict.fromkeys(ends)))


def survey_facts(about: SurveyFacts) -> list[list[str]]:
    """`about` is `Survey.about`, or survey.json."""
    men, women = about["respondents"]["men"], about["respondents"]["women"]
    strata = "one stratum" if about["strata"] == 1 else f"{about['strata']:,} strata"
    psus = f"{about['psus']:,} PSUs" if about["clustered"] else "no PSUs given, so each person is one"
    rates = about.get("rates")
    source = f"simulated from the published rates of {rates.title()}" if rates else ""
    facts = {
        "Source": source or about["file"],
        "Respondents": f"{men:,} men and {women:,} women, of {about['rows']:,} rows",
        "Interviews": _span(about["interview_years"]),
        "Ages at interview": _span(about["ages"]),
        "Sample design": f"{strata}; {psus}",
        "Earliest age": f"{about['earliest_age']:g}, for a first marriage, union or birth",
        "Seed of month draws": str(about["seed"]),
        "SHA-256": about["sha256"],
    }
    return [[name, fact] for name, fact in facts.items() if fact]


def findings(checks: pd.DataFrame, about: SurveyFacts) -> list[str]:
    """A sentence for each kind of row in checks.csv."""
    sentences = []
    for check, rows in checks.groupby("check", sort=False):
        if check == "cannot_be_true":  # a note says so, and why
            continue
        if check == "not_collected":
            for sex, of_sex in rows.groupby("sex"):
                lacking = ", ".join(of_sex["date"].map(label_of).unique())
                sentences.append(f"Not collected for {sex}: {lacking}.")
            continue
        cases = rows.groupby(rows["date"].map(label_of), sort=False)["cases"].sum()
        listed = ", ".join(f"{date} {number:,}" for date, number in cases.items())
        meaning = f"Unusable dates, {MEANINGS[check]}" if check in FAILURES else MEANINGS[check].capitalize()
        sentences.append(f"{meaning}: {cases.sum():,} ({listed}).")
    if not checks["check"].isin([*FAILURES, "cannot_be_true"]).any():
        sentences.append("No date failed a check. On heaped or displaced dates, see “Data quality”.")
    if "months_drawn" not in checks["check"].to_numpy():
        sentences.append("No months were drawn.")
    return [*sentences, *about["notes"]]


def survey_section(about: SurveyFacts, checks: pd.DataFrame) -> Section:
    if "surveys" in about:
        return _section_on_several(about["surveys"], facts_from(about)["notes"], checks)
    facts = TextTable.of_rows("", ["", ""], survey_facts(about), left=2)
    return Section("The survey", (facts, Bullets("What the checks found", findings(checks, about))))


def _section_on_several(
    surveys: Mapping[str, SurveyFacts], notes: Iterable[str], checks: pd.DataFrame
) -> Section:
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
    parts += [note for note in notes if isinstance(note, Note) and note.kind.startswith("pooled.some_")]
    for name, about in surveys.items():
        others = [f"{fact}: {value}." for fact, value in facts[name].items() if fact not in shown]
        found = findings(checks[checks["survey"] == name], about)
        parts.append(Bullets(f"What the checks found in {name}", [*found, " ".join(others)]))
    return Section("The surveys", tuple(parts))
