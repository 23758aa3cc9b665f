"""Several penalties by REML, in Fellner–Schall steps (Wood and Fasiolo 2017, Biometrics 73, 1071–1081)."""

from dataclasses import replace

import numpy as np

from maples.arrays import Floats, Ints
from maples.estimation.poisson import Regression, Solution

FREE = -1
"""The block of a column that has no penalty."""
_MOST_STEPS = 200
_SETTLED = 0.005
"""A change in each block's effective degrees of freedom that is not worth another step."""


def fit_with(
    regression: Regression, blocks: Ints, penalties: Floats, start: Floats | None = None
) -> Solution:
    """`blocks` tells for each column which of `penalties` falls on its squared coefficient."""
    return replace(regression, penalised=np.where(blocks == FREE, 0, penalties[blocks])).solve(1, start)


def choose_penalties(
    regression: Regression, blocks: Ints, first: Floats, bounds: tuple[Floats, Floats], dispersion: float = 1
) -> Solution | None:
    """The fit at the best penalties within `bounds`, or None if they do not settle.

    The search starts from `first`. The counts vary `dispersion` times as much as Poisson counts do.
    """

    def by_block(values: Floats) -> Floats:
        return np.bincount(blocks[blocks != FREE], values[blocks != FREE], len(first)).astype(float)

    penalties, start, edf_before = first, None, np.full(len(first), np.inf)
    for _ in range(_MOST_STEPS):
        fit = fit_with(regression, blocks, penalties, start)
        if not np.isfinite(fit.objective):
            break
        edf = by_block(1 - fit.shrinkage)
        if np.abs(edf - edf_before).max() < _SETTLED:
            return fit
        # A penalty is the precision of its coefficients: their degrees of freedom ÷ their sum of squares.
        penalties = np.clip(dispersion * edf / np.maximum(by_block(fit.coefficients**2), 1e-100), *bounds)
        start, edf_before = fit.coefficients, edf
    return None
