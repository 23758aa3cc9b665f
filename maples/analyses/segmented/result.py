"""A fitted birth-interval model."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import pandas as pd

from maples.analyses.segmented.settings import STRATA
from maples.errors import MaplesError, suggest

TABLES = ("baseline", "trends", "effects", "effects_by_time", "risk_sets")
PLOTS = ("hazards", "incidence", "effects")


@dataclass(frozen=True, eq=False, repr=False)
class BirthIntervals:
    """docs/birth-intervals.md lists the columns of each table, and the keys of `fit`."""

    baseline: pd.DataFrame
    trends: pd.DataFrame
    effects: pd.DataFrame
    effects_by_time: pd.DataFrame
    risk_sets: pd.DataFrame
    fit: dict[str, Any]

    @property
    def status(self) -> str:
        """`ok`, `partial` (a stratum or a cohort is not fitted), or why nothing is fitted."""
        return str(self.fit["status"])

    @property
    def notes(self) -> list[str]:
        return list(self.fit["notes"])

    def by_cohort(self, stratum: str) -> pd.DataFrame:
        """A stratum's baseline as text: a row per cohort, with standard errors in brackets."""
        rows = self.baseline[self.baseline["stratum"] == stratum]
        cells: dict[str, dict[str, str]] = {}
        for row in rows.itertuples():
            shown = (
                row.status.replace("_", " ")
                if pd.isna(row.estimate)
                else f"{row.estimate:.3f} ({row.se:.3f})"
            )
            cells.setdefault(self.fit["cohorts"][row.cohort], {})[row.parameter] = shown + "*" * (
                row.status == "at_limit"
            )
        return pd.DataFrame.from_dict(cells, orient="index").rename_axis("cohort").reset_index()

    def plot(self, kind: str = "hazards") -> Any:
        """A matplotlib figure of the `hazards`, the cumulative `incidence`, or the `effects` over time."""
        if kind not in PLOTS:
            raise MaplesError(f"There is no plot '{kind}'. {suggest(kind, PLOTS)}")
        # Looked up by name, so that fitting does not depend on the plots' code.
        return getattr(import_module("maples.analyses.segmented.plots"), f"plot_{kind}")(self)

    def __repr__(self) -> str:
        source = ", synthetic data" if self.fit["synthetic"] else ""
        lines = [f"Birth intervals ({self.fit['settings']['link']} link{source}): {self.status}"]
        for name, about in self.fit["strata"].items():
            if about["deviance"] is not None:
                totals = (
                    f"{about['women']:,} women, {about['events']:,} births, deviance {about['deviance']:.2f}"
                )
                lines += ["", f"{STRATA[name]}: {totals}", self.by_cohort(name).to_string(index=False)]
        for title, table, names in (
            ("Change per cohort", self.trends, ["stratum", "parameter"]),
            ("Effects", self.effects, ["stratum", "term", "level"]),
        ):
            if len(table):
                shown = table[[*names, "estimate", "se", "pvalue"]]
                lines += ["", title, shown.to_string(index=False, float_format="{:.3f}".format, na_rep="")]
        return "\n".join([*lines, *([""] if self.notes else []), *(f"Note: {note}" for note in self.notes)])
