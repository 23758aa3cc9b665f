"""The trend by calendar year, and the rates of several surveys."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import fertility_rates, fertility_trend, read_survey
from maples.analyses.fertility.store import load_trend, save_trend
from maples.analyses.official.comparison import compare
from maples.analyses.official.settings import OfficialSettings, OfficialSource
from maples.episodes.window import Window
from maples.survey.pooled import pool
from tests.analyses.fertility import falling
from tests.analyses.fertility.falling import SLOTS, interviews, true_total
from tests.analyses.fertility.test_rates import figure, standard, women

surveyed = cache(falling.surveyed)


def kinds(result):
    """The facts of each kind of note, whichever survey it is said of."""
    notes = [note.facts["note"] if note.kind == "pooled.in_survey" else note for note in result.notes]
    return {note.kind: note.facts for note in notes}


def own(trend):
    return trend.table[trend.table["survey"] != "all"].set_index("year")


def mean_error(rows):
    return (rows["value"] / true_total(rows.index) - 1).mean()


def test_the_curve_follows_the_truth_and_is_stored_and_drawn(tmp_path):
    trend = fertility_trend(pool({str(year): surveyed(year, 10_000, 0) for year in (1995, 2005)}))
    curve = trend.table.query("survey == 'all'")
    assert list(curve["year"]) == list(range(1980, 2006))
    np.testing.assert_allclose(curve["value"], true_total(curve["year"]), rtol=0.05)
    assert abs(mean_error(own(trend).query("filled > 0.05"))) < 0.03
    assert not {"trend.lower_than", "trend.higher_than"} & kinds(trend).keys()

    save_trend(trend, tmp_path / "trend.csv", tmp_path / "trend.json")
    stored = load_trend(tmp_path)
    pd.testing.assert_frame_equal(stored.table, trend.table)
    (key,) = stored.plot(official=pd.Series({1990: 4.5, 1991: 4.4})).legends
    assert [text.get_text()[:8] for text in key.get_texts()] == ["1995", "2005", "Curve, w", "Official"]


def test_a_year_with_all_ages_is_that_of_the_rates_with_its_error():
    survey = read_survey(interviews(2005, 3000, 1, ages=(15, 60)), preset="dhs")
    rates, trend = fertility_rates(survey, years=[[2003, 2003], [2005, 2005]], by=[]), fertility_trend(survey)
    for year in (2003, 2005):
        expected, found = figure(rates, period=f"{year}-{year}").iloc[0], own(trend).loc[year]
        assert (found["value"], found["filled"]) == (pytest.approx(expected["value"]), 0)
        half_width = (expected["upper"] - expected["value"]) / expected["value"]
        assert np.log(found["upper"] / found["value"]) == pytest.approx(half_width)


def test_a_survey_that_omits_recent_births_is_named():
    surveys = {"later": surveyed(2005, 10_000, 0), "earlier": surveyed(1995, 10_000, 0, omitted=0.1)}
    facts = kinds(fertility_trend(pool(surveys)))["trend.lower_than"]
    assert (facts["survey"], facts["other"]) == ("earlier", "later")
    assert facts["gap"] == pytest.approx(0.1, abs=0.04)


@pytest.mark.parametrize(("ages", "first_year"), [((15, 40), 1998), ((22, 50), 1990)])
def test_ages_beyond_the_limits_of_a_survey_are_filled(ages, first_year):
    rows = own(fertility_trend(surveyed(2005, 6000, 2, ages=ages)))
    assert abs(rows.index.min() - first_year) <= 2
    assert 0.03 < rows.loc[2005, "filled"] <= rows["filled"].max() <= 1 / 3
    assert abs(mean_error(rows)) < 0.04


def test_a_survey_of_the_young_gives_no_total():
    trend = fertility_trend(surveyed(2005, 500, 2, ages=(15, 30)))
    assert trend.table.empty
    assert kinds(trend)["trend.main_ages_unseen"]["ages"].endswith("–39")


def test_a_history_of_recent_births_gives_only_the_years_that_it_covers():
    frame = women(6, size=1500, monthly=0.008)
    recent = frame.assign(**frame[SLOTS].where(frame[SLOTS].gt(frame["v008"] - 60, axis=0)))
    whole, trend = (fertility_trend(each, preset="dhs") for each in (frame, recent))
    assert list(own(trend).index) == list(range(2011, 2016))
    np.testing.assert_allclose(own(trend)["value"], own(whole)["value"][-5:], rtol=0.02)
    assert kinds(trend)["trend.undated"]["years"] == "2000–2010"


def test_the_all_women_factor_multiplies_exposure():
    frame = interviews(2005, 1500, 3).assign(v509=lambda frame: frame["v011"] + 170)
    assert fertility_trend(frame, preset="dhs").table.empty
    doubled = fertility_trend(frame.assign(awfactt=200), preset="dhs")
    plain = fertility_trend(frame, preset="dhs", sample="all")
    np.testing.assert_allclose(doubled.table["value"], plain.table["value"] / 2, rtol=2e-3)


def test_few_recorded_births_and_years_only():
    frame = interviews(2005, 1500, 3)
    assert "episodes.later_births_missed" in kinds(fertility_trend(standard(frame, 4)))
    assert "episodes.first_birth_only" in kinds(fertility_trend(standard(frame, 1)))
    dated = standard(frame, 14)
    trend = fertility_trend(dated.drop(columns=[f"mch{n}" for n in range(1, 15)]))
    assert own(trend).index.max() == 2004
    np.testing.assert_allclose(own(trend)["value"], own(fertility_trend(dated))["value"][:-1], rtol=0.04)


def test_another_calendar_has_no_calendar_years_until_it_is_shifted():
    frame = interviews(2005, 500, 3).assign(v000="ET7")
    assert fertility_trend(frame, preset="dhs").table.empty
    rates = fertility_rates(frame, preset="dhs", years=[[2000, 2004]])
    assert set(rates.table["period"]) == {"1-36"}
    assert "shift_months" in rates.refused[0]
    assert fertility_trend(frame, preset="dhs", shift_months=92).table["year"].max() == 2013


@pytest.fixture(scope="module")
def several():
    first_births = read_survey(standard(interviews(2015, 300, 4), 1))
    return {"new": surveyed(2005, 600, 4), "old": surveyed(1995, 600, 4), "first": first_births}


def test_months_are_of_the_latest_survey_that_can_and_years_are_pooled(several):
    chosen = {"years": [[1990, 1994]], "by": []}
    both = fertility_rates(pool(several), **chosen | {"by": "SURVEY"})
    new, old = (fertility_rates(several[name], **chosen) for name in ("new", "old"))
    assert figure(both)[["value", "se", "surveys"]].to_numpy().tolist() == [
        [*figure(new)[["value", "se"]].iloc[0], "new"]
    ]
    assert kinds(both)["fertility.from_latest_able"]["survey"] == "new"
    assert kinds(both)["fertility.not_in_period"]["survey"] == "first"
    assert list(figure(both, covariate="SURVEY")["value"]) == [
        figure(each)["value"].item() for each in (new, old)
    ]

    pooled, *apart = (
        figure(each, period="1990-1994")[["births", "exposure"]].to_numpy() for each in (both, new, old)
    )
    np.testing.assert_allclose(pooled, sum(apart))


def test_an_ever_married_sample_costs_a_full_one_none_of_its_groups():
    wives = interviews(2005, 400, 3).assign(v509=lambda frame: frame["v011"] + 170, awfactt=200, own=3)
    sources = {"wives": wives.assign(town="a"), "full": interviews(2006, 400, 3).assign(town="a")}
    define = {"covariates": {"TOWN": {"column": "town", "factor": "own"}}}
    both, alone, full = (
        fertility_rates(each, preset="dhs", years=[[2000, 2004]], by=["EDU", "TOWN"], define=define)
        for each in (sources, *sources.values())
    )

    def exposure(rates, covariate):
        return list(figure(rates, period="2000-2004", covariate=covariate)["exposure"])

    assert exposure(both, "EDU") == pytest.approx(exposure(full, "EDU"))
    assert kinds(both)["episodes.covariate_of_some"]["others"] == ["wives"]
    assert exposure(both, "TOWN") == pytest.approx(np.add(exposure(alone, "TOWN"), exposure(full, "TOWN")))


def test_official_rates_are_compared_with_one_survey_in_its_own_years(several):
    chosen = OfficialSettings({"fertility": OfficialSource("official", "shipped", {"geo": "FX"})}, False)
    for window, name in ((Window(5, True), "new"), (Window(3, True, until=1993), "old")):
        together, alone = (
            compare(each, [], chosen, {"TR11": window}) for each in (pool(several), several[name])
        )
        pd.testing.assert_frame_equal(together.table, alone.table)
        assert kinds(together)["official.fertility_of_survey"]["survey"] == name

    ethiopian = read_survey(interviews(2005, 100, 3).assign(v000="ET7"), preset="dhs")
    refused = compare(ethiopian, [], replace(chosen, calibrate=True), {})
    assert refused.table.empty
    assert "shift_months" in refused.alerts[0]


def test_the_nsfg_of_2002_is_near_the_registered_rates(shared):
    """Those of the United States lay between 1.97 and 2.08 in 1990–2002."""
    trend = fertility_trend(shared / "surveys" / "nsfg2002_women.dat", unknown=[9999])
    assert trend.table.query("survey == 'all' and year >= 1990")["value"].between(1.85, 2.2).all()
    assert kinds(trend)["trend.ages_never_seen"]["ages"] == "45–49"


@settings(max_examples=12)
@given(
    st.integers(0, 99),
    st.sampled_from([1, 5, 60, 150]),
    st.integers(10, 60),
    st.integers(1, 40),
    st.booleans(),
)
def test_any_small_survey_gives_sound_rows_or_a_reason(seed, size, youngest, span, one_psu):
    frame = interviews(2005, size, seed, ages=(youngest, youngest + span))
    trend = fertility_trend(frame.assign(v021=1, v022=1) if one_psu else frame, preset="dhs", sample="all")
    rows = trend.table
    assert len(rows) or any(kind.startswith(("trend.", "episodes.")) for kind in kinds(trend))
    assert rows["value"].between(0, 30).all() and rows["filled"].between(0, 1 / 3).all()
    assert not ((rows["lower"] >= rows["value"]) | (rows["upper"] <= rows["value"])).any()
