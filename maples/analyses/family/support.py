"""How much of the family model a survey's dates support."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from maples.analyses.family import states
from maples.analyses.family.specification import Hazard
from maples.survey.layout import BIRTHS

STARTS, ENDS = ("partn", "partn2", "partn3"), ("diss", "diss2", "diss3")
_UNION_CHAIN = ("partn", "diss", "partn2", "diss2", "partn3", "diss3")


@dataclass(frozen=True)
class SupportedDates:
    dates: frozenset[str]
    """Those that can be used: each chain as far as it has no gap."""

    @classmethod
    def of(cls, collected: Collection[str]) -> "SupportedDates":
        chains = (BIRTHS, _UNION_CHAIN, ("marr", "marr2", "marr3"))
        return cls(frozenset(date for chain in chains for date in takewhile(collected.__contains__, chain)))

    def count(self, chain: Collection[str]) -> int:
        return len(self.dates.intersection(chain))

    @property
    def unions(self) -> int:
        """Without dates of unions, a first marriage stands for the first one."""
        return self.count(STARTS) or self.count(["marr"])

    def open_states(self, hazard: Hazard) -> NDArray[np.bool_]:
        """The states in which a woman is at risk, and in which the survey would have seen the event."""
        traits = {
            "parity": states.PARITY,
            "rank": states.RANK,
            "status": np.array(states.STATUSES)[states.STATUS],
        }
        at_risk = np.logical_and.reduce([np.isin(traits[name], of) for name, of in hazard.at_risk.items()])
        seen = {
            "conception": (self.count(BIRTHS) > states.PARITY) & (states.PREGNANT == 0),
            "cohabitation": self.count(STARTS) > states.RANK,
            "marriage": ("marr" in self.dates) & (self.unions >= states.RANK + ~states.IN_UNION),
            "separation": self.count(ENDS) >= states.RANK,
        }
        for status, date in ((states.COHABITING, "partn"), (states.MARRIED, "marr")):
            at_risk &= (status != states.STATUS) | (date in self.dates)
        return np.asarray(at_risk & seen[hazard.event])

    @property
    def indicators(self) -> list[str]:
        needs = {f"birth{order}": {date} for order, date in enumerate(BIRTHS, start=1)}
        needs |= {"union": {"partn"}, "marriage": {"marr"}, "marriage_dissolved": {"marr", "diss"}}
        return [name for name, dates in needs.items() if dates <= self.dates]

    @property
    def notes(self) -> list[str]:
        if "partn" not in self.dates and "marr" in self.dates:
            return [
                "The survey has no dates of unions, so a woman counts as in a union from her marriage on."
            ]
        if "partn" in self.dates and "marr" not in self.dates:
            return ["The survey has no dates of marriages, so every union counts as a cohabitation."]
        if "diss" in self.dates and "partn2" not in self.dates:
            return ["The survey has no later unions, so marriages after the first union are not simulated."]
        if "partn2" in self.dates and "marr" in self.dates and "marr2" not in self.dates:
            return [
                "The survey has no second marriages, so later unions count as cohabitations after a first."
            ]
        return []
