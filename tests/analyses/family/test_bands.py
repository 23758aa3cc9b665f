from dataclasses import replace

import numpy as np
import pytest

from maples import fit_family_model
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.shares import simulated_shares
from tests.analyses.family.helpers import only_cohorts, survey_of

BANDS = ["lower", "upper", "difference_lower", "difference_upper"]


@pytest.fixture(scope="module")
def model(france):
    return fit_family_model(survey_of(only_cohorts(france.rates, [1960]), 1000))


def half_width(table, prefix=""):
    return (table[f"{prefix}upper"] - table[f"{prefix}lower"]) / 2


def test_a_fully_observed_share_has_about_its_binomial_error(model):
    table = model.simulate(40_000, draws=200).query("age >= 25 and 0.1 < simulated < 0.9")
    binomial = 1.96 * np.sqrt(table["simulated"] * (1 - table["simulated"]) / 1000)
    ratios = (half_width(table) / binomial).groupby(table["indicator"]).mean()
    assert len(ratios) >= 5
    assert ratios.between(0.85, 1.15).all(), ratios


def test_the_band_is_where_simulating_with_other_coefficients_leads(model):
    """With all error along one direction, the limits are the shares 1.96 standard errors along it."""
    rates, errors = model.rates, model.rates.errors
    direction = np.where(model.hazards["term"] == "intercept", 0.1, 0.0)
    one_way = replace(rates, errors=replace(errors, covariance=np.outer(direction, direction)))
    table = replace(model, rates=one_way).simulate(40_000, draws=300).query("0.1 < simulated < 0.9")
    for limit, steps in (("lower", -1.96), ("upper", 1.96)):
        moved = simulated_shares(rates, 50_000, 1, dict.fromkeys(rates.hazards, np.exp(0.1 * steps)))
        expected = moved.indicators.merge(table.drop(columns="simulated"))
        assert (expected[limit] - expected["simulated"]).abs().mean() < 0.1 * half_width(table).mean()


def test_scenarios_share_their_draws(model):
    table = model.simulate(50_000, {"same": {"separation": 1}, "fewer": {"conception": 0.9}})
    blocks = {name: rows.reset_index(drop=True) for name, rows in table.groupby("scenario")}
    assert (blocks["same"]["difference"] == 0).all()
    assert blocks["same"][["difference_lower", "difference_upper"]].isna().all(axis=None)
    assert blocks["same"]["lower"].equals(blocks["baseline"]["lower"])

    fewer = blocks["fewer"]
    np.testing.assert_allclose(fewer["difference"], fewer["simulated"] - blocks["baseline"]["simulated"])
    births = fewer.query("indicator == 'birth2' and age >= 30")
    assert (half_width(births, "difference_") < 0.4 * half_width(births)).all()
    assert (births["difference_upper"] < 0).all()
    table = table.query("0 < simulated < 1")
    assert ((table["lower"] >= 0) & (table["upper"] <= 1)).all()
    assert table["simulated"].between(table["lower"], table["upper"]).all()


def test_without_draws_the_bands_are_empty_and_the_shares_the_same(model):
    without, with_draws = (model.simulate(500, {"stable": {"separation": 0}}, draws=n) for n in (0, 5))
    assert without[BANDS].isna().all(axis=None)
    assert with_draws.query("scenario == 'stable' and 0 < simulated < 1")[BANDS].notna().all(axis=None)
    assert without.drop(columns=BANDS).equals(with_draws.drop(columns=BANDS))


def test_no_band_has_zero_width(model):
    table = model.simulate(500, {"stable": {"separation": 0}}, draws=5)
    assert (table["simulated"] == 0).sum() > 30
    for widths in (half_width(table), half_width(table, "difference_"), half_width(model.hazards)):
        assert widths.min() > 1e-6


def test_one_psu_gives_no_bands(france):
    table = survey_of(only_cohorts(france.rates, [1960]), 200).assign(psu=1)
    assert fit_family_model(table).simulate(100)[BANDS].isna().all(axis=None)


def test_stored_rates_give_the_same_bands(model, tmp_path):
    model.rates.save(tmp_path / "rates.npz")
    assert (
        replace(model, rates=FamilyRates.load(tmp_path / "rates.npz"))
        .simulate(500)
        .equals(model.simulate(500))
    )
