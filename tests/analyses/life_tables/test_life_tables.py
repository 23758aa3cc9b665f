"""Life tables against closed forms, and the export for MicSim in plain R."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from maples import fit_profile, read_survey, synthetic_survey
from maples.analyses.life_tables.rates import rates_by_education
from maples.analyses.life_tables.shares import life_tables
from maples.analyses.projection.micsim import write_export


def table_at_40(cpa=False, **rates):
    """Under constant rates from 15."""
    about = {"sex": "women", "education": "all", "age": range(15, 60), "cpa": cpa}
    rows = pd.concat(
        pd.DataFrame({**about, "transition": name, "rate": rate}) for name, rate in rates.items()
    )
    return life_tables(rows).set_index("age").loc[40]


def two_stages(first, second, years):
    return 1 - (second * np.exp(-first * years) - first * np.exp(-second * years)) / (second - first)


@pytest.mark.parametrize(("cpa", "years"), [(False, 25), (True, 25.5)])
def test_one_constant_rate(cpa, years):
    row = table_at_40(cpa, TR1=0.1)
    assert row["married"] == pytest.approx(1 - np.exp(-0.1 * years))
    assert row["mean_age_married"] == pytest.approx(
        40 - years + stats.truncexpon.mean(0.1 * years, scale=10), abs=1e-3
    )
    assert row[["divorced", "union", "birth1", "mean_children"]].isna().all()


def test_competing_and_consecutive_events():
    row = table_at_40(TR1=0.1, TR2=0.02, TR3=0.01, TR6=0.05, TR7=0.15, TR8=0.1)
    left = 1 - np.exp(-0.2 * 25)
    assert row["divorced"] == pytest.approx(2 / 3 * two_stages(0.1, 0.03, 25), abs=1e-5)
    assert row["left_home"] == pytest.approx(left)
    assert row["union"] == pytest.approx(left / 4 + 3 / 4 * two_stages(0.2, 0.1, 25), abs=1e-5)


def test_births_nine_months_apart():
    row = table_at_40(**{f"TR{number}": 0.15 for number in range(11, 15)})
    expected = [stats.gamma.cdf(25 - 0.75 * earlier, earlier + 1, scale=1 / 0.15) for earlier in range(4)]
    assert list(row[["birth1", "birth2", "birth3", "birth4"]]) == pytest.approx(expected, abs=1e-5)
    assert row["mean_children"] == pytest.approx(sum(expected), abs=1e-4)


@pytest.fixture(scope="module")
def survey():
    return read_survey(synthetic_survey("netherlands", 8000))


def test_education_under_the_joint_model_is_centred_on_the_baseline(survey):
    profile = fit_profile(survey, "TR11", "women", wl=20, model="joint")
    rates = rates_by_education([profile]).query("age == 30").set_index("education")["rate"]
    assert rates.drop("all").min() < rates["all"] == profile.rate(30) < rates.drop("all").max()


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R: install r-base-core")
def test_the_r_functions_give_the_rates_of_the_csv(survey, tmp_path):
    profiles = [fit_profile(survey, name, "women", wl=20, cpa=name == "TR1") for name in ("TR1", "TR11")]
    (folder := tmp_path / "my export").mkdir()
    write_export(rates := rates_by_education(profiles), True, folder / "rates.csv", folder / "rates.R")
    script = """
        source("my export/rates.R")
        cat(format(mapply(function(name, age) get(name)(age, 2020.5), rates$name, rates$age), digits = 12))
        at <- function(f, age) f(age, 2020.25)
        stopifnot(at(TR1_women_all, c(29.5, 5)) == c(at(TR1_women_all, 30), 0))
        stopifnot(at(TR11_women_all, 29.5) == at(TR11_women_all, 29))
        from <- "women/tertiary/alone/never_married/childless"
        stopifnot(transitionMatrix[from, sub("never_married", "married", from)] == "TR1_women_tertiary")
        stopifnot(sum(transitionMatrix[from, ] != "0") == 3, transitionMatrix[, "dead"] == "mortRates")
        stopifnot(sapply(setdiff(transitionMatrix, "0"), exists))
    """
    done = subprocess.run(["Rscript", "-"], input=script, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    np.testing.assert_allclose(np.array(done.stdout.split(), float), rates["rate"], rtol=1e-9)
    assert "synthetic" in done.stderr
