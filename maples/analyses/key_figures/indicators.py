"""What the key figures are, in the order of the reports, and what is read for each."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import isnan, nan
from typing import Literal

from maples.analyses.fertility.result import ranges_in_words
from maples.multistate.states import FIRST_UNION

FEW_CASES = 100
"""A figure that rests on fewer events has a note."""


@dataclass(frozen=True)
class Indicator:
    label: str
    kind: Literal["fertility", "median", "share", "share_without", "progression", "lived", "lived_share"]
    column: str = ""
    """The `indicator` of the fertility rates, or a share of the life table. Empty for a real cohort."""
    transitions: tuple[str, ...] = ()
    """Those that decide it. It leads to the profile of the first."""
    age: int = 0
    """At which a share is read."""
    decimals: int = 1

    @property
    def scale(self) -> int:
        """The reports give shares in per cent."""
        return 1 if self.kind in ("fertility", "median", "lived") else 100

    @property
    def is_lived(self) -> bool:
        """Whether it describes a real cohort, and not a period."""
        return self.kind in ("lived", "lived_share")

    def in_a_sentence(self, ages: Iterable[str]) -> str:
        """The title without its unit."""
        return "the cohorts' " * self.is_lived + self.title(ages).partition(", %")[0].lower()

    def title(self, ages: Iterable[str]) -> str:
        """The label over several figures, given their `ages`. It names those of sums that lack some."""
        distinct = sorted(set(ages))
        partial = " or ".join(ranges_in_words(each) for each in distinct if each)
        if not partial:
            return self.label
        if "" in distinct:
            return f"{self.label} (some at ages {partial} only)"
        return f"Fertility at ages {partial}" if self.column == "tfr" else f"Mean age of births at {partial}"

    def number(self, value: float) -> str:
        return f"{self.scale * value:.{self.decimals}f}"


INDICATORS = {
    "tfr": Indicator("Total fertility rate", "fertility", "tfr", decimals=2),
    "mean_age_childbearing": Indicator("Mean age at childbearing", "fertility", "mean_age"),
    "median_age_birth1": Indicator("Median age at first birth", "median", "birth1", ("TR11",)),
    "childless_at_45": Indicator("Childless at 45, %", "share_without", "birth1", ("TR11",), age=45),
    "progression_1_2": Indicator("1st to 2nd child, %", "progression", "birth2", ("TR12",)),
    "progression_2_3": Indicator("2nd to 3rd child, %", "progression", "birth3", ("TR13",)),
    "progression_3_4": Indicator("3rd to 4th child, %", "progression", "birth4", ("TR14",)),
    "median_age_left_home": Indicator("Median age at leaving home", "median", "left_home", ("TR7", "TR6")),
    "median_age_union": Indicator(
        "Median age at first union", "median", "union", ("TR6", "TR8", FIRST_UNION)
    ),
    "median_age_married": Indicator("Median age at first marriage", "median", "married", ("TR1",)),
    "married_by_50": Indicator("Married by 50, %", "share", "married", ("TR1",), age=50),
    "divorced_by_50": Indicator("Divorced by 50, % of all", "share", "divorced", ("TR2",), age=50),
    "cohort_children": Indicator("Children ever born", "lived", decimals=2),
    "cohort_median_age_birth1": Indicator("Median age at first birth", "lived"),
    "cohort_childless": Indicator("Share childless, %", "lived_share"),
    "cohort_progression_1_2": Indicator("1st to 2nd child, %", "lived_share"),
    "cohort_progression_2_3": Indicator("2nd to 3rd child, %", "lived_share"),
    "cohort_progression_3_4": Indicator("3rd to 4th child, %", "lived_share"),
    "cohort_median_age_left_home": Indicator("Median age at leaving home", "lived"),
    "cohort_median_age_union": Indicator("Median age at first union", "lived"),
    "cohort_median_age_married": Indicator("Median age at first marriage", "lived"),
    "cohort_married": Indicator("Share ever married, %", "lived_share"),
    "cohort_divorced": Indicator("Share ever divorced, % of all", "lived_share"),
    "cohort_married_by_18": Indicator("Share married before 18, %", "lived_share"),
}


@dataclass(frozen=True)
class Pair:
    """What people have lived, and what the rates of a period imply in its place."""

    label: str
    lived: str
    implied: str = ""
    wide: float = 0
    """The least change, from the lived to the implied figure, that is worth a remark. Its sign is that of
    later or fewer events."""
    changes: tuple[str, str] = ("", "")
    """Such a change in words, and its opposite."""


def _of_ages(name: str, label: str, event: str) -> Pair:
    lived, implied = f"cohort_median_age_{name}", f"median_age_{name}"
    return Pair(label, lived, implied, 2, (f"later {event}", f"earlier {event}"))


PAIRS = (
    Pair("Number of children", "cohort_children", "tfr", -0.3, ("fewer children", "more children")),
    Pair(
        "Childless, %",
        "cohort_childless",
        "childless_at_45",
        0.05,
        ("more childlessness", "less childlessness"),
    ),
    _of_ages("birth1", "Half have a child by age", "first births"),
    _of_ages("married", "Half have married by age", "marriage"),
    _of_ages("union", "Half have lived with a partner by age", "first unions"),
    _of_ages("left_home", "Half have left home by age", "home leaving"),
    Pair("Ever married, %", "cohort_married", "married_by_50", -0.1, ("fewer marriages", "more marriages")),
    Pair("Married before 18, %", "cohort_married_by_18"),
)
"""Those of the first screen, in its order."""


@dataclass(frozen=True)
class Reading:
    """One key figure's value, or the reason why it has none."""

    value: float = nan
    lower: float = nan
    upper: float = nan
    notes: tuple[str, ...] = ()
    ages: str = ""
    """Those that a figure from the fertility rates covers, if it lacks some."""
    transition: str = ""
    """That to whose rates a figure from the life tables leads."""
    aged: str = ""
    """The ages at the interview of those whom a cohort's figure describes."""

    @classmethod
    def empty(cls, reason: str) -> "Reading":
        return cls(notes=(reason,))

    @property
    def is_empty(self) -> bool:
        return isnan(self.value)

    def with_notes(self, *notes: str) -> "Reading":
        return replace(self, notes=(*self.notes, *notes))
