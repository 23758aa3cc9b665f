"""Women's unions and births by exact age, whether observed or simulated."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from maples.analyses.family import states
from maples.analyses.family.specification import INDICATORS
from maples.arrays import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class FamilyHistory:
    """A row for each union or child and a column for each woman. What never happens is at infinity."""

    starts: Floats
    marriages: Floats
    ends: Floats
    births: Floats
    deaths: Floats
    """The `ends` that were the partner's death. No simulated partner dies."""

    @classmethod
    def empty(cls, women: int) -> "FamilyHistory":
        starts, marriages, ends, deaths = np.full((4, states.UNIONS, women), np.inf)
        return cls(starts, marriages, ends, np.full((states.CHILDREN, women), np.inf), deaths)

    @property
    def women(self) -> int:
        return int(self.births.shape[1])

    @property
    def separations(self) -> Floats:
        return np.where(np.isfinite(self.deaths), np.inf, self.ends)

    def widowed(self, age: float) -> Flags:
        """Who has lost a partner by `age`, and has had no union since."""
        next_starts = np.vstack([self.starts[1:], np.full(self.women, np.inf)])
        return np.asarray(((self.deaths <= age) & (age < next_starts)).any(axis=0))

    def take(self, women: Any) -> "FamilyHistory":
        return FamilyHistory(*(getattr(self, field.name)[:, women] for field in fields(self)))

    def milestones(self) -> dict[str, Floats]:
        """The age at which each indicator's event happens."""
        first_marriage = self.marriages.argmin(axis=0)[None]
        married = self.marriages.min(axis=0)
        ended = np.where(
            np.isfinite(married), np.take_along_axis(self.separations, first_marriage, 0)[0], np.inf
        )
        return dict(zip(INDICATORS, (*self.births, self.starts[0], married, ended), strict=True))

    def status(self, age: Any) -> Indices:
        """The union status at `age`, which broadcasts against the women."""
        rank = sum(start <= age for start in self.starts)
        status = np.zeros(np.shape(rank), dtype=np.intp)
        for number, (marriage, end) in enumerate(zip(self.marriages, self.ends, strict=True), start=1):
            within = np.where(marriage <= age, states.MARRIED, states.COHABITING)
            status = np.where(rank == number, np.where(end <= age, states.SEPARATED, within), status)
        return status
