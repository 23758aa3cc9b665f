import numpy as np
import pandas as pd
import pytest

from maples import MaplesError, check_survey, read_survey
from tests.surveys import CMC_0


def share_by_age(survey, date, age):
    """The weighted Kaplan-Meier estimate, by months."""
    months, weight = survey.dates[date] - survey.dates["birth"], survey.persons["weight"].to_numpy()
    left = np.minimum(months, survey.dates["int"] - survey.dates["birth"])
    rates = [weight[months == month].sum() / weight[left >= month].sum() for month in range(12 * age)]
    return 1 - np.prod(1 - np.array(rates))


def test_nsfg_men_of_2002_marry_as_published(shared):
    folder = shared / "surveys" / "nsfg_men"
    survey = read_survey(folder / "2002Male.dat.gz", dictionary=folder / "2002Male.dct", preset="nsfg")
    # NCHS Data Brief 19
    assert [share_by_age(survey, "marr", age) for age in (30, 40)] == pytest.approx([0.61, 0.81], abs=0.01)
    assert survey.collected["men"] == {"birth", "int", "edu", "marr", "div", "ved", "partn", "ch1"}
    assert not survey.about["all_births"]


def nsfg_men(weight, **columns):
    table = {"CaseID": [1, 2, 3], "AGER": 40, "CMINTVW": 1470, "VEST": 1, "VECL": [1, 2, 2], "RWEIGHT": 180}
    table |= {"NUMBIOKID": [2, None, None], "MARDAT01": [2010, 2012, None], weight: [1, 2, 3]}
    return pd.DataFrame(table | columns)


@pytest.mark.parametrize(
    ("columns", "dates"),
    [
        ({}, set()),
        ({"MAREND01": [1, None, None], "MARDIS01": None, "DATBABY1": None}, {"ved"}),
        ({"MARDIS01": [2015, None, None], "COHAB1": [None, 2005, None]}, {"partn"}),
    ],
)
def test_what_a_cycle_of_men_lacks_is_not_collected(columns, dates):
    survey = read_survey(nsfg_men("WGT2022_2023", **columns), preset="nsfg")
    assert survey.collected["men"] == {"birth", "int", "marr", *dates}
    assert sorted(survey.persons["weight"]) == pytest.approx([0.5, 1, 1.5])


def test_neither_the_weight_nor_the_sex_of_a_cycle_is_guessed():
    with pytest.raises(MaplesError, match="nor any other weight"):
        read_survey(nsfg_men("WGT2030"), preset="nsfg")
    extract = nsfg_men("WGTQ1Q16").drop(columns="NUMBIOKID")
    with pytest.raises(MaplesError, match="constant: men"):
        read_survey(extract, preset="nsfg")
    assert read_survey(extract, preset="nsfg", columns={"sex": {"constant": "men"}}).collected["men"]


def test_mics_men_of_weight_0_are_left_out_unread():
    table = pd.DataFrame(
        {"HH1": 1, "HH2": 1, "LN": [1, 2, 3], "MWDOB": [0, 1000, 1100], "MWDOI": [None, 1418, 1418]}
    ).assign(MWDOM=[0, 1300, None], mnweight=[0, 1, 1])
    assert "preset: mics\n" in check_survey(table)
    assert sorted(read_survey(table, preset="mics").dates["marr"] - CMC_0) == [1300, np.inf]


def test_the_dhs_recode_of_men():
    table = pd.DataFrame(
        {"mcaseid": [1, 2, 3], "mv000": "NP3", "mv005": 1e6, "mv008": 640, "mv011": 200, "mv014": [1, 6, 1]}
    ).assign(mv149=[0, 4, 5], mv509=[500, 520, None], mv201=[3, 1, 0], mv212=[26, None, None])
    assert "preset: dhs\n" in check_survey(table)
    assert "519" in " ".join(read_survey(table, preset="dhs").about["notes"])
    survey = read_survey(table, preset="dhs", shift_months=519)
    order = np.argsort(survey.ids())
    assert (survey.dates["int"] // 12 == 1996).all()
    np.testing.assert_array_equal(
        np.floor((survey.dates["ch1"] - survey.dates["birth"])[order] / 12), [26, np.nan, np.inf]
    )
    assert survey.collected["men"] == {"birth", "int", "edu", "marr", "ch1"}
    assert not survey.about["all_births"]
    assert survey.numbers["imputed birth"][order].tolist() == [0, 1, 0]
    assert "mapping.dhs_primary" in [note.kind for note in survey.about["notes"]]
