"""The core against closed forms and direct optimisation."""

import numpy as np
import pytest
from scipy import optimize, sparse, stats

from maples.estimation import covariance as covariance_module
from maples.estimation.covariance import covariance_in_blocks, covariance_of_fits, design_covariance
from maples.estimation.draws import draw_coefficients, generator
from maples.estimation.inference import limits, wald_pvalue
from maples.estimation.linearised import LogCurves, pooled
from maples.estimation.poisson import Regression
from maples.estimation.pooling import pool, pooled_pvalue
from maples.estimation.reml import FREE, choose_penalties, fit_with
from maples.estimation.score_test import informative, scores_of
from maples.survey.design import Design

PSUS = 40
DESIGN = Design(np.zeros(PSUS, dtype=int))


@pytest.fixture
def two_groups():
    """PSUs × two groups: events and exposure."""
    rng = np.random.default_rng(1)
    exposure = rng.uniform(20, 60, (PSUS, 2))
    return rng.poisson(exposure * [0.1, 0.13] * rng.gamma(5, 0.2, (PSUS, 1))).astype(float), exposure


def fit_and_sample(columns, events, exposure):
    fit = Regression(columns, np.zeros(columns.shape[1]), events.sum(axis=0), exposure.sum(axis=0)).solve(0)
    return fit, (DESIGN, sparse.csr_array(events - exposure * fit.rates))


def test_a_rate_ratio_and_its_linearised_variance(two_groups):
    events, exposure = two_groups
    fit, sample = fit_and_sample(np.array([[1.0, 0], [1, 1]]), events, exposure)
    rates = events.sum(axis=0) / exposure.sum(axis=0)
    influence = (events - rates * exposure) / events.sum(axis=0) @ [-1, 1]
    assert fit.coefficients[1] == pytest.approx(np.log(rates[1] / rates[0]))
    assert design_covariance(fit, [sample])[1, 1] == pytest.approx(PSUS * influence.var(ddof=1))


def test_two_fits_to_one_survey_covary_as_one_fit_of_both_does(two_groups):
    events, exposure = two_groups
    fits, samples = zip(
        *(fit_and_sample(np.ones((1, 1)), events[:, [at]], exposure[:, [at]]) for at in (0, 1)), strict=True
    )
    both, sample = fit_and_sample(np.eye(2), events, exposure)
    np.testing.assert_allclose(
        covariance_of_fits(fits, samples, [1, 1]), design_covariance(both, [sample]), rtol=1e-5
    )


def test_the_score_test_of_two_rates_is_a_t_test_on_the_psus(two_groups):
    events, exposure = two_groups
    fit, sample = fit_and_sample(np.ones((2, 1)), events, exposure)
    column = np.array([[0.0], [1]])
    by_psu = (events - exposure * fit.rates) @ (column[:, 0] - exposure[:, 1].sum() / exposure.sum())
    # The second column is the constant again, and so tells nothing.
    scores = scores_of(np.hstack([column, np.ones((2, 1))]), fit, sample)
    assert pooled_pvalue(informative([scores]), PSUS - 1) == pytest.approx(
        stats.ttest_1samp(by_psu, 0).pvalue
    )


def test_blocks_give_the_whole_covariance(monkeypatch):
    monkeypatch.setattr(covariance_module, "_CELLS_AT_ONCE", 200)
    totals = np.random.default_rng(2).normal(size=(PSUS, 9))
    found = covariance_in_blocks(DESIGN, lambda wanted: totals[:, wanted], 9)
    np.testing.assert_allclose(found, PSUS * np.cov(totals.T))


def test_limits_and_the_wald_test():
    assert limits(1, 4, 7) == pytest.approx(stats.t.interval(0.95, 7, 1, 2))
    assert wald_pvalue(np.array([3.0]), np.array([[4.0]]), 7) == pytest.approx(2 * stats.t.sf(1.5, 7))
    assert np.isnan([*limits(1, 4, 0), wald_pvalue(np.ones(2), np.ones((2, 2)), 7)]).all()


def test_draws_have_the_limits_of_their_covariance_even_if_it_is_singular():
    root = np.array([[1, 0.002, -300], [0, 0.001, 100]])
    values, covariance = np.array([1.0, 2, 3]), root.T @ root
    draws = draw_coefficients(values, covariance, 100_000, generator(1, "TR1"), freedom=6)
    for weights in (*np.eye(3), np.array([1, 500, 0.01])):
        expected = limits(0, weights @ covariance @ weights, 6)
        assert np.quantile((draws - values) @ weights, [0.025, 0.975]) == pytest.approx(expected, rel=0.03)
    assert np.isnan(draw_coefficients(values, covariance, 2, generator(1), freedom=0)).all()
    assert generator(1, "a").random() == generator(1, "a").random() != generator(1, "b").random()


def test_pooled_curves_have_rubins_variance():
    rng = np.random.default_rng(3)
    gradient = rng.normal(size=(2, 5, 3))
    imputations = [LogCurves(rng.normal(size=(2, 5)), gradient, np.diag([1.0, 2, 3])) for _ in range(4)]
    np.testing.assert_allclose(pooled(imputations).estimate, pool([each.estimate for each in imputations])[0])


def test_fellner_schall_steps_end_at_the_minimum_of_reml():
    rng = np.random.default_rng(4)
    columns = np.column_stack([np.ones(200), rng.normal(size=(200, 12))])
    truth = np.concatenate([[-2], rng.normal(0, 0.3, 6), rng.normal(0, 0.05, 6)])
    exposure, blocks = np.full(200, 100.0), np.array([FREE, *[0] * 6, *[1] * 6])
    regression = Regression(columns, np.ones(13), rng.poisson(exposure * np.exp(columns @ truth)), exposure)

    def reml(log_penalties):
        fit = fit_with(regression, blocks, np.exp(log_penalties))
        return fit.objective + np.linalg.slogdet(fit.hessian)[1] - 6 * log_penalties.sum()

    best = np.exp(optimize.minimize(reml, [2, 5], method="Nelder-Mead").x)
    found = choose_penalties(regression, blocks, np.ones(2), (np.zeros(2), np.full(2, 1e6)))
    np.testing.assert_allclose(found.regression.penalised[[1, -1]], best, rtol=0.02)
