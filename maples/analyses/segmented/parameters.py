"""A fitted stratum, and the names of its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maples.analyses.segmented.glm import independent
from maples.analyses.segmented.model import HORIZON, BrokenLine
from maples.analyses.segmented.risk_sets import BirthStratum
from maples.analyses.segmented.terms import TermCoefficient
from maples.arrays import Floats


@dataclass(frozen=True)
class Intercept:
    stratum: str


@dataclass(frozen=True)
class Slope:
    stratum: str
    index: int
    """0 for the first slope b, and j for the change d_j at joinpoint j."""
    per_cohort: bool
    """Whether this is its change from one cohort to the next."""


@dataclass(frozen=True)
class Joinpoint:
    stratum: str
    score: int
    index: int


@dataclass(frozen=True)
class CovariateEffect:
    stratum: str
    """Or `both`."""
    coefficient: TermCoefficient


IntervalParameter = Intercept | Slope | Joinpoint | CovariateEffect


class Linearised(NamedTuple):
    value: float
    column: Floats
    """The derivative of the linear predictor by the parameter."""


@dataclass(frozen=True, eq=False)
class FittedStratum:
    stratum: BirthStratum
    fit: BrokenLine
    """In a model without the `shared` columns, which are in its offset."""
    shared: Mapping[IntervalParameter, Linearised]
    """The parameters that the other stratum has too."""

    def parameters(self) -> dict[IntervalParameter, Linearised]:
        return self._coefficients() | self._joinpoints() | dict(self.shared)

    def _coefficients(self) -> dict[IntervalParameter, Linearised]:
        name, model, fit = self.stratum.name, self.stratum.model, self.fit
        count, width = fit.joinpoints.shape[1], model.trend.shape[1]
        slopes = [Slope(name, index, bool(power)) for index in range(count + 1) for power in range(width)]
        effects = [CovariateEffect(name, coefficient) for coefficient in self.stratum.effects]
        by_column: list[IntervalParameter] = [Intercept(name), *slopes[:width], *effects, *slopes[width:]]
        # A change of slope that one cohort alone has can have no trend.
        kept = np.flatnonzero(independent(fit.columns))
        values, _ = model.data.fit(fit.columns[:, kept], model.offset, fit.point)
        return {by_column[i]: Linearised(v, fit.columns[:, i]) for i, v in zip(kept, values, strict=True)}

    def _joinpoints(self) -> dict[IntervalParameter, Linearised]:
        """In years."""
        stratum, months = self.stratum, self.fit.joinpoints
        columns = stratum.model.muggeo_columns(self.fit).T
        return {
            Joinpoint(stratum.name, stratum.scores[cohort], index): Linearised(
                months[cohort, index] / 12, column * 12
            )
            for (cohort, index), column in zip(np.argwhere(months < HORIZON), columns, strict=True)
        }
