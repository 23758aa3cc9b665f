"""A level has no rate at ages that it cannot reach, and no absurd risk where events are far apart."""

import numpy as np
import pytest

from benchmarks.levels import simulate
from maples import MaplesError, fit_profile, read_survey
from maples.analyses.official.result import Baseline
from maples.analyses.profiles.reach import nearest_sound
from maples.analyses.projection.rates import ProjectionRates

WOMEN = simulate([2], 3000)
YOUNG = WOMEN["ybirth"] >= 1985


def last_age(table, column, level):
    return table.loc[table[column] == level, "age"].max()


@pytest.mark.parametrize("model", ["separate", "joint", "smooth"])
def test_a_survey_has_rates_only_at_its_own_ages(model):
    surveys = {"all": WOMEN[::2], "young": WOMEN[1::2][YOUNG[1::2]]}
    define = {"covariates": {"C": {"column": "c0"}}}
    options = {"wl": 35, "nmin": 3, "model": model, "rgt": False, "extrapolate_to": 55}
    profile = fit_profile(surveys, "TR11", "women", covariates=["SURVEY", "C"], define=define, **options)
    assert last_age(profile.table, "level", "young") == 29
    assert [last_age(profile.table, "level", level) for level in ("all", "0", "1")] == [55] * 3
    assert last_age(profile.combinations, "SURVEY", "young") == 29
    assert any("young" in note and "only at ages 15–29" in note for note in profile.fit["notes"])
    with pytest.raises(MaplesError, match="not observed at age 31"):
        profile.rate(31, SURVEY="young")

    baseline = Baseline.of(True, np.arange(14, 60), np.full(46, 0.1), "fitted")
    projected = ProjectionRates("TR11", "women", baseline, profile, {}).combinations
    assert [last_age(projected, "SURVEY", level) for level in surveys] == [59, 29]


def test_a_users_level_stops_where_chance_cannot_explain_its_absence():
    table = WOMEN.assign(generation=np.where(YOUNG & (WOMEN["c0"] == 1), "young", "any"))
    define = {"covariates": {"G": {"column": "generation"}}}
    profile = fit_profile(table, "TR11", "women", wl=35, model="smooth", covariates=["G"], define=define)
    assert last_age(profile.table, "level", "young") == 30 < last_age(profile.table, "level", "any")


def test_only_a_stretch_that_is_adrift_takes_the_ratio_of_its_ends():
    cases = np.array([50, 50, 0, 1, 0, 0, 1, 0, 1])
    ratio = np.array([0, 0, 1, 0, 1, 30, 4, 1, 0])
    assert nearest_sound(ratio, cases).tolist() == [0, 1, 2, 3, 3, 3, 8, 8, 8]


def test_the_ess_beside_the_nsfg(shared):
    """First marriages at 60 and 74 make the baseline plunge between them, to 1e-15."""
    surveys = {
        "ess": {"survey": shared / "surveys" / "ess9_italy.sav", "preset": "ess9"},
        "nsfg": {"survey": shared / "surveys" / "nsfg2002_women.dat", "unknown": [9999]},
    }
    profile = fit_profile(read_survey(surveys), "TR1", "women", wl=20, covariates=["SURVEY", "EDU"])
    assert last_age(profile.table, "level", "nsfg") == 45
    assert (profile.table.query("level == 'ess' and age > 45")["relative_risk"] == 1).all()
    assert profile.table["relative_risk"].between(0.01, 10).all()
    combined = profile.curves.combinations().query("age < 75")
    assert (combined["rate"] / profile.curves.rates()[combined["age"] - 15]).max() < 10
