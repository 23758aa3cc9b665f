"""Would further columns improve a fit? A design-based score test, which needs no second fit.

Rao, Scott and Skinner (1998), Statistica Sinica 8, 1059–1070.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maples.arrays import Floats
from maples.estimation.covariance import Sample
from maples.estimation.poisson import Solution
from maples.estimation.pooling import Contrasts

_LEAST_INFORMATION = 1
"""For columns of about unit size: what one event tells."""


class Scores(NamedTuple):
    values: Floats
    covariance: Floats
    information: Floats
    """What the data would tell of each column's coefficient, were the counts Poisson."""


def scores_of(columns: Floats, fit: Solution, sample: Sample) -> Scores:
    """The scores of `columns`, which are of about unit size and not in the fit."""
    design, residuals = sample
    own = fit.regression.columns
    # The fit has already taken up the part of each column that its own columns explain.
    explained = np.linalg.solve(fit.hessian, (columns.T * fit.expected @ own).T)
    left = columns - own @ explained
    smoothing_bias = explained.T * fit.diagonal @ explained
    return Scores(
        values=(fit.regression.events - fit.expected) @ columns,
        covariance=design.covariance(residuals, left) + smoothing_bias,
        information=left.T * fit.expected @ left + smoothing_bias,
    )


def informative(imputations: Sequence[Scores]) -> list[Contrasts]:
    """The scores in those directions of which the data tell something, the same in each imputation."""
    sizes, directions = np.linalg.eigh(np.mean([each.information for each in imputations], axis=0))
    kept = directions[:, sizes >= _LEAST_INFORMATION]
    return [Contrasts(each.values @ kept, kept.T @ each.covariance @ kept) for each in imputations]
