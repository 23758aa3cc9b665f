"""The final fit, by pyGAM, with terms of our own: its P-splines are not the method's basis."""

import contextlib
import io
import warnings
from typing import Any

import numpy as np
from pygam import PoissonGAM
from pygam.terms import Term
from scipy import sparse

from maples.arrays import Floats
from maples.estimation.poisson import Regression, Solution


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


def final_fit(regression: Regression, chosen: Solution) -> Solution:
    """The fit at the chosen penalty, starting from the search's coefficients."""
    columns = regression.columns
    # pyGAM 0.12 goes wrong with fewer rows than columns. Splitting each row evenly changes no likelihood.
    copies = 1 + columns.shape[1] // len(columns)
    events, exposure = (np.tile(sums, copies) / copies for sums in (regression.events, regression.exposure))
    gam = _Fit(BasisTerm(regression.penalised, chosen.penalty), fit_intercept=False, callbacks=[], tol=1e-6)
    gam.coef_ = chosen.coefficients
    with (
        warnings.catch_warnings(),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.suppress(ValueError),
    ):
        warnings.simplefilter("ignore")
        gam.fit(np.tile(columns, (copies, 1)), events, exposure=exposure)
        fitted = regression.state(gam.coef_, chosen.penalty)
        if fitted.objective <= chosen.objective + 1e-6 * (1 + chosen.objective):
            return fitted
    # pyGAM takes no shortened steps, so it can run away where rates vanish; the search's optimum stands.
    return chosen
