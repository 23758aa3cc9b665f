"""What a birth-interval fit found, as plain tables and facts: the content of its result files."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypedDict

import pandas as pd

from maples.analyses.segmented.settings import WrittenIntervalSettings
from maples.notes.labels import label_of

TABLES = ("baseline", "trends", "effects", "effects_by_time", "risk_sets")


class CandidateFacts(TypedDict):
    joinpoints: int
    converged: bool
    parameters: int
    deviance: float | None
    bic: float | None


class StratumFacts(TypedDict):
    status: str
    converged: bool
    women: int
    events: int
    rows: int
    joinpoints: int | None
    deviance: float | None
    dispersion: float | None
    candidates: list[CandidateFacts]


class IntervalFacts(TypedDict):
    """fit.json"""

    status: str
    synthetic: bool
    converged: bool
    deviance: float | None
    settings: WrittenIntervalSettings
    union_date: str
    cohorts: dict[str, str]
    """For each label, the years of birth in words."""
    strata: dict[str, StratumFacts]
    design: dict[str, int]
    labels: dict[str, str]
    """Of the covariates."""
    notes: list[str]
    survey_sha256: str | None
    versions: Mapping[str, str]


@dataclass(frozen=True, eq=False, repr=False)
class IntervalRecord:
    """docs/birth-intervals.md lists the columns of each table."""

    baseline: pd.DataFrame
    trends: pd.DataFrame
    effects: pd.DataFrame
    effects_by_time: pd.DataFrame
    risk_sets: pd.DataFrame
    fit: IntervalFacts

    @property
    def status(self) -> str:
        """`ok`, `partial` (a stratum or a cohort is not fitted), or why nothing is fitted."""
        return self.fit["status"]

    @property
    def notes(self) -> list[str]:
        return list(self.fit["notes"])

    def term_label(self, term: str) -> str:
        """A covariate by its label, and a term such as `age_at_union` in words."""
        label = label_of(term, self.fit.get("labels"))
        return label.replace("_", " ") if label == term else label

    def by_cohort(self, stratum: str) -> pd.DataFrame:
        """A stratum's baseline as text: a row per cohort, with standard errors in brackets."""
        cells: dict[str, dict[str, str]] = {}
        for row in self.baseline[self.baseline["stratum"] == stratum].itertuples():
            if pd.isna(row.estimate):
                shown = row.status.replace("_", " ")
            else:
                shown = f"{row.estimate:.3f} ({row.se:.3f}){'*' if row.status == 'at_limit' else ''}"
            cells.setdefault(self.fit["cohorts"][row.cohort], {})[row.parameter] = shown
        return pd.DataFrame.from_dict(cells, orient="index").rename_axis("cohort").reset_index()
