"""Find the dates that cannot be used, once their months are drawn (docs/reference/survey-layout.md)."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from maples.arrays import Floats, Indices
from maples.options import SEXES
from maples.survey.checks.findings import FAILURES, Findings
from maples.survey.layout import (
    BIRTHS,
    FROM_EARLIEST_AGE,
    NEVER,
    UNUSABLE,
    birth_rank,
    predecessors,
    standard_among,
)
from maples.survey.mapping.answers import Answers
from maples.survey.month_draws import draw_months

_PERSONS_AT_ONCE = 50_000


def date_everyone(
    answers: Answers,
    persons: pd.DataFrame,
    collected: Mapping[str, frozenset[str]],
    draw: int = 0,
    check: bool = True,
) -> tuple[dict[str, Floats], Findings]:
    """Each person's dates under one draw of the missing months, and what the checks find in them.

    The sexes are dated apart, since they may have been asked for different dates.
    """
    spans = dict(answers.spans)
    dates = {name: np.full(len(persons), NEVER) for name in spans}
    findings: Findings = {}
    keys = persons["key"].to_numpy()
    for sex, people in _blocks(persons):
        asked = {name: span.take(people) for name, span in spans.items() if name in collected[sex]}
        months = draw_months(answers, asked, keys[people], draw)
        months, found = check_dates(months, answers.earliest_age) if check else (months, {})
        for name, month in months.items():
            dates[name][people] = month
        for finding, concerned in found.items():
            if concerned.any():
                findings.setdefault(finding, np.zeros(len(persons), dtype=bool))[people] = concerned
    return dates, findings


def _blocks(persons: pd.DataFrame) -> Iterator[tuple[str, Indices]]:
    """People of one sex, few enough to bound the memory. Their draws do not depend on who is with them."""
    for sex, code in SEXES.items():
        people = np.flatnonzero(persons["sex"].to_numpy() == code)
        for first in range(0, len(people), _PERSONS_AT_ONCE):
            yield sex, people[first : first + _PERSONS_AT_ONCE]


def check_dates(reported: Mapping[str, Floats], earliest_age: float) -> tuple[dict[str, Floats], Findings]:
    """The dates collected for people of one sex, with NaN for the unusable ones, and the reasons."""
    birth, interview = reported["birth"], reported["int"]
    dates = {"birth": birth, "int": interview}
    findings: Findings = {}
    never = np.full(len(birth), NEVER)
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
        dates[name] = np.where(unusable, UNUSABLE, month)
    return dates, findings
