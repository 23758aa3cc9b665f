"""The final fit of the published method, by pyGAM. The term is ours: its P-splines are not mgcv's basis."""

import contextlib
import io
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from pygam import PoissonGAM
from pygam.terms import Term
from scipy import sparse

from maples.arrays import Floats
from maples.estimation.poisson import Solution

_SAME_OBJECTIVE = 1e-6
_RUN_AWAY = 5e-5
"""A change in a log rate. Where rates vanish, pyGAM can drift far at no cost in deviance."""


class BasisTerm(Term):
    """Columns that are already built, here the thin-plate spline and the level effects, and their penalty."""

    def __init__(self, penalised: Floats, lam: float) -> None:
        self._name, self._penalised, self.edge_knots_ = "basis_term", penalised, [0, 1]
        super().__init__(feature=0, lam=lam, penalties=None)

    @property
    def n_coefs(self) -> int:
        return len(self._penalised)

    def compile(self, X: Floats, verbose: bool = False) -> "BasisTerm":
        return self

    def build_columns(self, X: Floats, verbose: bool = False) -> Any:
        return sparse.csc_array(X)

    def build_penalties(self, verbose: bool = False) -> Any:
        return sparse.diags_array(self.lam[0] * self._penalised)


class _Fit(PoissonGAM):
    def _estimate_model_statistics(self, *_: Any, **__: Any) -> None:
        """pyGAM's own statistics assume independent counts, and take longer than the fit."""


def fit_by_pygam(start: Solution) -> Solution:
    """pyGAM's fit at the penalty that the search chose, from the search's own fit `start`.

    pyGAM takes no shortened steps, so it can run away where rates vanish. Then `start` serves.
    """
    coefficients = _coefficients(start)
    if coefficients is None or not np.isfinite(coefficients).all():
        return start
    fit = start.regression.state(coefficients, start.penalty)
    is_better = start.objective - fit.objective > _SAME_OBJECTIVE * (1 + start.objective)
    stayed = np.abs(start.regression.columns @ (coefficients - start.coefficients)).max() < _RUN_AWAY
    return replace(fit, fitted_by="pygam") if is_better or stayed else start


def _coefficients(start: Solution) -> Floats | None:
    """None if pyGAM gives up."""
    regression, columns = start.regression, start.regression.columns
    # pyGAM 0.12 goes wrong with fewer rows than columns. Splitting each row evenly changes no likelihood.
    copies = 1 + columns.shape[1] // len(columns)
    events, exposure = (np.tile(sums, copies) / copies for sums in (regression.events, regression.exposure))
    gam = _Fit(BasisTerm(regression.penalised, start.penalty), fit_intercept=False, callbacks=[], tol=1e-6)
    gam.coef_ = start.coefficients.copy()
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        try:
            gam.fit(np.tile(columns, (copies, 1)), events, exposure=exposure)
        except ValueError:
            return None
    return np.asarray(gam.coef_)
