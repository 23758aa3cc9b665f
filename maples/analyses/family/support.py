"""How much of the family model a survey's dates support."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from maples.analyses.family import states
from maples.analyses.family.specification import Hazard
from maples.arrays import Flags
from maples.survey.layout import BIRTHS
from maples.survey.population import births_obstacle
from maples.survey.survey import Sample, Survey

STARTS, ENDS = ("partn", "partn2", "partn3"), ("diss", "diss2", "diss3")
_UNION_CHAIN = ("partn", "diss", "partn2", "diss2", "partn3", "diss3")


@dataclass(frozen=True)
class SupportedDates:
    dates: frozenset[str]
    """Those that can be used: each chain as far as it has no gap."""
    selected_by: tuple[str, ...] = ()
    """The events without which a woman was not interviewed. She stands for all only from these on."""

    @classmethod
    def of(cls, collected: Collection[str]) -> "SupportedDates":
        chains = (BIRTHS, _UNION_CHAIN, ("marr", "marr2", "marr3"))
        return cls(frozenset(date for chain in chains for date in takewhile(collected.__contains__, chain)))

    @classmethod
    def of_survey(cls, survey: Survey) -> "SupportedDates":
        unranked = BIRTHS if births_obstacle(survey, "women") else ()
        dates = cls.of(survey.collected["women"].difference(unranked)).dates
        sample, selected_by = survey.sample.get("women", Sample()), []
        if sample.ever_married and not sample.has_factor:
            selected_by.append("marr" if "marr" in dates else "partn")
        if sample.parents:
            selected_by.append("ch1")
        # Without the date that admitted a woman, no part of her life is known to be free of the selection.
        return cls(dates if dates.issuperset(selected_by) else frozenset(), tuple(selected_by))

    def count(self, chain: Collection[str]) -> int:
        return len(self.dates.intersection(chain))

    @property
    def unions(self) -> int:
        """Without dates of unions, a first marriage stands for the first one."""
        return self.count(STARTS) or self.count(["marr"])

    def open_states(self, hazard: Hazard) -> Flags:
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
        starts_at_birth = at_risk[states.AT_BIRTH]
        return np.asarray(at_risk & seen[hazard.event] & ~(starts_at_birth & bool(self.selected_by)))

    @property
    def indicators(self) -> list[str]:
        needs = {f"birth{order}": {date} for order, date in enumerate(BIRTHS, start=1)}
        needs |= {"union": {"partn"}, "marriage": {"marr"}, "marriage_dissolved": {"marr", "diss"}}
        return [name for name, dates in needs.items() if dates <= self.dates]
