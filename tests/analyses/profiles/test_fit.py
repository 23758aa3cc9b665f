from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.joint import TRUE_RATES, rates_at_28, simulate
from maples import MaplesError, Profile, fit_profile, read_survey
from maples.episodes.definitions import DEFAULT_TRANSITIONS
from maples.estimation import pygam_fit
from maples.estimation.penalty import choose_penalty
from maples.estimation.poisson import Regression
from maples.estimation.spline import thin_plate
from tests.surveys import edge_cases, people

REML = pd.read_csv(Path(__file__).parents[2] / "data" / "reml.csv")


def regression(counts):
    spline = thin_plate(counts["age"])
    sums = (counts[name].to_numpy(float) for name in ("events", "exposure"))
    return Regression(spline.columns(counts["age"]), spline.penalised, *sums)


@pytest.fixture(scope="module")
def tied():
    return read_survey(simulate(20_000))


@pytest.mark.parametrize("shape", REML["shape"].unique())
def test_reml_is_mgcvs(shape):
    counts = REML[REML["shape"] == shape]
    found = choose_penalty(regression(counts), "reml")
    np.testing.assert_allclose(found.expected / counts["exposure"], counts["rate"], rtol=2e-3)
    assert found.edf == pytest.approx(counts["edf"].iloc[0], abs=0.01)


def test_pygam_reaches_the_optimum_of_the_search():
    problem = regression(REML[REML["shape"] == "bell"])
    best = problem.solve(0.01)
    for start in (best, problem.state(best.coefficients + 0.05, 0.01)):
        found = pygam_fit.fit_by_pygam(start)
        assert found.fitted_by == "pygam"
        np.testing.assert_allclose(found.rates, best.rates, rtol=1e-5)


@pytest.mark.parametrize(("shift", "fitter"), [(1e-5, "pygam"), (3, "newton"), (np.nan, "newton")])
def test_pygams_coefficients_are_written_unless_it_runs_away(tied, monkeypatch, shift, fitter):
    usual = fit_profile(tied, "TR11", "women", covariates=[])
    assert (usual.fit["fitted_by"], usual.fit["pygam"]) == ("pygam", {"models": 1, "confirmed": 1})

    def shifted(start):
        return start.coefficients + shift * np.eye(len(start.coefficients))[0]

    monkeypatch.setattr(pygam_fit, "_coefficients", shifted)
    profile = fit_profile(tied, "TR11", "women", covariates=[])
    assert profile.fit["fitted_by"] == profile.fit["baseline"]["fitted_by"] == fitter
    moved = np.log(profile.table["rate"] / usual.table["rate"]).median()
    assert moved == pytest.approx(shift if fitter == "pygam" else 0, abs=1e-6)


def test_the_joint_model_recovers_what_the_product_does_not():
    rates = rates_at_28(120_000)
    np.testing.assert_allclose(rates["joint"], rates["true"], rtol=0.1)
    assert (rates["separate"] / rates["true"] - 1).abs().min() > 0.3


def test_the_joint_models_steps_and_bands(tied):
    profile = fit_profile(tied, "TR11", "women", wl=20, model="joint", lft=False, rgt=False)
    assert [(step["covariate"], step["pvalue"] < 1e-6) for step in profile.fit["steps"]] == [
        ("MAR", True),
        ("LIV", True),
    ]
    at_25 = profile.combinations.query("age == 25").set_index(["MAR", "LIV"])
    assert set(at_25.index) == set(TRUE_RATES)
    assert pd.Series(TRUE_RATES).loc[at_25.index].between(at_25["lower"], at_25["upper"]).all()
    with pytest.raises(MaplesError, match="cannot occur"):
        profile.rate(25, MAR="ever_married", LIV="parental_home")


def test_a_covariate_that_repeats_another_stays_out_of_the_joint_model(tied):
    define = {"covariates": {"WED": {"initial": "no", "changes": {"marr": "yes"}}}}
    profile = fit_profile(
        tied, "TR11", "women", wl=20, model="joint", covariates=["MAR", "WED"], define=define
    )
    assert "is left out of the joint model" in " ".join(profile.fit["notes"])
    assert set(profile.effects["covariate"]) == {"MAR"}


def test_combinations_are_products_of_relative_risks(tied):
    profile = fit_profile(tied, "TR11", "women", wl=20)
    at_30 = profile.table.query("age == 30").set_index("level")
    expected = at_30["rate"]["baseline"] * at_30["relative_risk"][["ever_married", "partner"]].prod()
    assert profile.rate(30, MAR="ever_married", LIV="partner") == pytest.approx(expected)
    assert profile.rate(30, LIV="partner") == pytest.approx(at_30["rate"]["partner"])
    assert profile.combinations["lower"].isna().all()


def test_the_published_example():
    """Italian women's first marriages at 30, as the method's authors work it out."""
    risks = {
        "baseline": ("baseline", 1),
        "EDU": ("tertiary", 0.7738),
        "CHI": ("childless", 0.9341),
        "LIV": ("partner", 1.3865),
    }
    rows = [(30, name, level, 0.1114 * risk, risk) for name, (level, risk) in risks.items()]
    table = pd.DataFrame(rows, columns=["age", "covariate", "level", "rate", "relative_risk"])
    covariates = {name: {"levels": [level], "groups": {}} for name, (level, _) in list(risks.items())[1:]}
    fit = {"status": "ok", "steps": [], "covariates": covariates}
    profile = Profile(table, pd.DataFrame(), pd.DataFrame(columns=["age", *covariates]), fit)
    assert profile.rate(30, EDU="tertiary", CHI="childless", LIV="partner") == pytest.approx(
        0.11164, abs=5e-6
    )


def test_extrapolation_continues_the_trend_and_is_marked(tied):
    plain = fit_profile(tied, "TR1", "women", wl=20, rgt=False)
    longer = fit_profile(tied, "TR1", "women", wl=20, rgt=False, extrapolate_to=60)
    observed = longer.table[~longer.table["extrapolated"]].reset_index(drop=True)
    pd.testing.assert_frame_equal(observed, plain.table)
    beyond = longer.table.query("level == 'baseline' and age >= @plain.table.age.max()")
    assert beyond["age"].max() == 60
    assert beyond["extrapolated"].iloc[1:].all()
    np.testing.assert_allclose(np.diff(np.log(beyond["rate"]), 2), 0, atol=1e-8)
    bounded = beyond.dropna(subset="upper")
    assert (np.diff(bounded["upper"] / bounded["rate"]) > 0).all()
    assert bounded["age"].tolist() == list(range(45, 54))
    assert 2 < bounded["upper"].max() < 3
    runaway = fit_profile(tied, "TR1", "women", wl=20, rgt=False, maxage=18, extrapolate_to=60)
    assert ["above 3 a year" in " ".join(p.fit["notes"]) for p in (longer, runaway)] == [False, True]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"extrapolate_to": 80}, "cannot go with `rgt: auto`"),
        ({"lft": "atuo"}, "Did you mean 'auto'"),
        ({"minage": 50, "maxage": 40}, "no age is left"),
        ({"wl": 101}, "from 1 to 100"),
        ({"nmni": 5}, "Did you mean 'nmin'"),
    ],
)
def test_bad_options_are_refused(tied, options, cause):
    with pytest.raises(MaplesError, match=cause):
        fit_profile(tied, "TR1", "women", **options)


@pytest.mark.parametrize(
    ("years", "options", "earlier", "said"),
    [
        ([2003, 1995, 1995], {}, 2, "Try a longer window"),
        ([2003, 1995], {}, 1, "No window has enough: the longest has 2."),
        ([2003, 1995, 1995], {"minage": 28}, 0, "No window has enough: the longest has 1."),
        ([1995], {"minage": 28}, 0, "no events to fit, however long the window"),
    ],
)
def test_a_longer_window_is_advised_only_if_it_has_enough_events(years, options, earlier, said):
    table = people(*({"marr": (year, 6)} for year in years), {})
    fit = fit_profile(table, "TR1", "women", wl=3, nmin=3, **options).fit
    assert fit["earlier_events"] == earlier
    assert said in fit["notes"][0]


def test_statuses():
    table = people({"marr": (2003, 6)}, {})
    thin = fit_profile(table, "tr1", "female")
    assert (thin.status, thin.table["events"].sum()) == ("too_few_events", 1)
    assert thin.table["rate"].isna().all()
    for transition, sex in (("TR11", "women"), ("TR1", "men")):
        absent = fit_profile(table, transition, sex)
        assert (absent.status, len(absent.table)) == ("not_collected", 0)
        assert list(absent.table) == list(thin.table)


def test_an_event_on_a_birthday_without_exposure_moves_to_the_age_before():
    table = fit_profile(people({"marr": (2003, 6)}), "TR1", "women", cpa=False).table
    assert table.loc[table["events"] > 0, ["age", "raw_rate"]].to_numpy().tolist() == [[32, 1]]


@settings(max_examples=60)
@given(
    transition=st.sampled_from(DEFAULT_TRANSITIONS),
    rows=st.sampled_from([3, 10, 40, 400]),
    options=st.fixed_dictionaries(
        {
            "wl": st.integers(1, 50),
            "nmin": st.sampled_from([0, 1, 5]),
            "cpa": st.booleans(),
            "minage": st.sampled_from([0, 15, 29]),
            "maxage": st.sampled_from([29, 30, 100]),
            "smoothing": st.sampled_from(["ubre", "reml"]),
            "model": st.sampled_from(["separate", "joint", "smooth"]),
            "imputations": st.sampled_from([1, 2]),
            "covariates": st.sampled_from([None, None, ["PERIOD", "COHORT"]]),
        }
    ),
)
def test_thin_data_give_finite_rates_or_a_status(transition, rows, options):
    table = edge_cases().iloc[:rows].drop(columns="mbirth")
    profile = fit_profile(table, transition, "women", unknown=[9999], lft=False, rgt=False, **options)
    assert profile.fit["events"] == pytest.approx(profile.table.query("level == 'baseline'")["events"].sum())
    if profile.status == "ok":
        assert np.isfinite(profile.table["rate"]).all()
        if options["imputations"] == 1:
            baseline = profile.table.query("level == 'baseline'")
            assert baseline["rate"] @ baseline["exposure"] == pytest.approx(profile.fit["events"], rel=1e-3)
