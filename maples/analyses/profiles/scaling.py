"""The smooth model's rates by level: the baseline × relative risks whose mean is 1 at each age.

They share every bump of the baseline, so their bands must share its error too.
"""

import numpy as np
from scipy import sparse

from maples.analyses.profiles.model import Model
from maples.analyses.profiles.smooth import SmoothModel
from maples.arrays import Ints
from maples.estimation.covariance import Sample, covariance_of_fits
from maples.estimation.linearised import LogCurves


def times_baseline(risks: LogCurves, model: SmoothModel, baseline: Model, age: Ints) -> LogCurves:
    """`risks` are those of the one covariate of `model`, at `age`."""
    covariance = covariance_of_fits(
        [baseline.solution, model.solution],
        [_given_levels(risks, model, baseline, age), model.sample],
        [1, model.dispersion],
    )
    curve = baseline.common(age)
    shared = curve.gradient.repeat(len(risks.value), axis=0)
    return LogCurves(curve.value + risks.value, np.dstack([shared, risks.gradient]), covariance)


def _given_levels(risks: LogCurves, model: SmoothModel, baseline: Model, age: Ints) -> Sample:
    """The baseline's residuals, less what the levels explain.

    A sample with many married women has a high baseline, but their risk relative to it is as much lower. So
    the chance mix of levels is no error of a level's rate.
    """
    rows, (design, residuals) = model.rows, baseline.sample
    baseline_row = np.searchsorted(baseline.rows.age, rows.age)
    risk = np.exp(risks.value[rows.level[:, 0], np.clip(rows.age - age[0], 0, len(age) - 1)])
    explained = rows.expected_by_psu(baseline.solution.rates[baseline_row] * (risk - 1))
    summing = sparse.eye_array(len(baseline.rows.age), format="csr")[baseline_row]
    return design, residuals - explained @ summing
