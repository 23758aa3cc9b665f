"""Bands and tests from the estimates of one imputation, or of several by Rubin's rules.

With one imputation, or none of the months missing, the formulas are those of the sample design alone.
"""

from collections.abc import Sequence
from math import inf, nan
from typing import NamedTuple

import numpy as np
from scipy import special

from maples.arrays import Floats


class Estimate(NamedTuple):
    value: Floats
    variance: Floats


class Evidence(NamedTuple):
    """That a covariate matters."""

    effects: Floats
    covariance: Floats
    deviance_drop: float
    added_edf: float


class Band(NamedTuple):
    value: Floats
    lower: Floats
    upper: Floats


def pool(draws: Sequence[Estimate]) -> tuple[Estimate, Floats]:
    """The pooled estimate, and the part of its variance that is owed to the missing months."""
    values, count = np.array([draw.value for draw in draws]), len(draws)
    between = (1 + 1 / count) * values.var(axis=0, ddof=1) if count > 1 else np.zeros(values.shape[1:])
    within = np.maximum(np.mean([draw.variance for draw in draws], axis=0), 0)
    return Estimate(values.mean(axis=0), within + between), between


def band(draws: Sequence[Estimate], freedom: int) -> Band:
    """exp(estimate ± t·se) at 95%. `freedom` is the design's; with none, there is no band."""
    (value, variance), between = pool(draws)
    with np.errstate(all="ignore"):
        # Barnard and Rubin (1999), in the form that gives `freedom` itself when nothing is missing.
        share = np.nan_to_num(between / variance)
        degrees = 1 / (share**2 / max(len(draws) - 1, 1) + 1 / (freedom * (1 - share)))
        margin = special.stdtrit(degrees, 0.975) * np.sqrt(variance) if freedom else nan
        centre, lower, upper = np.exp(value), np.exp(value - margin), np.exp(value + margin)
    return Band(centre, *(np.where(np.isfinite(upper), limit, nan) for limit in (lower, upper)))


def wald_pvalue(draws: Sequence[Evidence], freedom: int) -> float:
    """The adjusted Wald test, with the pooling of Li, Raghunathan and Rubin (1991). NaN if there is none."""
    effects, count = np.array([draw.effects for draw in draws]), len(draws)
    q, covariance = effects.shape[1], np.mean([draw.covariance for draw in draws], axis=0)
    if freedom < q or np.linalg.matrix_rank(covariance, hermitian=True) < q:
        return nan
    precision, mean = np.linalg.inv(covariance), effects.mean(axis=0)
    spread = ((effects - mean) @ precision * (effects - mean)).sum()
    increase = (1 + 1 / count) * spread / (q * max(count - 1, 1))
    imputed, t = inf, q * (count - 1)
    if increase > 1e-12:
        few = t * (1 + 1 / q) * (1 + 1 / increase) ** 2 / 2
        imputed = 4 + (t - 4) * (1 + (1 - 2 / t) / increase) ** 2 if t > 4 else few
    statistic = mean @ precision @ mean / (1 + increase) * (freedom - q + 1) / (freedom * q)
    return float(special.fdtrc(q, 1 / (1 / (freedom - q + 1) + 1 / imputed), max(statistic, 0)))


def deviance_pvalue(draws: Sequence[Evidence]) -> float:
    """The original program's test, on the mean over the imputations."""
    drop, added = np.mean([(draw.deviance_drop, draw.added_edf) for draw in draws], axis=0)
    return float(special.chdtrc(added, max(drop, 0))) if added > 0 else nan
