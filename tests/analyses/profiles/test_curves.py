"""The unflattened rates and their draws, and the ages at which the data say nothing."""

import numpy as np
import pytest

from benchmarks.joint import simulate
from maples import MaplesError, fit_profile, load_profile, read_survey, synthetic_survey
from maples.analyses.profiles.store import save_profile

MODELS = ["separate", "joint", "smooth"]
MARRIED = {"MAR": "ever_married", "LIV": "partner"}


@pytest.fixture(scope="module")
def tied():
    return read_survey(simulate(6000))


def saved(profile, folder):
    names = {name: f"{name}.csv" for name in ("profile", "effects", "combinations")}
    names |= {"fit": "fit.json", "curves": "curves.npz"}
    save_profile(profile, {key: folder / name for key, name in names.items()})
    return folder


def assert_band(curves, levels, rows):
    np.testing.assert_allclose(curves.rates(levels), rows["rate"])
    judged = rows["age"].between(20, 35).to_numpy()
    drawn = np.quantile(curves.draws(levels, 4000), [0.025, 0.975], axis=0).T[judged]
    band, rate = rows[["lower", "upper"]].to_numpy()[judged], rows[["rate"]].to_numpy()[judged]
    np.testing.assert_allclose(np.log(drawn / rate), np.log(band / rate), rtol=0.1)


@pytest.mark.parametrize("model", MODELS)
def test_stored_curves_are_the_unflattened_rates_and_their_draws_the_bands(tied, model, tmp_path):
    plain = fit_profile(tied, "TR11", "women", wl=20, model=model, lft=False, rgt=False)
    curves = load_profile(saved(fit_profile(tied, "TR11", "women", wl=20, model=model), tmp_path)).curves
    assert_band(curves, {"EDU": "tertiary"}, plain.table.query("level == 'baseline'"))  # it has no EDU
    married = plain.combinations.query("MAR == 'ever_married' and LIV == 'partner'")
    if model == "separate":
        np.testing.assert_allclose(curves.rates(MARRIED), married["rate"])
    else:
        assert_band(curves, MARRIED, married)

    # The joint model's own levels hold the other covariates fixed, and are not the rates of real groups.
    alone = fit_profile(tied, "TR11", "women", wl=20, lft=False, rgt=False) if model == "joint" else plain
    level = alone.table.query("level == 'partner'")
    assert_band(curves, {"LIV": "partner"}, level)
    assert curves.rates({"LIV": "partner"}) @ level["exposure"] == pytest.approx(
        level["events"].sum(), rel=0.1
    )
    np.testing.assert_array_equal(curves.draws(MARRIED, 3), plain.curves.draws(MARRIED, 3))
    with pytest.raises(MaplesError, match="Did you mean 'partner'"):
        curves.rates({"LIV": "partnr"})


def test_draws_hold_the_variance_between_imputations():
    years = simulate(3000).drop(columns=["mbirth", "mch1"])
    options = {"wl": 20, "cpa": False, "lft": False, "rgt": False, "covariates": []}
    profile = fit_profile(years, "TR11", "women", imputations=4, **options)
    assert_band(profile.curves, {}, profile.table)
    assert profile.curves.baseline.gradient.shape[-1] == 10 + 4


def test_a_profile_without_curves_still_loads(tied, tmp_path):
    assert load_profile(saved(fit_profile(tied, "TR11", "men"), tmp_path)).curves is None
    (saved(fit_profile(tied, "TR11", "women"), tmp_path) / "curves.npz").unlink()
    assert (load_profile(tmp_path).status, load_profile(tmp_path).curves) == ("ok", None)


@pytest.mark.parametrize("model", MODELS)
def test_where_the_data_say_nothing(model):
    """The survey reaches far older ages than any birth."""
    profile = fit_profile(synthetic_survey("france", 4000), "TR11", "women", wl=10, model=model, rgt=False)
    table = profile.table
    last = table.loc[table["events"] > 0, "age"].max()
    risks = table.query("age >= @last").pivot(index="age", columns="level", values="relative_risk")
    assert len(risks) > 20
    np.testing.assert_allclose(risks / risks.iloc[0], 1)
    beyond = table[table["age"].between(last + 1, last + 10)].eval("width = rate / lower")
    widths = beyond.pivot(index="age", columns="level", values="width")
    assert widths.ge(0.999 * widths["baseline"], axis=0).all(axis=None)
    assert table["relative_risk"].between(0.001, 200).all()
    assert table["upper"].max() < 3
    assert not profile.combinations["upper"].max() >= 3
    assert table.query("18 <= age <= 40")["upper"].notna().all()
    assert profile.curves.draws()[:, profile.curves.age > last].max() < 0.1
