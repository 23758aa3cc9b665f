"""A survey as every analysis sees it: persons and their checked dates."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from maples.survey.answers import Answers
from maples.survey.dating import date_everyone
from maples.survey.design import Design

NEVER = np.inf
UNUSABLE = np.nan


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    persons: pd.DataFrame
    """One row per person, in an order that depends on the ids alone: `key` (a hash of the id), `weight`
    (mean 1), `sex` (1 men, 2 women), `psu` (an index into `design.strata`) and, if not stored, `id`."""
    dates: Mapping[str, NDArray[np.float64]]
    """For each date, each person's month as 12 × year + month − 1, or NEVER, or UNUSABLE. `birth` and `int`
    are always known. A date is NEVER for a sex that was not asked for it."""
    columns: Mapping[str, pd.Categorical]
    """What fixed covariates rest on, by lower-case name, with level names as categories: `edu`, and the
    further columns that were asked for and found."""
    collected: Mapping[str, frozenset[str]]
    """For `men` and `women`, the dates and columns collected. Empty for a sex that was not surveyed."""
    design: Design
    checks: pd.DataFrame
    """`check, date, sex, cases`"""
    synthetic: bool = False
    about: Mapping[str, Any] = field(default_factory=dict)
    """Facts that may be shared: `file`, `sha256`, `rows`, `respondents` by sex, `interview_years` and `ages`
    (first and last), `strata`, `psus`, `seed`, `earliest_age`, `notes`."""
    answers: Answers | None = None
    reread: Callable[..., "Survey"] | None = None
    """Reads the same source again, with further keywords of `read_survey`."""

    def redraw(self, draw: int) -> "Survey":
        """The survey under another draw of its missing months. Draw 0 is its own."""
        if not (draw and self.answers and (self.checks["check"] == "months_drawn").any()):
            return self
        return replace(self, dates=date_everyone(self.answers, self.persons, self.collected, draw)[0])

    def reported(self) -> Mapping[str, NDArray[np.float64]]:
        """The dates before any check: only an unknown year is UNUSABLE."""
        if self.answers is None:
            return self.dates
        return date_everyone(self.answers, self.persons, self.collected, check=False)[0]

    def date(self, name: str) -> NDArray[np.float64]:
        """The months of a date, which is NEVER throughout if the survey does not hold it."""
        return self.dates[name] if name in self.dates else np.full(len(self.persons), NEVER)

    def __repr__(self) -> str:
        kind = "synthetic survey" if self.synthetic else "survey"
        return f"<{kind} of {len(self.persons):,} persons with the dates {', '.join(self.dates)}>"
