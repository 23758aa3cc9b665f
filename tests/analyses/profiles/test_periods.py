"""PERIOD, COHORT and `until`, in a survey of women under 46 whose rate of first births falls over time."""

import numpy as np
import pandas as pd
import pytest

from maples import MaplesError, fit_profile, read_survey
from maples.analyses.profiles.declaration import ANALYSIS
from maples.config.load import parse_config

MODELS = ["separate", "joint", "smooth"]
PLAIN = {"lft": False, "rgt": False}


def hazard(age, year):
    return 0.08 * np.exp(-(((age - 27) / 12) ** 2)) * 0.75 ** ((year - 1985) // 5)


def simulate(women, rate):
    rng = np.random.default_rng(1)
    born, age = rng.integers(1959, 1990, (women, 1)), np.arange(15, 46)
    cumulative = np.where(born + age <= 2004, rate(age, born), 0).cumsum(axis=1)
    threshold = rng.exponential(size=women)
    month = np.array(
        [
            np.interp(t, [0, *c], np.arange(15, 47), right=np.nan)
            for t, c in zip(threshold, cumulative, strict=True)
        ]
    )
    month = np.floor(12 * (born[:, 0] + month))
    columns = {"id": np.arange(women), "sex": 2, "ybirth": born[:, 0], "mbirth": 1, "yint": 2004, "mint": 12}
    return read_survey(pd.DataFrame(columns | {"ych1": month // 12, "mch1": month % 12 + 1}))


@pytest.fixture(scope="module")
def falling():
    return simulate(20_000, lambda age, born: hazard(age, born + age))


def by_period(survey, **options):
    return fit_profile(survey, "TR11", "women", covariates=["PERIOD"], **({"wl": 19} | PLAIN | options))


@pytest.mark.parametrize("model", MODELS)
def test_a_known_trend_comes_back_at_the_ages_observed(falling, model):
    profile = by_period(falling, model=model)
    levels = profile.table.query("covariate == 'PERIOD'")
    oldest = {"1985-1989": 30, "1990-1994": 35, "1995-1999": 40, "2000-2004": 45}
    assert levels.groupby("level")["age"].max().to_dict() == oldest
    assert profile.combinations.groupby("PERIOD")["age"].max().to_dict() == oldest
    judged = levels.query("18 <= age <= 30")
    np.testing.assert_allclose(
        judged["rate"], hazard(judged["age"], judged["level"].str[:4].astype(int)), rtol=0.15
    )
    assert "1985-1989 was observed at ages 15–30" in " ".join(profile.fit["notes"])
    assert np.isnan(profile.curves.rates({"PERIOD": "1985-1989"})).tolist() == list(profile.curves.age > 30)
    with pytest.raises(MaplesError, match="not observed at age 40"):
        profile.rate(40, PERIOD="1985-1989")


@pytest.mark.parametrize("model", MODELS)
def test_cohorts_that_never_share_all_intervals(model):
    def rate(age, born):
        return hazard(age, 1985) * 0.7 ** (born // 10 - 196)

    profile = fit_profile(
        simulate(20_000, rate), "TR11", "women", covariates=["COHORT"], wl=9, model=model, **PLAIN
    )
    levels = profile.table.query("covariate == 'COHORT' and 18 <= age <= 38")
    assert levels["level"].nunique() == 4
    truth = rate(levels["age"], levels["level"].str[:4].astype(int))
    assert truth.between(levels["lower"], levels["upper"]).mean() > 0.85
    assert (levels["rate"] / truth - 1).abs().mean() < 0.08
    youngest = profile.effects[profile.effects["level"] == "1980-1989"]
    assert youngest["relative_risk"].isna().tolist() == [False, False, True]


def test_periods_add_up_and_equal_runs_of_their_own(falling):
    table = by_period(falling).table.set_index(["level", "age"])[["events", "exposure", "cases"]]
    pd.testing.assert_frame_equal(table.drop("baseline", level=0).groupby("age").sum(), table.loc["baseline"])
    alone = fit_profile(falling, "TR11", "women", until=1994, wl=5).table.set_index("age")
    pd.testing.assert_frame_equal(alone[table.columns], table.loc["1990-1994"])
    assert (
        table.loc["baseline", "cases"].sum()
        == np.isin(falling.dates["ch1"], range(12 * 1985, 12 * 2005)).sum()
    )


@pytest.mark.parametrize("model", MODELS)
def test_a_thin_group_merges_with_a_neighbour(falling, model):
    fit = by_period(falling, wl=30, nmin=300, model=model, groups="period=1990,1975").fit
    assert fit["covariates"]["PERIOD"]["levels"] == ["1974-1989", "1990-2004"]
    assert fit["covariates"]["PERIOD"]["groups"]["1974"] == "1974-1989"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"until": 2010}, "2010"),
        ({"until": 95}, "a year of four digits"),
        ({"groups": {"PERIODS": [1990]}}, "Did you mean 'PERIOD'"),
        ({"groups": "PERIOD=199O"}, "a year of four digits"),
        ({"groups": [1990]}, "such as `{PERIOD"),
    ],
)
def test_bad_years_are_refused(falling, options, cause):
    with pytest.raises(MaplesError, match=cause):
        by_period(falling, **options)


def test_groups_reach_only_the_transitions_that_use_them(tmp_path, falling):
    transitions = {"TR1": {"covariates": ["PERIOD", "COHORT"], "groups": {"COHORT": [1970]}}}
    country = {"synthetic": {"rates": "italy"}, "groups": {"PERIOD": [2000]}, "transitions": transitions}
    requests = (
        parse_config({"countries": {"x": country}}, tmp_path).countries["x"].settings_of(ANALYSIS).requests
    )
    assert requests["TR1"].options(5).groups == {"PERIOD": [2000], "COHORT": [1970]}
    assert requests["TR2"].options(5).groups is None
    assert "no effect on birth cohort" in " ".join(by_period(falling, groups={"COHORT": [1970]}).fit["notes"])
