import numpy as np
import pandas as pd
import pytest

from benchmarks.joint import TRUE_RATES
from benchmarks.joint import simulate as simulate_tied
from benchmarks.smooth import (
    MARRIED_RATE,
    Scenario,
    by_education,
    counted,
    events_given_back,
    fitted,
    married_rates,
    simulate,
    true_rates,
)
from maples import fit_profile, synthetic_survey
from maples.analyses.profiles import smooth_model as smooth_module
from maples.analyses.profiles.fit import fit_counts
from maples.episodes.split import split
from maples.estimation import reml
from maples.options import Options

LATE = Scenario("late peak", 20_000, clustered=True)


@pytest.fixture(scope="module")
def late():
    return counted(LATE, seed=1)


def error(profile):
    return np.sqrt(np.mean(np.log(by_education(profile, "rate") / true_rates(LATE)) ** 2))


def test_a_late_peak_comes_back_and_three_intervals_say_that_they_miss_it(late):
    smooth, separate = fitted(late, "smooth"), fitted(late, "separate")
    assert error(smooth) < 0.7 * error(separate)
    lower, upper = (by_education(smooth, column) for column in ("lower", "upper"))
    assert np.mean((lower < true_rates(LATE)) & (true_rates(LATE) < upper)) > 0.85
    assert smooth.fit["covariates"]["EDU"]["pvalue"] < 1e-6
    assert "`model: smooth`" in " ".join(separate.fit["notes"])
    assert "`model: smooth`" not in " ".join(smooth.fit["notes"])


def test_rates_in_proportion_get_no_note_and_equal_ones_no_effect():
    proportional = fitted(counted(Scenario("proportional", 5000, clustered=True), seed=1), "separate")
    assert proportional.fit["covariates"]["EDU"]["pvalue"] < 0.01
    assert "`model: smooth`" not in " ".join(proportional.fit["notes"])
    equal = fitted(counted(Scenario("no effect", 5000, clustered=True), seed=1), "smooth")
    assert equal.fit["covariates"]["EDU"]["pvalue"] > 0.05


def test_the_levels_average_to_the_baseline_and_effects_are_their_ratios_to_it(late):
    profile = fitted(late, "smooth")
    baseline = profile.table.query("covariate == 'baseline'").set_index("age")["rate"]
    levels = profile.table.query("covariate == 'EDU'").eval("fitted = rate * exposure")
    by_age = levels.groupby("age")[["fitted", "exposure"]].sum().loc[17:40]
    np.testing.assert_allclose(by_age["fitted"] / by_age["exposure"], baseline.loc[17:40], rtol=0.02)

    first, second = profile.fit["knots"]
    levels["interval"] = 1 + (levels["age"] >= first) + (levels["age"] > second)
    levels["at_baseline"] = levels["age"].map(baseline) * levels["exposure"]
    sums = levels.groupby(["level", "interval"])[["fitted", "at_baseline"]].sum()
    effects = profile.effects.set_index(["level", "interval"]).loc[sums.index]
    np.testing.assert_allclose(effects["relative_risk"], sums["fitted"] / sums["at_baseline"])
    assert effects["relative_risk"].between(effects["lower"], effects["upper"]).all()


def test_a_level_that_grows_fast_has_its_true_rate_and_a_band_as_wide_as_its_error():
    rows = pd.concat(married_rates(seed) for seed in range(8))
    assert rows.query("age == 15")["rate"].mean() == pytest.approx(MARRIED_RATE, rel=0.12)
    rows = rows.query("age >= 20")
    error = np.sqrt(np.mean(np.log(rows["rate"] / MARRIED_RATE) ** 2))
    claimed = np.sqrt(np.mean((np.log(rows["upper"] / rows["lower"]) / (2 * 1.96)) ** 2))
    assert claimed == pytest.approx(error, rel=0.25)


def test_levels_that_follow_a_wild_baseline_are_unbounded_and_named():
    survey = synthetic_survey("france", 10_069)
    profile = fit_profile(survey, "TR7", "women", maxage=60, nmin=20, model="smooth")
    upper = profile.table.query("age >= 50").pivot(index="age", columns="level", values="upper")
    assert upper.shape == (11, 6)
    assert upper.isna().all(axis=None)
    assert 'children "one or more" has rates above 3 a year, at age 39.' in " ".join(profile.fit["notes"])


def test_combinations_are_not_flattened_and_say_so():
    survey = simulate_tied(3000)
    usual, plain = (
        fit_profile(survey, "TR11", "women", wl=20, model="smooth", lft=flat, rgt=flat)
        for flat in (True, False)
    )
    pd.testing.assert_frame_equal(usual.combinations, plain.combinations)
    assert usual.rate(15) < plain.rate(15) / 2
    assert ["not flattened" in " ".join(each.fit["notes"]) for each in (usual, plain)] == [True, False]


def test_a_search_that_does_not_settle_falls_back_with_a_note(late, monkeypatch):
    monkeypatch.setattr(reml, "_MOST_STEPS", 1)
    profile = fitted(late, "smooth")
    assert "The smooth model of education did not converge" in " ".join(profile.fit["notes"])
    assert error(profile) < 0.15


def test_summing_by_age_first_changes_nothing(late, monkeypatch):
    plain = fitted(late, "smooth")
    monkeypatch.setattr(smooth_module, "_MANY_ENTRIES", 0)
    pd.testing.assert_frame_equal(fitted(late, "smooth").table, plain.table)


def test_imputations_and_extrapolation():
    years = simulate(Scenario("late peak", 3000, clustered=False), seed=1).drop(columns="mch1")
    options = {"wl": 10, "cpa": False, "rgt": False, "model": "smooth", "extrapolate_to": 60}
    one, three = (fit_profile(years, "TR11", "women", imputations=n, **options) for n in (1, 3))
    assert not np.allclose(three.table["rate"], one.table["rate"])
    judged = three.table["age"].between(18, 40)
    assert three.table["rate"].between(one.table["lower"], one.table["upper"])[judged].all()
    beyond = three.table[three.table["extrapolated"]].pivot(index="age", columns="level", values="rate")
    assert (beyond.index.max(), beyond.shape[1]) == (60, 5)
    np.testing.assert_allclose(np.diff(np.log(beyond), 2, axis=0), 0, atol=1e-8)


def test_combinations_of_tied_covariates_come_from_one_model():
    profile = fit_profile(simulate_tied(20_000), "TR11", "women", wl=20, model="smooth", lft=False, rgt=False)
    at_25 = profile.combinations.query("age == 25").set_index(["MAR", "LIV"])
    assert pd.Series(TRUE_RATES).loc[at_25.index].between(at_25["lower"], at_25["upper"]).all()
    assert profile.rate(25, MAR="ever_married", LIV="partner") == pytest.approx(0.16, rel=0.1)


@pytest.mark.parametrize("transition", ["TR1", "TR9", "TR11"])
def test_the_nsfgs_combinations_give_back_its_events(nsfg, transition):
    counts = split(nsfg, transition, "women", 10, cpa=True)
    sums = events_given_back(counts, fit_counts([counts], Options(wl=10, model="smooth"))).query(
        "events >= 100"
    )
    assert len(sums) > 10
    np.testing.assert_allclose(sums["implied"], sums["events"], rtol=0.1)
