"""The covariance of coefficients under the sample design (Binder 1983, Int. Stat. Rev. 51, 279–292)."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from maples.arrays import Floats, Indices
from maples.estimation.draws import square_root
from maples.estimation.poisson import Solution, large_root
from maples.survey.design import Design

_CELLS_AT_ONCE = 10_000_000

Sample = tuple[Design, sparse.csr_array]
"""A survey's design, and its PSUs × the regression's rows: events less those that the fit expects."""


def sandwich(information: Floats, score_covariance: Floats) -> Floats:
    """H⁻¹MH⁻¹', for the information H and the covariance M of the score between PSUs.

    It is formed as a matrix times its own transpose. Where decades of ages have no event and the penalty is
    near 0, H is close to singular. The rounding errors of the plain product are then larger than the
    variance of the rates that are well known, and leave a matrix that is no covariance.
    """
    if not np.isfinite(score_covariance).all():
        return np.full(information.shape, np.nan)
    root = large_root(score_covariance)
    half = np.linalg.solve(information, (square_root(score_covariance) if root is None else root).T)
    return np.asarray(half @ half.T)


def design_covariance(fit: Solution, samples: Iterable[Sample], dispersion: float = 1) -> Floats:
    """H⁻¹(M + S)H⁻¹ of a fit to one or more independent samples.

    Adding the penalty S allows for the bias of smoothing (Marra and Wood 2012, Scand. J. Stat. 39, 53–74).
    Where the penalty was chosen for counts with a `dispersion` times the Poisson variance, S counts as often.
    """
    spread = np.diag(dispersion * fit.diagonal)
    for design, residuals in samples:
        spread += design.covariance(residuals, fit.regression.columns)
    return sandwich(fit.hessian, spread)


def covariance_of_fits(
    fits: Sequence[Solution], samples: Sequence[Sample], dispersions: Sequence[float]
) -> Floats:
    """As `design_covariance`, of the coefficients of several fits to one survey, one after the other."""
    design = samples[0][0]
    residuals = sparse.hstack([residuals for _, residuals in samples], format="csr")
    spread = design.covariance(residuals, block_diag(*(fit.regression.columns for fit in fits)))
    penalties = [dispersion * fit.diagonal for fit, dispersion in zip(fits, dispersions, strict=True)]
    return sandwich(block_diag(*(fit.hessian for fit in fits)), spread + np.diag(np.concatenate(penalties)))


def covariance_in_blocks(design: Design, totals: Callable[[Indices], Floats], count: int) -> Floats:
    """The covariance of `count` totals. `totals` gives PSUs × the ones that it is asked for.

    Where each of a million persons is a PSU, only two blocks of them fit in memory at a time.
    """
    blocks = np.array_split(np.arange(count), 2 + 2 * count * design.psus // _CELLS_AT_ONCE)
    covariance = np.zeros((count, count))
    for wanted in map(np.concatenate, combinations(blocks, 2)):
        covariance[np.ix_(wanted, wanted)] = design.covariance(totals(wanted))
    return covariance
