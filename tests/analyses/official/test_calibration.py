"""The comparison, and calibration against lives that are simulated from its rates."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from maples import fertility_rates, read_survey, synthetic_survey
from maples.analyses.official.averaging import OfficialRates
from maples.analyses.official.calibration import calibrate, calibrated_life_table
from maples.analyses.official.comparison import OfficialComparison, compare
from maples.analyses.official.result import estimated_baselines
from maples.analyses.official.section import official_section
from maples.analyses.official.settings import OfficialSettings, OfficialSource
from maples.analyses.official.store import load_baselines, save_baselines
from maples.analyses.official.survey_fertility import survey_fertility
from maples.episodes.window import Window
from maples.errors import MaplesError
from tests.analyses.official.fitted import BIRTHS, fit_women, french_survey, french_women

FRANCE = OfficialSettings({"fertility": OfficialSource("official", "shipped", {"geo": "FX"})}, False)


def official(total, cpa, indicator="asfr"):
    ages = np.arange(15, 50)
    shape = np.exp(-(((ages - 28.5) / 8) ** 2))
    return OfficialRates(indicator, "women", pd.Series(total * shape / shape.sum(), ages), cpa, [])


def calibrated(fitted, *rates):
    profiles, tables = fitted
    return calibrate(estimated_baselines(profiles, tables), tables, rates)


def children_by_age(baselines, twins, women=40_000):
    """By completed age, from lives that are walked month by month."""
    rng, parity, since = np.random.default_rng(1), np.zeros(women, int), np.full(women, 99)
    orders = [baselines.get((name, "women")) for name in (*BIRTHS, "TR14+")]
    hazards = np.array(
        [o.by_age["rate"].reindex(range(50), fill_value=0) if o else np.zeros(50) for o in orders]
    )
    children = np.zeros(50)
    for month in range(14 * 12, 50 * 12):
        open_part = np.clip(since - 8.5, 0, 1)  # a birth falls in the middle of its month
        chance = -np.expm1(-hazards[np.minimum(parity, 4), month // 12] * open_part / 12)
        born = np.flatnonzero(rng.random(women) < chance)
        added = 1 + (rng.random(len(born)) < twins)
        parity[born], since[born] = parity[born] + added, 0
        since += 1
        children[month // 12] += added.sum() / women
    return children


@pytest.mark.parametrize(
    ("name", "total"), [("stops at four births and at 44", 2.3), ("has all births", 4.2)]
)
def test_a_cohort_has_the_official_rate_at_each_age(shared, nsfg, name, total):
    survey = nsfg if total < 4 else read_survey(shared / "surveys" / "dhs_model.dta", preset="dhs")
    fitted, target = fit_women(survey, BIRTHS, ["EDU"], wl=10, cpa=False), official(total, cpa=False)
    done = calibrated(fitted, target)
    children = children_by_age(done.baselines, fitted[1].cohorts[0].twins)
    np.testing.assert_allclose(children[15:], target.rate, atol=0.007)
    assert children.sum() == pytest.approx(total, rel=0.01)
    table = calibrated_life_table(done, fitted[1]).set_index(["education", "age"])
    assert table.loc[("all", 50), "mean_children_all"] == pytest.approx(total, rel=1e-3)
    if survey is nsfg:
        assert set(done.baselines["TR11", "women"].by_age.loc[45:49, "source"]) == {"official"}


def test_one_factor_scales_all_orders_and_nothing_else(tmp_path):
    fitted = french_women(("TR1", *BIRTHS))
    done = calibrated(fitted, official(1.9, cpa=True))
    save_baselines(done.baselines, True, tmp_path / "baselines.csv")
    stored = {name: each.by_age for (name, _), each in load_baselines(tmp_path / "baselines.csv").items()}
    factors = [(stored[name]["rate"] / stored[name]["estimate"]).loc[28:40] for name in BIRTHS]
    np.testing.assert_allclose(factors, [factors[0]] * 4)
    assert not stored["TR1"]["calibrated"].any() and not done.alerts

    before = fitted[1].rows_of("women", "all").loc[50]
    after = calibrated_life_table(done, fitted[1]).set_index(["education", "age"]).loc["all", 50]
    assert after["mean_children_all"] == pytest.approx(1.9, rel=1e-3) and before["mean_children"] < 1.7
    assert after["married_lower"] == before["married_lower"] and np.isnan(after["birth1_lower"])


def test_a_transition_takes_the_official_baseline():
    fitted = french_women(("TR1", *BIRTHS))
    done = calibrated(fitted, official(3.0, cpa=True, indicator="TR1"))
    table = calibrated_life_table(done, fitted[1]).set_index(["education", "age"])
    assert table.loc[("all", 50), "married"] == pytest.approx(1 - np.exp(-3), abs=1e-3)
    assert "outside 0.5–2" in done.alerts[0]


def test_what_cannot_be_calibrated_is_left_and_said():
    too_many = calibrated(french_women(("TR1", *BIRTHS)), official(5, cpa=True))
    too_few_orders = calibrated(french_women(("TR11",)), official(2, cpa=True))
    assert (
        "cannot make up 5.00" in too_many.alerts[0] and "second births have none" in too_few_orders.alerts[0]
    )
    for done in (too_many, too_few_orders):
        assert not done.baselines["TR11", "women"].by_age["calibrated"].any()


def test_a_birth_order_too_thin_to_fit_earns_a_warning():
    done = calibrated(fit_women(french_survey(), BIRTHS, [], nmin=200), official(1.9, cpa=True))
    assert done.has_fertility and done.alerts[0].kind == "official.raw_orders"
    assert "TR14" in done.alerts[0].facts["orders"] and "TR11" not in done.alerts[0].facts["orders"]


def test_the_surveys_rates_by_single_age_agree_with_those_by_group():
    own = survey_fertility(french_survey(), range(1995, 2005), cpa=False)
    rows = fertility_rates(french_survey(), years=[[1995, 2004]]).table
    (total,) = rows.query(
        "sex == 'women' and period == '1995-2004' and covariate == order == 'all' and indicator == 'tfr'"
    ).itertuples()
    np.testing.assert_allclose(own.total, (total.value, total.lower, total.upper), rtol=0.01)
    assert (own.by_age["lower"] <= own.by_age["survey"]).all() and (own.by_age["upper"] > 0).all()


def test_the_french_demonstration_falls_short_and_says_so(tmp_path):
    found = compare(french_survey(), [], FRANCE, {"TR11": Window(5, True)})
    (total,) = found.table[found.table["indicator"] == "tfr"].itertuples()
    assert 1.35 < total.lower < total.survey < total.upper < total.official == pytest.approx(1.88, abs=0.01)
    section = official_section(found, None, tmp_path / "comparison.png")
    assert "falls short" in section.parts[0] and "published baselines" in " ".join(found.notes)
    assert total.ages == "" and "total fertility rate" in section.parts[0]


def test_a_total_over_only_some_ages_is_marked_wherever_it_shows(tmp_path):
    data = synthetic_survey("france", 12000)
    data.loc[data["ybirth"] < data["yint"] - 35, "sex"] = 1  # no woman is older, and all orders are recorded
    young = read_survey(data)
    found = compare(young, [], FRANCE, {"TR11": Window(5, True)})
    assert list(found.table)[-2:] == ["synthetic", "ages"]
    by_age, total = found.table.iloc[:-1], found.table.iloc[-1]
    assert total["ages"] == "15-35" and set(by_age["ages"]) == {""}
    assert total["official"] == pytest.approx(by_age.dropna(subset="survey")["official"].sum())
    opening = official_section(found, None, tmp_path / "comparison.png").parts[0]
    assert "over ages 15–35" in opening and "total fertility" not in opening
    assert any("sums over ages 15–35" in note for note in found.notes)


def test_no_interval_has_zero_width():
    fitted = french_women(("TR1", *BIRTHS))
    table = calibrated_life_table(calibrated(fitted, official(1.9, cpa=True)), fitted[1])
    assert table["married_lower"].notna().any()
    for name in (name.removesuffix("_lower") for name in table if name.endswith("_lower")):
        assert not (table[f"{name}_lower"] >= table[f"{name}_upper"]).any(), name

    found = OfficialComparison(True)
    found.add(
        official(1.9, cpa=True), pd.DataFrame({"survey": [0, 0.1], "lower": 0, "upper": [0, 0.2]}, [15, 16])
    )
    assert list(found.table.dropna(subset=["lower", "upper"], how="all")["age"]) == [16]


def test_years_outside_the_shipped_table_stop_only_a_calibration():
    windows = {"TR11": Window(5, True, until=1980)}
    assert "no fertility rates for 1976–1980" in compare(french_survey(), [], FRANCE, windows).alerts[0]
    with pytest.raises(MaplesError, match=r"^official: .*1976–1980"):
        compare(french_survey(), [], replace(FRANCE, calibrate=True), windows)
