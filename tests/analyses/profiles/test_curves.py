"""The unflattened rates and their draws, and the ages at which the data say nothing."""

import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.draws import adult_counts, band_against_truth, spread_error
from benchmarks.joint import simulate
from maples import MaplesError, fit_profile, load_profile, read_survey, synthetic_survey
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.store import load_curves, save_curves, save_profile
from maples.array_store import StoredArrays, save_arrays
from maples.options import Options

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
    options = {"wl": 20, "lft": False, "rgt": False}
    smooth = fit_profile(tied, "TR11", "women", model="smooth", **options)
    plain = fit_profile(tied, "TR11", "women", model="joint", **options) if model == "joint" else smooth
    flattened = fit_profile(tied, "TR11", "women", wl=20, model=model, lft=True, rgt=True)
    curves = load_profile(saved(flattened, tmp_path)).curves
    assert_band(curves, {"EDU": "tertiary"}, plain.table.query("level == 'baseline'"))  # it has no EDU
    assert_band(curves, MARRIED, plain.combinations.query("MAR == 'ever_married' and LIV == 'partner'"))
    level = smooth.table.query("level == 'partner'")
    assert_band(curves, {"LIV": "partner"}, level)
    assert curves.rates({"LIV": "partner"}) @ level["exposure"] == pytest.approx(
        level["events"].sum(), rel=0.1
    )

    for ours, theirs in (
        (curves.combinations(), plain.combinations),
        (curves.by_level("LIV"), smooth.table.query("covariate == 'LIV'")),
    ):
        ours, theirs = (rows.query("20 <= age <= 35").reset_index() for rows in (ours, theirs))
        pd.testing.assert_frame_equal(ours.iloc[:, 1:], theirs[ours.columns[1:]], check_dtype=False)
    np.testing.assert_array_equal(curves.draws(MARRIED, 3), plain.curves.draws(MARRIED, 3))
    with pytest.raises(MaplesError, match="Did you mean 'partner'"):
        curves.rates({"LIV": "partnr"})


@pytest.mark.parametrize("model", ["separate", "joint"])
def test_curves_keep_a_covariate_that_three_intervals_drop(model):
    survey = simulate(3000)
    survey["edu"] = np.where(survey["ych1"] - survey["ybirth"] < 27, 1, 1 + 3 * (np.arange(3000) % 2))
    profile = fit_profile(survey, "TR11", "women", wl=20, model=model)
    education = profile.curves.covariates["EDU"]
    assert profile.fit["covariates"]["EDU"]["levels"] == []
    assert (education.levels, education.pvalue < 0.001) == (["primary", "tertiary"], True)
    for level, rows in profile.curves.by_level("EDU").groupby("level"):
        assert rows["rate"] @ rows["exposure"] == pytest.approx(rows["events"].sum(), rel=0.1), level
    assert "EDU" in profile.curves.combinations()  # the joint model keeps one covariate, and combines none


def test_curves_stored_in_the_older_form_still_load(tmp_path):
    curves = fit_profile(synthetic_survey("italy", 1500), "TR1", "women", wl=10).curves
    assert any(own.levels != list(own.groups) for own in curves.covariates.values())
    save_curves(curves, tmp_path / "new.npz")
    stored = StoredArrays(tmp_path / "new.npz")
    arrays = {name: stored[name] for name in stored if not re.search("possible|events|exposure", name)}
    places = {name: own.places for name, own in curves.covariates.items()}
    save_arrays(tmp_path / "old.npz", {"name": "TR1", "freedom": curves.freedom, "places": places}, arrays)
    old = load_curves(tmp_path / "old.npz")
    assert {name: own.groups for name, own in old.covariates.items()} == curves.together.groups
    assert len(curves.combinations().merge(old.combinations())) == len(curves.combinations())


@pytest.mark.parametrize("women", [5_000, 1_000_000])
def test_draws_have_the_spread_of_the_band_where_decades_of_ages_have_no_event(women):
    profile = fit_counts([adult_counts(women, seed=1)], Options())
    assert (profile.fit["baseline"]["penalty"] < 1e-5) == (women > 5_000)
    assert spread_error(profile, 8000) < 0.1
    covered, width = band_against_truth(profile)
    assert covered > 0.8
    assert 0.3 < width < 0.7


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
