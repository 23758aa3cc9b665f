"""Limits and tests from an estimate and its design-based variance.

`freedom` is the design's degrees of freedom, PSUs − strata. Where it is too small, the result is NaN.
"""

from math import inf, nan
from typing import Any

import numpy as np
from scipy import special

from maples.arrays import Floats


def limits(value: Any, variance: Any, freedom: Any) -> tuple[Any, Any]:
    """value ± t·se at 95%, for numbers or arrays."""
    margin = special.stdtrit(freedom, 0.975) * np.sqrt(np.maximum(variance, 0))
    return value - margin, value + margin


def is_invertible(covariance: Floats) -> bool:
    finite = bool(np.isfinite(covariance).all())
    return finite and np.linalg.matrix_rank(covariance, hermitian=True) == len(covariance)


def wald_pvalue(values: Floats, covariance: Floats, freedom: int) -> float:
    """Of all `values` being zero."""
    if not is_invertible(covariance):
        return nan
    return adjusted_pvalue(float(values @ np.linalg.solve(covariance, values)), len(values), freedom)


def adjusted_pvalue(wald: float, size: int, freedom: int, imputation_freedom: float = inf) -> float:
    """Of the Wald statistic W of q = `size` values: W(d − q + 1)/(dq) against F(q, d − q + 1).

    Korn and Graubard (1990), Am. Stat. 44, 270–276. Imputations lower the second degrees of freedom further.
    """
    left = freedom - size + 1
    if left < 1:
        return nan
    statistic = np.maximum(wald, 0) * left / (freedom * size)
    return float(special.fdtrc(size, 1 / (1 / left + 1 / imputation_freedom), statistic))
