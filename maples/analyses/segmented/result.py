"""A fitted birth-interval model, which prints and plots itself."""

from typing import TYPE_CHECKING

from maples.analyses.segmented.record import IntervalRecord
from maples.analyses.segmented.settings import STRATA
from maples.errors import MaplesError, suggest

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class BirthIntervals(IntervalRecord):
    def plot(self, kind: str = "hazards") -> "Figure":
        """A matplotlib figure of the `hazards`, the cumulative `incidence`, or the `effects` over time."""
        from maples.analyses.segmented.plots import PLOTS  # matplotlib is slow to load

        if kind not in PLOTS:
            raise MaplesError(f"There is no plot '{kind}'. {suggest(kind, PLOTS)}")
        return PLOTS[kind](self)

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
