"""A fitted family model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypedDict

import pandas as pd
from threadpoolctl import threadpool_limits

from maples.analyses.family.bands import share_errors
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.regression import HazardFacts
from maples.analyses.family.shares import FamilyShares, simulated_shares
from maples.analyses.family.specification import BASELINE, multipliers
from maples.analyses.family.tables import SimulatedScenario, indicator_table
from maples.options import DEFAULT_SEED
from maples.schema import validate


class FamilyFacts(TypedDict):
    """fit.json"""

    status: str
    synthetic: bool
    model: str
    women: int
    left_out: int
    cohorts: list[int]
    twin_share: float
    pooled_with: list[str]
    hazards: dict[str, HazardFacts]
    notes: list[str]
    survey_sha256: str | None
    versions: Mapping[str, str]


@dataclass(frozen=True, eq=False, repr=False)
class FamilyModel:
    hazards: pd.DataFrame
    """hazards.csv"""
    fit: FamilyFacts
    rates: FamilyRates
    observed: FamilyShares

    def simulate(
        self,
        women: int = 100_000,
        scenarios: Mapping[str, Mapping[str, float]] | None = None,
        seed: int = DEFAULT_SEED,
        draws: int = 40,
    ) -> pd.DataFrame:
        """The table of indicators.csv, from `women` lives for each cohort and scenario.

        Its 95% bands come from `draws` draws of the coefficients, and are empty with 0.
        """
        validate({"women": women, "draws": draws}, "life_courses")
        named = {BASELINE: {}, **(scenarios or {})}
        factors = {name: multipliers(scenario, name) for name, scenario in named.items()}
        with threadpool_limits(1):  # one thread gives the same sums on any number of cores
            simulated = {
                name: SimulatedScenario(
                    simulated_shares(self.rates, women, seed, each),
                    share_errors(self.rates, women, seed, each, int(draws)),
                )
                for name, each in factors.items()
            }
        return indicator_table(simulated, self.observed, self.fit["synthetic"])

    def __repr__(self) -> str:
        fitted = sum(about["status"] == "ok" for about in self.fit["hazards"].values())
        source = " of synthetic data" if self.fit["synthetic"] else ""
        lines = [f"Family model{source}: {fitted} hazards from {self.fit['women']:,} women"]
        return "\n".join([*lines, *(f"  Note: {note}" for note in self.fit["notes"])])
