"""Events and exposure of one transition, window and sex: what splitting hands to fitting."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NotRequired, TypedDict

import pandas as pd

from maples.survey.design import Design

if TYPE_CHECKING:
    from scipy import sparse

UNKNOWN = "unknown"
OPEN_BELOW, OPEN_ABOVE = "under_", "_plus"
"""As in the first and the last group of ages, `under_20` and `30_plus`."""


@dataclass(frozen=True)
class Coding:
    """One way to group a covariate's levels."""

    code: int
    groups: Mapping[str, str]
    """Each level of the matrix, `unknown` apart, and its name under this coding, in the levels' order."""


@dataclass(frozen=True)
class Factor:
    """A covariate of a transition, as far as this survey allows it."""

    name: str
    label: str
    codings: tuple[Coding, ...]
    """In the order in which they are tried. Empty if the survey cannot give the covariate."""
    impossible: tuple[Mapping[str, tuple[str, ...]], ...] = ()
    """Combinations that cannot occur: each maps covariates to levels of the matrix, and rules out any
    combination that has one of the listed levels for every covariate named."""
    ordered: bool = False
    """If so, its one coding lists spans of years or ages in order. Thin ones may merge with a neighbour,
    under the name that `span_name` gives."""


def years_name(first: int | str, last: int | str) -> str:
    return str(first) if first == last else f"{first}-{last}"


def span_name(levels: Sequence[str]) -> str:
    """The name of neighbouring levels of an ordered factor, merged."""
    first, last = levels[0].split("-")[0], levels[-1].split("-")[-1]
    if len(levels) == 1:
        return levels[0]
    if last.endswith(OPEN_ABOVE):
        return first + OPEN_ABOVE
    return f"{OPEN_BELOW}{int(last) + 1}" if first.startswith(OPEN_BELOW) else years_name(first, last)


class CountFacts(TypedDict):
    transition: str
    label: str
    clock: NotRequired[str]
    """What the column `age` holds: `age` or `duration`. Older counts lack it, and are by age."""
    sex: str
    wl: int
    cpa: bool
    until: int | None
    synthetic: bool
    collected: bool
    """False where the transition is not estimated. The one note then says why."""
    left_out: float
    """The share of the respondents of this sex who lose an episode to an unusable date, unweighted."""
    earlier_events: NotRequired[list[float]]
    """By age or duration from 0, the weighted events that the longest window would add, if known."""
    notes: list[str]
    survey_notes: list[str]
    """Those of the survey as a whole, which are the same for all its counts."""
    survey_sha256: str | None
    interview_years: NotRequired[list[int]]
    pooled: NotRequired[bool]
    """True for a country that lists several surveys."""


@dataclass(frozen=True, eq=False)
class Counts:
    about: CountFacts
    factors: tuple[Factor, ...]
    matrix: pd.DataFrame
    """`age`, one text column per available factor, `events`, `exposure` and `cases`, the unweighted events:
    one row per cell with events or exposure."""
    design: Design
    psu_events: "sparse.csr_array"
    """PSUs × rows of `matrix`. Like `psu_exposure`, it can describe single persons: it is microdata."""
    psu_exposure: "sparse.csr_array"

    @property
    def cases(self) -> pd.Series:
        return self.matrix[cases_column(factor.name for factor in self.factors)]


def cases_column(covariates: Iterable[str]) -> str:
    """The matrix's column of unweighted events. A user's covariate that is called `cases` keeps its name."""
    names, column = set(covariates), "cases"
    while column in names:
        column += "_"
    return column
