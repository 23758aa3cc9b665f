"""One country's life tables."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import pandas as pd

from maples.multistate.indicators import SHARES
from maples.multistate.rates import CohortRates
from maples.multistate.states import FIRST_UNION
from maples.notes.note import Note


@dataclass(frozen=True)
class TransitionBasis:
    """What the survey gave for one transition and sex, or why it gave nothing."""

    transition: str
    sex: str
    rates: Literal["fitted", "raw", "none"]
    """Raw rates stand in for a profile with too few events."""
    reason: str = ""
    """Why there are none, as a Note."""
    wl: int = 0
    until: int | None = None
    reach: int = 0
    """The exact age up to which the survey observed people in this window, and `maxage` let them count."""
    reach_is_maxage: bool = False
    extrapolated_to: int | None = None
    """The age to which the profile is continued beyond those with exposure."""
    groups: Mapping[str, str] = field(default_factory=dict)
    """Each level of education and the group whose rates it has. Empty if all have the baseline."""
    left_out: float = 0
    """The share of that sex lost to unusable dates."""
    cases: Mapping[str, float] = field(default_factory=dict)
    """The unweighted events before age 50, under `all` and under each level that has a group."""
    young: Mapping[str, float] = field(default_factory=dict)
    """For each level of education, the weighted share of that sex's respondents who are under 22."""
    longer_window_helps: bool = True
    """False where it is known to add no event, or too few for a fit that is lacking."""


@dataclass(frozen=True, eq=False)
class LifeTables:
    table: pd.DataFrame
    """The columns of `life_table.COLUMNS`."""
    cohorts: tuple[CohortRates, ...]
    """The rates behind each sex and level of education."""
    basis: tuple[TransitionBasis, ...]
    synthetic: bool
    marriage_is_any_union: bool
    on_surveys: tuple[Note, ...] = ()
    """For a country with several surveys, notes on which of them the tables rest."""

    @property
    def sexes(self) -> list[str]:
        """Those with any share."""
        return list(self.table.loc[self.table[list(SHARES)].notna().any(axis=1), "sex"].unique())

    def needed_for(self, share: str, sex: str) -> list[TransitionBasis]:
        """The transitions that a share rests on in this survey."""
        direct = [each for each in self.basis if (each.transition, each.sex) == (FIRST_UNION, sex)]
        if share == "union" and direct:
            return direct
        return [self.basis_of(transition, sex) for transition in SHARES[share].needs]

    def reach(self, share: str, sex: str) -> int:
        """The exact age up to which all the transitions of a share were observed."""
        return min(each.reach for each in self.needed_for(share, sex))

    def basis_of(self, transition: str, sex: str) -> TransitionBasis:
        return next(each for each in self.basis if (each.transition, each.sex) == (transition, sex))

    def rows_of(self, sex: str, education: str) -> pd.DataFrame:
        """One cohort's table, indexed by exact age."""
        if (sex, education) not in self._by_cohort:
            return self.table.iloc[:0].set_index("age")
        return self._by_cohort[sex, education].copy(deep=False)

    @cached_property
    def _by_cohort(self) -> dict[Hashable, pd.DataFrame]:
        return dict(iter(self.table.set_index("age").groupby(["sex", "education"])))
