"""A second opinion from pyGAM, on terms of our own: its P-splines are not the method's basis.

It starts from our optimum at our penalty, and changes no result. Only the workflow asks it, since importing
it takes longer than a single profile does.
"""

import contextlib
import io
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from pygam import PoissonGAM
from pygam.terms import Term
from scipy import sparse

from maples.analyses.profiles.record import FitRecord
from maples.arrays import Floats
from maples.estimation.poisson import Solution
from maples.notes.note import Note

_SAME_OBJECTIVE = 1e-6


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


def confirm(solutions: Sequence[Solution], fit: FitRecord) -> None:
    """Record how many models pyGAM leaves as they are, with a note if it improves on one."""
    gains = np.array([(ours.objective - refit(ours)) / (1 + ours.objective) for ours in solutions])
    fit["pygam"] = {"models": len(gains), "confirmed": int((np.abs(gains) <= _SAME_OBJECTIVE).sum())}
    # A loss is no fault of ours: pyGAM takes no shortened steps, so it can run away where rates vanish.
    if (gains > _SAME_OBJECTIVE).any():
        fit["notes"].append(Note("profiles.not_the_optimum"))


def refit(start: Solution) -> float:
    """The penalised deviance at which pyGAM ends, or NaN if it gives up."""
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
            return np.nan
        return regression.state(gam.coef_, start.penalty).objective
