"""Answers → each person's dates, for one draw of the missing months."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from maples.arrays import Floats, Indices
from maples.options import SEXES
from maples.survey.answers import Answers
from maples.survey.checks import Findings, check_dates
from maples.survey.months import draw_months

_PERSONS_AT_ONCE = 50_000


def _blocks(persons: pd.DataFrame) -> Iterator[tuple[str, Indices]]:
    """People of one sex, few enough to bound the memory. Their draws do not depend on who is with them."""
    for sex, code in SEXES.items():
        people = np.flatnonzero(persons["sex"].to_numpy() == code)
        for first in range(0, len(people), _PERSONS_AT_ONCE):
            yield sex, people[first : first + _PERSONS_AT_ONCE]


def date_everyone(
    answers: Answers,
    persons: pd.DataFrame,
    collected: Mapping[str, frozenset[str]],
    draw: int = 0,
    check: bool = True,
) -> tuple[dict[str, Floats], Findings]:
    """The sexes are dated apart, since they may have been asked for different dates."""
    spans = dict(answers.spans)
    dates = {name: np.full(len(persons), np.inf) for name in spans}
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
