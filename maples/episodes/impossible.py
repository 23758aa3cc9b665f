"""Which levels of two covariates cannot hold at once, such as married and never in a union."""

import pandas as pd

from maples.episodes.definitions import Covariate
from maples.survey.layout import birth_rank

# The date that has passed whenever the key has. The survey's checks see to that.
_IMPLIES = {
    "marr": "partn",
    "div": "marr",
    "ved": "marr",
    "marr2": "marr",
    "marr3": "marr2",
    "diss": "partn",
    "partn2": "diss",
    "diss2": "partn2",
    "partn3": "diss2",
    "diss3": "partn3",
}


def impossible_pairs(
    first: Covariate, second: Covariate, matrix: pd.DataFrame
) -> list[dict[str, tuple[str, ...]]]:
    """The pairs of levels that no set of passed dates gives, and that nobody in `matrix` has."""
    if not (first.changes and second.changes):
        return []
    pasts: set[frozenset[str]] = {frozenset()}
    for date in {*first.changes, *second.changes}:
        pasts |= {past | {date, *_earlier(date)} for past in pasts}
    possible = {(a, b) for past in pasts for a in _levels(first, past) for b in _levels(second, past)}
    possible |= set(zip(matrix[first.name].tolist(), matrix[second.name].tolist(), strict=True))
    return [
        {first.name: (a,), second.name: (b,)}
        for a in _all_levels(first)
        for b in _all_levels(second)
        if (a, b) not in possible
    ]


def _earlier(date: str) -> list[str]:
    if rank := birth_rank(date):
        return [f"ch{earlier}" for earlier in range(1, rank)]
    return [_IMPLIES[date], *_earlier(_IMPLIES[date])] if date in _IMPLIES else []


def _all_levels(covariate: Covariate) -> list[str]:
    return list(dict.fromkeys([str(covariate.initial), *covariate.changes.values()]))


def _levels(covariate: Covariate, past: frozenset[str]) -> list[str]:
    """The levels that someone can have for whom just these dates have passed."""
    passed = [date for date in covariate.changes if date in past]
    if covariate.precedence == "listed":
        passed = passed[-1:]
    superseded = {earlier for date in passed for earlier in _earlier(date)}
    return [covariate.changes[date] for date in passed if date not in superseded] or [str(covariate.initial)]
