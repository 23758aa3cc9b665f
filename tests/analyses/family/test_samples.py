"""Partners' deaths, and samples that are not of all women."""

import numpy as np
import pandas as pd
import pytest

from maples import fit_family_model, read_survey
from maples.analyses.family.lives import remove_stale_lives
from tests.analyses.family.helpers import only_cohorts, survey_of
from tests.surveys import people

MARRIED = {"partn": (1990, 6), "marr": (1990, 6)}


def test_a_partners_death_censors_separation_and_ends_the_union():
    ended = MARRIED | {"diss": (1995, 6)}
    rows = [MARRIED | {"died": 0}, ended | {"died": 0}, ended | {"died": 1}]
    rows += [ended | {"died": 1, "partn2": (2000, 6)}, {"died": 0}]
    constant = {"all": {"drop": ["age"]}, "marriage_separation": {"drop": ["marriage_duration"]}}
    model = fit_family_model(people(*rows * 20), terms=constant | {"later_union": {"drop": ["since_union"]}})

    # From 20 to the end at 25, or to nine months before the interview at 35.
    rate = np.exp(model.hazards.set_index(["hazard", "term"])["estimate"].xs("intercept", level="term"))
    assert rate["first_marriage_separation"] == pytest.approx(1 / (14.25 + 3 * 5))
    assert rate["later_cohabitation"] == pytest.approx(1 / (2 * 9.25 + 5))
    assert (
        model.observed.indicators.query("indicator == 'marriage_dissolved' and age == 30")["observed"].item()
        == 0.2
    )
    at_35 = model.observed.states.query("age == 35 and parity == 0")
    assert list(at_35["observed"]) == [0.25] * 4


def test_a_death_without_a_date_leaves_a_woman_out():
    rows = [MARRIED | {"died": 1}, MARRIED | {"diss": (1995, 6), "died": 0}, {"died": 0}]
    assert fit_family_model(people(*rows)).fit["left_out"] == 1


@pytest.fixture(scope="module")
def everyone(france):
    """Women of one age, of whom the never married have had no union and no child."""
    table = survey_of(only_cohorts(france.rates, [1960]), 1500)
    month = 12 * table.filter(regex="^y").to_numpy() + table.filter(regex="^m").to_numpy() - 1
    month = month - month[:, :1] + 12 * 1960
    month[:, 1] = 12 * 1990
    month[month > 12 * 1990] = np.nan
    table[list(table.filter(regex="^y"))], table[list(table.filter(regex="^m"))] = month // 12, month % 12 + 1
    table.loc[table["ymarr"].isna(), table.filter(regex="partn|diss|ch").columns] = np.nan
    return table


def test_the_all_women_factor_gives_the_fit_to_all_women(everyone):
    married = everyone[everyone["ymarr"].notna()]
    factor = {"all_women_factor": "factor"}
    model = fit_family_model(married.assign(factor=len(everyone) / len(married)), columns=factor)
    expected = fit_family_model(everyone)
    pd.testing.assert_series_equal(model.hazards["estimate"], expected.hazards["estimate"], atol=1e-6)
    pd.testing.assert_series_equal(model.observed[0]["observed"], expected.observed[0]["observed"])
    assert model.fit["women"] == model.observed[0]["observed_women"].max() == len(married)


@pytest.mark.parametrize(
    ("date", "cause", "valid"),
    [("ymarr", "all-women factor", "first_marriage_separation"), ("ych1", "Only mothers", "conception2")],
)
def test_a_selected_sample_gives_only_the_hazards_that_follow_the_selection(france, date, cause, valid):
    table = survey_of(only_cohorts(france.rates, [1960]), 1500)
    selected = read_survey(table[table[date].notna()])
    model, expected = fit_family_model(selected), fit_family_model(table, pool_with={"other": selected})
    assert (model.fit["status"], len(model.simulate(10))) == ("partial", 0)
    assert cause in model.fit["notes"][0]
    assert not {"conception1", "first_cohabitation", "first_direct_marriage"} & set(model.hazards["hazard"])
    ours, theirs = (each.hazards[each.hazards["hazard"] == valid]["estimate"] for each in (model, expected))
    np.testing.assert_allclose(ours, theirs, atol=1e-6)

    assert expected.fit["pooled_with"] == []
    assert cause in expected.fit["notes"][-1]


def test_recent_births_leave_a_model_of_unions_for_all_women():
    rows = [{"ymarr": 1990, "kid1": 2003, "born": 3}, {"ymarr": 1995, "born": 2}, {"born": 0}] * 20
    model = fit_family_model(people(*rows), columns={"births": {"year": ["kid1"], "total": "born"}})
    assert (model.fit["women"], model.fit["hazards"]["conception1"]["status"]) == (60, "not_collected")
    assert set(model.observed.indicators["indicator"]) == {"marriage"}
    assert "incomplete" in model.fit["notes"][0]


def test_the_lives_of_a_scenario_that_is_gone_are_removed(tmp_path):
    for name in ("baseline", "gone", "my_copy"):
        (tmp_path / f"{name}.parquet").touch()
    for name in ("baseline", "gone"):
        (tmp_path / "steps" / name).mkdir(parents=True)
    remove_stale_lives(tmp_path, tmp_path / "steps", ["baseline"])
    assert {path.stem for path in tmp_path.glob("*.parquet")} == {"baseline", "my_copy"}
