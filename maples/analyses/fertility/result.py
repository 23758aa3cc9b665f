"""A survey's fertility rates, and their trend."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import pandas as pd

from maples.analyses.fertility.periods import period_in_words as period_in_words
from maples.analyses.fertility.tables import THIN_EXPOSURE as THIN_EXPOSURE
from maples.analyses.fertility.tables import headline, period_and_surveys
from maples.analyses.fertility.tables import ranges_in_words as ranges_in_words
from maples.notes.note import Note
from maples.options import ALL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = {
    **dict.fromkeys(("sex", "period", "covariate", "level", "order", "indicator"), "str"),
    "age": "Int64",
    **dict.fromkeys(("value", "se", "lower", "upper", "births", "exposure"), "float64"),
    "cases": "int64",
    "synthetic": "bool",
    "ages": "str",
    "thin": "bool",
    "surveys": "str",
}
"""Those of rates.csv, with their types."""
TREND_COLUMNS = {
    **dict.fromkeys(("sex", "survey"), "str"),
    "year": "int64",
    **dict.fromkeys(("value", "lower", "upper", "filled"), "float64"),
    "synthetic": "bool",
}
"""Those of trend.csv."""
_HEADLINES = {
    "tfr": ("Total fertility rate", "Fertility", 2),
    "gfr": ("General fertility rate", "Births per person-year", 3),
}
"""What is printed: an indicator's name, its name where it lacks some ages, and its decimals."""

Topic = Literal[
    "sex",
    "period",
    "total",
    "group",
    "left_out",
    "youngest",
    "oldest",
    "survey",
    "displaced",
    "heaping",
    "other",
]
"""The first four say why there are no rates for a sex, a period, all orders together or a covariate."""


@dataclass(frozen=True)
class Remark:
    """A note with what it is about, so that other analyses can pick theirs."""

    topic: Topic
    text: str
    subject: str = ""
    """The name of the period or covariate, if it is about one."""
    asked_for: bool = False
    """If so, it says why something that the user asked for is not given."""
    minor: bool = False
    """If so, a short report may leave it out."""


@dataclass(frozen=True, eq=False, repr=False)
class Fertility:
    table: pd.DataFrame
    """rates.csv: see docs/reference/fertility.md."""
    synthetic: bool
    remarks: Mapping[str, Sequence[Remark]]
    """For each sex that was surveyed."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Of the covariates."""

    def recent(self, sex: str) -> pd.DataFrame:
        """The rows of this sex in the first period that runs up to the interview."""
        rows = self.table[(self.table["sex"] == sex) & self.table["period"].str.startswith("1-")]
        return rows[rows["period"].isin(rows["period"].iloc[:1])]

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
        return _each_once(self.notes_by_sex)

    def plot(self, label: str | None = None, sex: str | None = None) -> "Figure":
        """The rates by age: by period, by order and by group. By default those of women, if there are any."""
        from maples.analyses.fertility.plots import plot_schedules  # matplotlib is slow to load

        return plot_schedules(self.table, label, self.synthetic, sex, self.labels)

    def __repr__(self) -> str:
        lines = [f"Fertility rates{', synthetic data' * self.synthetic}: {self.status}"]
        for row in headline(self.table[self.table["indicator"].isin(_HEADLINES)]).itertuples():
            whole, in_part, digits = _HEADLINES[row.indicator]
            name = f"{in_part} at ages {ranges_in_words(row.ages)} only" if row.ages else whole
            figure = f"{row.value:.{digits}f}"
            if pd.notna(row.lower):
                figure += f" (95% interval {row.lower:.{digits}f}–{row.upper:.{digits}f})"
            lines.append(f"  {name}, {row.sex}, {period_and_surveys(row)}: {figure}")
        return "\n".join([*lines, *(f"  Note: {note}" for note in self.notes)])


@dataclass(frozen=True, eq=False, repr=False)
class FertilityTrend:
    table: pd.DataFrame
    """trend.csv: see docs/reference/fertility.md."""
    synthetic: bool
    notes_by_sex: Mapping[str, Sequence[str]]

    @property
    def notes(self) -> list[str]:
        return _each_once(self.notes_by_sex)

    def plot(self, label: str | None = None, official: "pd.Series[float] | None" = None) -> "Figure":
        """Each survey's points and the curve. `official` is women's total fertility rate by year."""
        from maples.analyses.fertility.trend_plots import plot_trend  # matplotlib is slow to load

        return plot_trend(self.table, label, self.synthetic, official)

    def __repr__(self) -> str:
        lines = [f"The trend in fertility{', synthetic data' * self.synthetic}{': none' * self.table.empty}"]
        for sex, curve in self.table[self.table["survey"] == ALL].groupby("sex"):
            ends = (f"{row.value:.2f} in {row.year}" for row in curve.iloc[[0, -1]].itertuples())
            lines.append(f"  Total fertility rate, {sex}, smoothed: from {' to '.join(ends)}")
        return "\n".join([*lines, *(f"  Note: {note}" for note in self.notes)])


def _each_once(by_sex: Mapping[str, Sequence[str]]) -> list[str]:
    """Each note once. One that holds for only one of two sexes says which."""
    return list(
        dict.fromkeys(
            note
            if all(note in other for other in by_sex.values())
            else Note("fertility.of_one_sex", sex=sex, note=note)
            for sex, own in by_sex.items()
            for note in own
        )
    )
