"""Models with many levels: the short cuts give what the written-out matrices give."""

import numpy as np
import pytest
from scipy import sparse

from benchmarks.levels import simulate
from maples import fit_profile
from maples.errors import MaplesError
from maples.estimation.covariance import sandwich
from maples.estimation.poisson import Regression
from maples.estimation.products import Products, SideBySide, by_level


@pytest.mark.parametrize("most_written_out", [0, 1000])
def test_products_act_as_their_matrix(monkeypatch, most_written_out):
    monkeypatch.setattr("maples.estimation.products._MOST_WRITTEN_OUT", most_written_out)
    rng = np.random.default_rng(0)
    age = np.sort(rng.integers(15, 22, 40))
    first, second = (Products(age, rng.random((40, n)), rng.random((22, n + 1))[age]) for n in (3, 2))
    x, z = (by_level(each.terms, each.shapes) for each in (first, second))
    weights, coefficients, by_psu = rng.random(40), rng.random(12), sparse.csr_array(rng.random((5, 40)))
    np.testing.assert_allclose(first @ coefficients, x @ coefficients)
    np.testing.assert_allclose(weights @ first, weights @ x)
    np.testing.assert_allclose(first.cross(weights, second), x.T * weights @ z)
    np.testing.assert_allclose(by_psu @ SideBySide((first, second)), by_psu @ np.hstack([x, z]))


def test_a_large_fit_solves_its_equations():
    rng = np.random.default_rng(0)
    columns = np.column_stack([np.ones(300), rng.normal(0, 0.2, (300, 119))])
    events = rng.poisson(5, 300).astype(float)
    fit = Regression(columns, np.ones(120), events, np.ones(300)).solve(2)
    inverse, spread = np.linalg.inv(fit.hessian), columns.T @ columns
    np.testing.assert_allclose((events - fit.expected) @ columns, fit.diagonal * fit.coefficients, atol=1e-5)
    np.testing.assert_allclose(fit.shrinkage, inverse.diagonal() * fit.diagonal)
    np.testing.assert_allclose(sandwich(fit.hessian, spread), inverse @ spread @ inverse, atol=1e-12)


def test_too_many_levels_are_refused_with_a_remedy():
    define = {"covariates": {"TOWN": {"column": "c0"}}}
    with pytest.raises(MaplesError, match=r"120 levels .* TOWN has 121\. Group"):
        fit_profile(simulate([121], 4000), "TR11", "women", wl=35, nmin=3, covariates=["TOWN"], define=define)
