"""Find the dates that cannot be used (docs/survey-layout.md)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from maples.arrays import Floats
from maples.survey.layout import BIRTHS, FROM_EARLIEST_AGE, birth_rank, predecessors, standard_among

Findings = dict[tuple[str, str], NDArray[np.bool_]]
"""By check and date, the people concerned."""

MEANINGS = {
    "left_out": "rows left out for lack of a usable value",
    "no_respondent": "rows of the linked file that belong to no respondent",
    "not_collected": "not collected",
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


def check_dates(reported: Mapping[str, Floats], earliest_age: float) -> tuple[dict[str, Floats], Findings]:
    """The dates collected for people of one sex, with NaN for the unusable ones, and the reasons."""
    birth, interview = reported["birth"], reported["int"]
    dates = {"birth": birth, "int": interview}
    findings: Findings = {}
    never = np.full(len(birth), np.inf)
    standard = standard_among(reported)
    own = [name for name in reported if name not in ("birth", "int", *standard)]
    for name in (*standard, *own):
        month = reported[name]
        if name == "partn" and "marr" in dates:
            findings["union_from_marriage", name] = dates["marr"] < month
            month = np.where(dates["marr"] < month, dates["marr"], month)
        happened = np.isfinite(month)
        floor = birth + (round(12 * earliest_age) if name in FROM_EARLIEST_AGE else 0)
        before = [dates.get(other, never) for other in predecessors(name, reported)]
        previous = np.minimum.reduce(before) if before else floor
        failures = (
            np.isnan(month),
            happened & (month > interview),
            month < floor,
            np.isfinite(previous) & (month < previous),
            happened & np.isinf(previous),
            np.isnan(previous),
        )
        unusable = np.zeros(len(month), dtype=bool)
        for check, fails in zip(FAILURES, failures, strict=True):
            findings[check, name] = fails & ~unusable
            unusable |= fails
        if (birth_rank(name) or 0) > len(BIRTHS):  # or one person would count at each of twenty ranks
            findings["follows_unusable", name] &= happened
        dates[name] = np.where(unusable, np.nan, month)
    return dates, findings
