"""One country's life tables."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from maples.analyses.life_tables.basis import TransitionBasis
from maples.multistate.indicators import SHARES
from maples.multistate.rates import CohortRates
from maples.multistate.states import FIRST_UNION

ANY_UNION = "In this survey, marriage means marriage or cohabitation, whichever came first."
UNION_FROM_BIRTH = "First unions have one rate for all who never had one, whether or not they have left home."


@dataclass(frozen=True, eq=False)
class LifeTables:
    table: pd.DataFrame
    """The columns of `life_table.COLUMNS`."""
    cohorts: tuple[CohortRates, ...]
    """The rates behind each sex and level of education."""
    basis: tuple[TransitionBasis, ...]
    synthetic: bool
    marriage_is_any_union: bool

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
