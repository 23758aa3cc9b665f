"""Bands and tests from the estimates of one imputation, or of several by Rubin's rules.

With one imputation, or none of the months missing, the formulas are those of the sample design alone.
"""

from collections.abc import Sequence
from math import inf, nan
from typing import NamedTuple

import numpy as np
from scipy import special

from maples.arrays import Floats
from maples.estimation.inference import adjusted_pvalue, is_invertible, limits

_NO_WIDTH = 1e-4
"""As a share of the lower limit. Sampling error this small would take a billion events."""


class Estimate(NamedTuple):
    value: Floats
    variance: Floats


class Contrasts(NamedTuple):
    """Estimates that are all zero under a hypothesis."""

    values: Floats
    covariance: Floats


class DevianceDrop(NamedTuple):
    """What some columns add to a fit."""

    drop: float
    added_edf: float


class Band(NamedTuple):
    value: Floats
    lower: Floats
    upper: Floats


def pool(imputations: Sequence[Estimate]) -> tuple[Estimate, Floats]:
    """The pooled estimate, and the part of its variance that is owed to the missing months."""
    values, count = np.array([each.value for each in imputations]), len(imputations)
    between = (1 + 1 / count) * values.var(axis=0, ddof=1) if count > 1 else np.zeros(values.shape[1:])
    within = np.maximum(np.mean([each.variance for each in imputations], axis=0), 0)
    return Estimate(values.mean(axis=0), within + between), between


def band(imputations: Sequence[Estimate], freedom: int) -> Band:
    """exp(estimate ± t·se) at 95%. `freedom` is the design's; with none, there is no band.

    Limits that coincide would claim certainty, and are left out.
    """
    (value, variance), between = pool(imputations)
    with np.errstate(all="ignore"):
        degrees: Floats | int = freedom
        if freedom and between.any():
            # Barnard and Rubin (1999), in the form that gives `freedom` itself when nothing is missing.
            missing = np.nan_to_num(between / variance)
            degrees = 1 / (missing**2 / (len(imputations) - 1) + 1 / (freedom * (1 - missing)))
        lower, upper = np.exp(limits(value, variance, degrees))
        # The variance is 0 where there is nothing to compare, and both limits are 0 where a rate underflows.
        has_width = upper > lower * (1 + _NO_WIDTH)
        lower, upper = np.where(has_width, lower, nan), np.where(has_width & np.isfinite(upper), upper, nan)
        return Band(np.exp(value), lower, upper)


def pooled_pvalue(imputations: Sequence[Contrasts], freedom: int) -> float:
    """The adjusted Wald test, with the pooling of Li, Raghunathan and Rubin (1991). NaN if there is none."""
    values, count = np.array([each.values for each in imputations]), len(imputations)
    size, within = values.shape[1], np.mean([each.covariance for each in imputations], axis=0)
    if not size or not is_invertible(within):
        return nan
    precision, mean = np.linalg.inv(within), values.mean(axis=0)
    between = ((values - mean) @ precision * (values - mean)).sum() / max(count - 1, 1)
    increase = (1 + 1 / count) * between / size  # of the variance, on average over the values
    wald = mean @ precision @ mean / (1 + increase)
    return adjusted_pvalue(wald, size, freedom, _imputation_freedom(increase, size, count))


def _imputation_freedom(increase: float, size: int, count: int) -> float:
    """The second degrees of freedom of the pooled test, were the sample infinite."""
    if increase <= 1e-12:
        return inf
    t = size * (count - 1)
    if t > 4:
        return 4 + (t - 4) * (1 + (1 - 2 / t) / increase) ** 2
    return t * (1 + 1 / size) * (1 + 1 / increase) ** 2 / 2


def deviance_pvalue(imputations: Sequence[DevianceDrop]) -> float:
    """The original program's test, on the mean over the imputations. It ignores the design."""
    drop, added = np.mean(imputations, axis=0)
    return float(special.chdtrc(added, max(drop, 0))) if added > 0 else nan
