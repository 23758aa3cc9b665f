"""The cohort tables of real surveys, against an independent program and published figures."""

import pandas as pd
import pytest

from maples import cohort_tables, read_survey
from maples.analyses.cohorts.key import lived_figures


@pytest.fixture(scope="module")
def surveys(shared, nsfg):
    return {"nsfg2002": nsfg, "dhs_model": read_survey(shared / "surveys" / "dhs_model.dta", preset="dhs")}


@pytest.fixture(scope="module")
def tables(surveys):
    return {name: cohort_tables(survey, by="AGE") for name, survey in surveys.items()}


def key_figures(survey):
    return {each.indicator: each for each in lived_figures(survey).figures if each.education == "all"}


@pytest.mark.parametrize("name", ["nsfg2002", "dhs_model"])
def test_every_share_error_and_median_of_the_reference(shared, tables, name):
    reference = pd.read_csv(shared / "reference" / "cohorts.csv").query("survey == @name")
    keys = ["process", "outcome", "covariate", "level", "time"]
    shares = reference.query("indicator == 'share'").astype({"time": int})
    found = shares[keys].merge(tables[name].shares, how="left")
    assert found["value"].tolist() == pytest.approx(shares["value"].tolist(), abs=1e-5)
    assert found["se"].tolist() == pytest.approx(shares["se"].tolist(), rel=0.02)
    assert found["reached"].tolist() == shares["reached"].tolist()

    medians = reference.query("indicator == 'median'")
    wanted = medians.assign(indicator="median_" + medians["process"])[["indicator", "covariate", "level"]]
    found = wanted.merge(tables[name].figures, how="left")
    assert found["value"].tolist() == pytest.approx(medians["value"].tolist(), abs=1e-5)
    assert ((found["lower"] < found["value"]) & (found["value"] < found["upper"])).all()


def test_the_figures_of_the_dhs_model_report(surveys, tables):
    key = key_figures(surveys["dhs_model"])
    for name, value in (("married_by_18", 0.361985), ("children", 5.679015), ("childless", 0.028724)):
        assert key[f"cohort_{name}"].value == pytest.approx(value, abs=5e-7)
    for name, value in (("married", 18.158), ("union", 18.158), ("birth1", 19.460)):
        assert key[f"cohort_median_age_{name}"].value == pytest.approx(value, abs=5e-4)
    assert [note.kind for note in key["cohort_married_by_18"].notes] == ["cohorts.any_union"]
    figures = tables["dhs_model"].figures.set_index(["indicator", "level"])["value"]
    assert figures["median_birth_interval", "all"] == pytest.approx(36.064, abs=5e-4)


def test_the_published_figures_of_the_nsfg(nsfg, tables):
    shares = tables["nsfg2002"].shares.query("level == 'all' and outcome == 'any'")
    shares = shares.set_index(["process", "time"])["value"]
    assert shares["married", 40] == pytest.approx(0.853, abs=5e-4)
    assert 1 - shares["marriage_end", 5] == pytest.approx(0.78, abs=0.01)
    # It stops at 44, and half of its women are childless at 25.
    key = key_figures(nsfg)
    assert key["cohort_childless"].aged == "40-44"
    assert (key["cohort_median_age_married"].aged, key["cohort_median_age_birth1"].aged) == ("25-44", "30-44")
