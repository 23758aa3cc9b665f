"""Ratios of weighted totals: their limits, and whether one lies beyond sampling error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from maples.arrays import Flags, Floats, Indices
from maples.episodes.spells import sums_by_psu
from maples.estimation.inference import limits
from maples.estimation.linearised import LogCurves
from maples.options import SEXES
from maples.survey.design import Design
from maples.survey.survey import Survey

CHANCE_OF_A_FLAG = {"birth_ratio": 0.015, "whipple": 0.004, "pf_ratio": 0.001, "imputed": 0.001}
"""For one sex of a survey without faults, over all the tests of an indicator. Both sexes stay under 5%."""

Entries = tuple[Indices, NDArray[np.integer], Floats | float]
"""Persons, the total that each adds to, and the unweighted amounts."""


@dataclass(frozen=True, eq=False)
class OneSex:
    """The respondents of one sex."""

    people: Indices
    """Their places in the survey. Everywhere else they are numbered by their place here."""
    weight: Floats
    psu: Indices
    design: Design

    @classmethod
    def of(cls, survey: Survey, sex: str) -> "OneSex":
        people = np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES[sex])
        weight, psu = (survey.persons[name].to_numpy()[people] for name in ("weight", "psu"))
        return cls(people, weight, psu, survey.design)

    def totals(self, entries: Sequence[Entries], size: int) -> tuple[Floats, Floats]:
        """So many weighted totals, and their covariance under the sample design."""
        parts = (
            sums_by_psu(self.design, self.psu[person], total, amount * self.weight[person], size)
            for person, total, amount in entries
        )
        by_psu = sum(parts, start=next(parts))
        return np.asarray(by_psu.sum(axis=0)), self.design.covariance(by_psu)


@dataclass(frozen=True, eq=False)
class Ratios:
    value: Floats
    log_variance: Floats
    """That of its logarithm; NaN for a ratio of 0."""
    freedom: int

    @classmethod
    def of_sums(
        cls, above: Floats, below: Floats, totals: Floats, covariance: Floats, freedom: int
    ) -> "Ratios":
        """Each row of `above` and of `below` weights the totals, to give a numerator and a denominator."""
        top, bottom = above @ totals, below @ totals
        positive = np.where(top > 0, top, np.nan)
        gradient = above / positive[:, None] - below / bottom[:, None]
        logs = LogCurves(np.log(positive / bottom)[None], gradient[None], covariance).estimate
        return cls(top / bottom, np.maximum(logs.variance[0], 0), freedom)

    @property
    def limits(self) -> tuple[Floats, Floats]:
        lower, upper = limits(0, self.log_variance, self.freedom)
        return self.value * np.exp(lower), self.value * np.exp(upper)

    def above(self, bound: float, chance: float) -> Flags:
        """Which are too far above the bound for sampling error. `chance` is that of each one-sided test."""
        return np.asarray(self.value > bound * self._margin(chance))

    def below(self, bound: float, chance: float) -> Flags:
        return np.asarray(self.value < bound / self._margin(chance))

    def _margin(self, chance: float) -> Floats:
        with np.errstate(over="ignore"):  # with two or three PSUs, t is in the hundreds
            return np.exp(special.stdtrit(self.freedom, 1 - chance) * np.sqrt(self.log_variance))
