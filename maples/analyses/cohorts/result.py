"""A survey's cohort tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

import pandas as pd

from maples.notes.labels import chosen_label
from maples.notes.note import Note, said_of
from maples.options import ALL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHARE_COLUMNS = {
    **dict.fromkeys(("sex", "process", "outcome", "covariate", "level"), "str"),
    "time": "int64",
    **dict.fromkeys(("value", "se", "lower", "upper"), "float64"),
    **dict.fromkeys(("reached", "cases"), "int64"),
    "synthetic": "bool",
}
"""Those of shares.csv, with their types; likewise the next, of figures.csv."""
FIGURE_COLUMNS = {
    **dict.fromkeys(("sex", "indicator", "covariate", "level"), "str"),
    **dict.fromkeys(("value", "lower", "upper"), "float64"),
    "respondents": "int64",
    "note": "str",
    "synthetic": "bool",
}
_MOST_NAMED = 4


@dataclass(frozen=True)
class CohortRemark:
    """A note with what it is about."""

    sex: str
    topic: Literal["absent", "group", "caveat", "left_out", "other"]
    """The first two say why a subject, or a covariate, has no rows. A caveat goes with each figure."""
    subject: str
    """The name of a process, an indicator or a covariate; or empty."""
    text: str
    asked_for: bool = False
    """If so, it says why something that the user asked for is not given."""


@dataclass(frozen=True)
class Interviewed:
    """The persons of one sex in its latest survey."""

    survey: str
    """Its name, if there are several."""
    youngest: int
    oldest: int
    months: Sequence[int]
    """Of the first and the last interview, as 12 × year + month − 1. Empty in another calendar."""

    def ages(self, level: str) -> str:
        """The part of an age group that was surveyed: `40–44` for `40-49`, where the survey stops at 44."""
        first, last = map(int, level.split("-"))
        if first <= self.oldest and self.youngest <= last:
            first, last = max(first, self.youngest), min(last, self.oldest)
        return f"{first}–{last}" if first < last else str(first)

    def years(self, from_months_before: int = 0, to_months_before: int = 0) -> str:
        """Those of the interviews, or of a time before them, as `2002-2003`. Empty in another calendar."""
        before = (from_months_before, to_months_before)
        years = ((month - back) // 12 for month, back in zip(self.months, before, strict=False))
        return "-".join(map(str, dict.fromkeys(years)))

    @property
    def when(self) -> str:
        """As it follows the ages: `in 2002–2003`."""
        years = self.years().replace("-", "–")
        return (f"in {years}" if years else "at the interview") + f" ({self.survey})" * bool(self.survey)


@dataclass(frozen=True)
class LivedFigure:
    """A key figure of a real cohort. Without a value, the first note says why."""

    sex: str
    education: str
    indicator: str
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    aged: str = ""
    """The ages at the interview of those whom it describes, as far as they were surveyed."""
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class LivedFigures:
    figures: Sequence[LivedFigure] = ()
    interviewed: Mapping[str, Interviewed] = field(default_factory=dict)
    """For each sex that was surveyed."""


@dataclass(frozen=True, eq=False, repr=False)
class Cohorts:
    shares: pd.DataFrame
    """shares.csv: see docs/reference/cohorts.md."""
    figures: pd.DataFrame
    """figures.csv"""
    synthetic: bool
    remarks: Sequence[CohortRemark]
    interviewed: Mapping[str, Interviewed]
    """For each sex that was surveyed."""
    labels: Mapping[str, str]
    """Of the processes, indicators and covariates."""
    by_age: Sequence[str]
    """The processes that start at birth."""

    def relabelled(self) -> "Cohorts":
        """With the labels that are in use."""
        return replace(self, labels={name: chosen_label(name, label) for name, label in self.labels.items()})

    @property
    def status(self) -> str:
        """`ok`, or `not_collected` if there is no figure at all."""
        return "not_collected" if self.shares.empty and self.figures["value"].isna().all() else "ok"

    @property
    def refused(self) -> list[str]:
        """Why a process or group that was asked for has no rows."""
        return self._said([each for each in self.remarks if each.asked_for])

    @property
    def absent(self) -> list[str]:
        """Why the survey gives no rows for some processes or indicators."""
        return self._said([each for each in self.remarks if each.topic == "absent"])

    @property
    def notes(self) -> list[str]:
        """All there is to say, beginning with what is `absent`."""
        notes = [
            *self.absent,
            *self._said([r for r in self.remarks if r.topic not in ("absent", "left_out")]),
        ]
        for sex in self.interviewed:
            own = [each for each in self.remarks if (each.sex, each.topic) == (sex, "left_out")]
            if counts := [f"{each.text} for {self.labels[each.subject]}" for each in own]:
                notes.append(Note("cohorts.left_out", sex=sex, counts="; ".join(counts)))
        return notes

    def _said(self, remarks: Sequence[CohortRemark]) -> list[str]:
        """Each note once, after the subjects and the sex that it holds for."""
        found: dict[tuple[str, bool], dict[str, list[str]]] = {}
        for each in remarks:
            of_all = said_of(each.text, list(self.interviewed))
            subjects = found.setdefault((of_all, each.topic == "absent"), {}).setdefault(each.sex, [])
            subjects += [each.subject] if each.subject and each.topic != "group" else []
        notes: list[str] = []
        for (text, absent), by_sex in found.items():
            for_all = len(by_sex) == len(self.interviewed) and len(set(map(tuple, by_sex.values()))) == 1
            for sex, subjects in list(by_sex.items())[: 1 if for_all else None]:
                own = text if for_all else said_of(text, [sex])
                about = [self.labels.get(subject, subject) for subject in subjects]
                if len(about) > _MOST_NAMED and not absent:
                    about = [*about[: _MOST_NAMED - 1], f"{len(about) - _MOST_NAMED + 1} more"]
                kind = "cohorts.no_figures" if absent else "cohorts.about"
                note = Note(kind, about=about, note=own) if about else own
                names_sex = isinstance(text, Note) and "sex" in text.facts
                notes.append(note if for_all or names_sex else Note("cohorts.of_one_sex", sex=sex, note=note))
        return notes

    def plot(
        self,
        label: str | None = None,
        sex: str | None = None,
        process: str | None = None,
        by: str | Sequence[str] | None = None,
    ) -> "Figure":
        """The curves of each process, or of one, by birth cohort. By default those of women, if any.

        `by` names another covariate that the tables have, or two crossed. Tables with two crossed
        covariates plot those by default.
        """
        from maples.analyses.cohorts.plots import plot_cohorts  # matplotlib is slow to load

        return plot_cohorts(self.relabelled(), label, sex, process, by)

    def __repr__(self) -> str:
        lines = [f"Cohort tables{', synthetic data' * self.synthetic}: {self.status}"]
        medians = {f"median_{name}": self.labels[name] for name in self.by_age}
        shown = self.figures[self.figures["indicator"].isin(medians) & self.figures["value"].notna()]
        in_reports = shown[(shown["covariate"] == "AGE") & (shown["level"] == "25-49")]
        for row in (in_reports if len(in_reports) else shown[shown["covariate"] == ALL]).itertuples():
            aged = "" if row.level == ALL else f" aged {self.interviewed[row.sex].ages(row.level)}"
            lines.append(f"  Median age at {medians[row.indicator]}, {row.sex}{aged}: {row.value:.1f}")
        return "\n".join([*lines, *(f"  Note: {note}" for note in self.notes)])
