"""Knots, levels, profiles and standard errors against R's mgcv and survey packages."""

import numpy as np
import pandas as pd
import pytest

from maples import fit_profile

OTHER_MINIMUM = {("TR4", "baseline"): 0.13, ("TR4", "CHI"): 0.13, ("TR9", "MAR"): 0.11, ("TR10", "EDU"): 0.25}
"""The models in which mgcv stops at another minimum of UBRE, and the most by which a rate then differs."""


@pytest.fixture(scope="module")
def fits(shared):
    return pd.read_csv(shared / "reference" / "nsfg2002_wl10_fits.csv").fillna({"levels": ""})


@pytest.fixture(scope="module")
def profiles(nsfg, fits):
    return {
        name: fit_profile(nsfg, name, "women", wl=10, lft=True, rgt=True)
        for name in fits["transition"].unique()
    }


def test_knots_and_levels(fits, profiles):
    for row in fits.itertuples():
        fit = profiles[row.transition].fit
        assert fit["knots"] == [row.knot1, row.knot2]
        if row.covariate == "baseline":
            assert fit["events"] == pytest.approx(row.events, abs=1e-3)
        else:
            assert fit["covariates"][row.covariate]["levels"] == row.levels.split()


def test_profiles(shared, profiles):
    expected = pd.read_csv(shared / "reference" / "nsfg2002_wl10_profiles.csv")
    worst = {}
    for (transition, covariate), theirs in expected.groupby(["transition", "covariate"]):
        profile = profiles[transition]
        ours = profile.table[profile.table["covariate"] == covariate]
        both = theirs.merge(ours, on=["age", "level"], validate="1:1")
        assert len(both) == len(theirs) == len(ours)
        both = both[both["age"].between(profile.fit["quantiles"]["q05"], profile.fit["quantiles"]["q95"])]
        worst[transition, covariate] = np.abs(both["rate_y"] / both["rate_x"] - 1).max()
    assert len(worst) == 26
    assert {model: error for model, error in worst.items() if error > OTHER_MINIMUM.get(model, 0.001)} == {}


def test_flattened_tails_and_relative_risks(shared, profiles):
    expected = pd.read_csv(shared / "reference" / "nsfg2002_wl10_profiles.csv").query("transition == 'TR11'")
    both = expected.merge(profiles["TR11"].table, on=["age", "covariate", "level"])
    # Beyond the last event, the reference's levels follow the ratio of two splines, and ours are held.
    both = both[(both["covariate"] == "baseline") | (both["age"] <= both["age"][both["events"] > 0].max())]
    np.testing.assert_allclose(both["rate_y"], both["rate_x"], rtol=0.01)
    np.testing.assert_allclose(both["relative_risk_y"], both["relative_risk_x"], rtol=0.01)


def test_raw_standard_errors(shared, profiles):
    expected = pd.read_csv(shared / "reference" / "nsfg2002_wl10_tr11_se.csv")
    both = expected.merge(profiles["TR11"].table.query("covariate == 'baseline'"), on="age")
    assert len(both) == len(expected)
    np.testing.assert_allclose(both["raw_se"], both["se"], rtol=1e-4)
