"""Raw rates by age, with linearised standard errors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maples.arrays import Floats, Ints
from maples.estimation.pooling import Estimate, pool
from maples.estimation.rows import Rows

_SMOOTHING_YEARS = 1
"""The standard deviation of the normal kernel that smooths exposure over age."""
_CORRECTIONS = 2


class Raw(NamedTuple):
    """Each as levels × ages."""

    events: Floats
    cases: Floats
    exposure: Floats
    rate: Estimate

    @property
    def dispersion(self) -> float:
        """How many times more the events vary under the sample design than Poisson counts would.

        It is at least their mean weight, which is what it comes to without clusters or unequal weights.
        """
        if not self.events.any():
            return 1.0
        variance = np.nansum(self.rate.variance * self.exposure**2)
        return float(max(variance / self.events.sum(), self.events.sum() / self.cases.sum()))

    @property
    def smoothed_exposure(self) -> Floats:
        """The weight of each level in the mean rate at an age. It is positive at all ages.

        A kernel alone overstates a level that grows fast, as the married do at 15, by half. So its result
        is corrected by what a further pass distorts: twicing (Tukey 1977), on the scale of ratios.
        """
        age = np.arange(self.exposure.shape[1])
        kernel = np.exp(-(((age[:, None] - age) / _SMOOTHING_YEARS) ** 2) / 2)
        kernel /= kernel.sum(axis=0)
        once = self.exposure @ kernel + 1e-9
        smoothed = once
        for _ in range(_CORRECTIONS):
            smoothed = smoothed * once / (smoothed @ kernel)
        return np.asarray(smoothed + 1e-9)


def raw_rates(rows: Rows, age: Ints, levels: int = 1) -> Raw:
    """`rows` have no covariate, or one."""
    rate = variance = rows.events / rows.exposure
    if len(rate):
        design, residuals = rows.sample(rate)
        variance = design.variance(residuals) / rows.exposure**2
    events, cases, exposure = (
        rows.by_age(sums, age, levels) for sums in (rows.events, rows.cases, rows.exposure)
    )
    return Raw(
        events, cases, exposure, Estimate(*(rows.by_age(v, age, levels, np.nan) for v in (rate, variance)))
    )


def raw_columns(imputations: Sequence[Raw], with_errors: bool) -> dict[str, Floats]:
    """The means over the imputations, each as levels × ages."""
    events, cases, exposure = np.mean([(raw.events, raw.cases, raw.exposure) for raw in imputations], axis=0)
    error = np.sqrt(pool([raw.rate for raw in imputations])[0].variance)
    return {
        "events": events,
        "cases": cases,
        "exposure": exposure,
        "raw_rate": events / np.where(exposure > 0, exposure, np.nan),
        "raw_se": error if with_errors else np.full_like(error, np.nan),
    }
