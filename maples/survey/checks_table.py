"""What the checks found, by sex: who is concerned, and the counts that may be shared."""

from collections.abc import Mapping, Sequence

import pandas as pd

from maples.arrays import Flags
from maples.survey.checks import MEANINGS, Findings

Cases = dict[tuple[str, str, str], pd.Series]
"""By check, date and sex, the ids concerned."""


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


def checks_table(cases: Cases, order: Sequence[str]) -> pd.DataFrame:
    """The rows of checks.csv. Within a check, the dates and columns come in this `order`."""
    found = sorted(cases, key=lambda key: (list(MEANINGS).index(key[0]), order.index(key[1]), key[2]))
    rows = [(*key, len(cases[key])) for key in found if len(cases[key])]
    return pd.DataFrame(rows, columns=["check", "date", "sex", "cases"]).astype({"cases": "int64"})
