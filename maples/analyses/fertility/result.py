"""A survey's fertility rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from maples.analyses.fertility.periods import period_in_words
from maples.analyses.fertility.remarks import Remark
from maples.analyses.fertility.tables import headline, totals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = {
    **dict.fromkeys(("sex", "period", "covariate", "level", "order", "indicator"), "str"),
    "age": "Int64",
    **dict.fromkeys(("value", "se", "lower", "upper", "births", "exposure"), "float64"),
    "cases": "int64",
    "synthetic": "bool",
}
"""Those of rates.csv, with their types."""


@dataclass(frozen=True, eq=False, repr=False)
class Fertility:
    table: pd.DataFrame
    """rates.csv: see docs/fertility.md."""
    synthetic: bool
    remarks: Mapping[str, Sequence[Remark]]
    """For each sex that was surveyed."""

    @property
    def notes_by_sex(self) -> dict[str, list[str]]:
        return {sex: [remark.text for remark in own] for sex, own in self.remarks.items()}

    @property
    def refused(self) -> list[str]:
        """Why a period or group that was asked for has no rates."""
        return list(
            dict.fromkeys(each.text for own in self.remarks.values() for each in own if each.asked_for)
        )

    @property
    def status(self) -> str:
        """`ok`, or `not_collected` if there is no rate at all."""
        return "not_collected" if self.table.empty else "ok"

    @property
    def notes(self) -> list[str]:
        """Each note once. One that holds for only one of two sexes says which."""
        by_sex = self.notes_by_sex
        return list(
            dict.fromkeys(
                note if all(note in other for other in by_sex.values()) else f"{sex.capitalize()}: {note}"
                for sex, own in by_sex.items()
                for note in own
            )
        )

    def plot(self, label: str | None = None, sex: str | None = None) -> "Figure":
        """The rates by age: by period, by order and by group. By default those of women, if there are any."""
        from maples.analyses.fertility.plots import plot_schedules
        from maples.report.sheet_figure import as_figure  # matplotlib is slow to load

        return as_figure(plot_schedules(self.table, label, self.synthetic, sex))

    def __repr__(self) -> str:
        lines = [f"Fertility rates{', synthetic data' * self.synthetic}: {self.status}"]
        for row in headline(totals(self.table)).itertuples():
            limits = f" (95% interval {row.lower:.2f}–{row.upper:.2f})" if pd.notna(row.lower) else ""
            lines.append(
                f"  Total fertility rate, {row.sex}, {period_in_words(row.period)}: {row.value:.2f}{limits}"
            )
        return "\n".join([*lines, *(f"  Note: {note}" for note in self.notes)])
