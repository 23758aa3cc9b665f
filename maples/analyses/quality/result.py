"""The indicators of a survey's quality, and what their flags say."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from maples.notes.labels import label_of
from maples.notes.note import Note

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = {
    **dict.fromkeys(("sex", "survey", "indicator", "at"), "str"),
    **dict.fromkeys(("value", "lower", "upper"), "float64"),
    **dict.fromkeys(("flagged", "synthetic"), "bool"),
}
"""Those of indicators.csv, with their types."""


@dataclass(frozen=True, eq=False, repr=False)
class Quality:
    table: pd.DataFrame
    """indicators.csv: see docs/reference/data-quality.md."""
    synthetic: bool

    @property
    def flags(self) -> list[Note]:
        """A sentence for each sex, survey and kind of fault."""
        return [
            Note("quality.of_group", group=group, note=note)
            for group, rows in groups(self.table).items()
            for note in _flag_notes(rows[rows["flagged"]])
        ]

    @property
    def summary(self) -> Note:
        """One sentence on all the flags."""
        flagged = self.table.loc[self.table["flagged"], "indicator"].unique()
        if not len(flagged):
            tested = self.table["indicator"].isin(["whipple", "birth_ratio"]).any()
            return Note("quality.nothing_flagged" if tested else "quality.too_few")
        return Note("quality.signs", signs=[Note(f"quality.sign_of_{indicator}") for indicator in flagged])

    @property
    def verdicts(self) -> list[Note]:
        """The flags, or a sentence that there are none."""
        return self.flags or [self.summary]

    def plot(self, label: str | None = None) -> "Figure":
        """The birth ratios and the P/F ratios."""
        from maples.analyses.quality.plots import plot_ratios  # matplotlib is slow to load

        return plot_ratios(self.table, label, self.synthetic)

    def __repr__(self) -> str:
        heading = f"Data quality{', synthetic data' * self.synthetic}"
        return "\n  ".join([heading, *self.verdicts])


def groups(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows of each survey and sex, as `women`, or as `women of 2008` if there are several surveys."""
    several = table["survey"].nunique() > 1
    return {
        f"{sex} of {survey}" if several else sex: own
        for survey, rows in table.groupby("survey", sort=False)
        for sex in ("women", "men")
        if len(own := rows[rows["sex"] == sex])
    }


def date_label(date: str) -> str:
    return "own birth" if date == "birth" else label_of(date.removesuffix("+"))


def _flag_notes(flagged: pd.DataFrame) -> Iterator[Note]:
    def values(indicator: str) -> dict[str, float]:
        rows = flagged[flagged["indicator"] == indicator]
        return dict(zip(rows["at"], rows["value"], strict=True))

    for index in values("whipple").values():
        yield Note("quality.heaping", index=index)
    if ratios := values("birth_ratio"):
        yield Note(
            "quality.birth_ratios", ratios=[f"{value:.2f} in year {at}" for at, value in ratios.items()]
        )
    if ratios := values("pf_ratio"):
        listed = [f"{value:.2f} at ages {at}–{int(at) + 4}" for at, value in ratios.items()]
        yield Note("quality.pf_ratios", ratios=listed)
    if shares := values("imputed"):
        yield Note(
            "quality.imputed", shares=[f"{date_label(at)} {value:.0%}" for at, value in shares.items()]
        )
