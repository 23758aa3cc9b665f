"""What each check means, who is concerned, and the counts that may be shared as checks.csv."""

from collections.abc import Mapping, Sequence

import pandas as pd

from maples.arrays import Flags
from maples.notes.note import Note
from maples.survey.mapping.answers import Cases, DateReading

Findings = dict[tuple[str, str], Flags]
"""By check and date, the people concerned."""

MEANINGS = {
    "left_out": "rows left out for lack of a usable value",
    "no_respondent": "rows of the linked file that belong to no respondent",
    "not_collected": "not collected",
    "cannot_be_true": "dates that cannot be true of a population, and are not used",
    "unknown_year": "happened at an unknown date, or it is not known whether it did",
    "after_interview": "after the interview",
    "too_early": "before birth or before the earliest age",
    "out_of_order": "before the date that must precede it",
    "no_predecessor": "the event that must precede it did not happen",
    "follows_unusable": "follows an unusable date",
    "months_drawn": "missing months drawn",
    "union_from_marriage": "first union dated by the marriage, which came earlier",
    "contradicts_filter": "dated, though its filter question says never: taken as unknown",
    "date_without_reason": "dated, though it is not known which event it was: taken as unknown",
    "fewer_than_total": "fewer in the history than the number ever born: their ranks are unusable",
    "total_untold": "nothing in the history, and its total is refused or unknown: taken as unknown",
    "labelled_age": "an age with a value label, which may be a code: taken as an age",
    "missing_code_as_unknown": "the file's own missing-value code, taken as unknown",
    "month_without_year": "a month without a year: taken as not happened",
    "unknown_level": "level not known",
}
FAILURES = (
    "unknown_year",
    "after_interview",
    "too_early",
    "out_of_order",
    "no_predecessor",
    "follows_unusable",
)
"""An unusable date is counted under the first of these that applies."""


def found_in_reading(readings: Mapping[str, DateReading], levels: Mapping[str, pd.Categorical]) -> Findings:
    findings: Findings = {("unknown_level", name): level.codes < 0 for name, level in levels.items()}
    for name, reading in readings.items():
        findings["months_drawn", name] = reading.span.width > 0
        findings |= {(check, name): people for check, people in reading.findings.items()}
    return findings


def cases_by_sex(
    findings: Findings,
    ids: pd.Series,
    sexes: Mapping[str, Flags],
    collected: Mapping[str, frozenset[str]],
    expected: Sequence[str],
) -> Cases:
    """Of the `expected` dates and columns, those that a sex lacks are listed as `not_collected`."""
    cases: Cases = {}
    for sex, people in sexes.items():
        everyone = ids[people]
        cases |= {("not_collected", name, sex): everyone for name in expected if name not in collected[sex]}
        for (check, name), concerned in findings.items():
            if name in collected[sex] and concerned.any():
                cases[check, name, sex] = ids[concerned & people]
    return cases


def with_untrue(cases: Cases, notes: Sequence[Note], ids: pd.Series, sexes: Mapping[str, Flags]) -> Cases:
    """The dates that `plausibility.untrue_dates` rules out were collected, so they have their own check."""
    cases = dict(cases)
    for note in notes:
        sex = note.facts["sex"]
        for name in note.facts["dates"]:
            if cases.pop(("not_collected", name, sex), None) is not None:
                cases["cannot_be_true", name, sex] = ids[sexes[sex]]
    return cases


def checks_table(cases: Cases, order: Sequence[str]) -> pd.DataFrame:
    """The rows of checks.csv. Within a check, the dates and columns come in this `order`."""
    found = sorted(cases, key=lambda key: (list(MEANINGS).index(key[0]), order.index(key[1]), key[2]))
    rows = [(*key, len(cases[key])) for key in found if len(cases[key])]
    return pd.DataFrame(rows, columns=["check", "date", "sex", "cases"]).astype({"cases": "int64"})
