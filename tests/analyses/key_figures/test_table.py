"""Key figures: their values against known lives, and the reasons for those that a survey cannot support."""

from dataclasses import replace

import numpy as np
import pytest

from maples import fertility_rates, read_survey
from maples.analyses.cohorts.key import lived_figures
from maples.analyses.key_figures.indicators import INDICATORS
from maples.analyses.key_figures.table import key_figures
from tests.analyses.life_tables.known_cohort import (
    EARLIEST_AGE,
    EFFECTS,
    Fieldwork,
    interviews,
    life_tables_of,
    lives,
    with_unions,
)


def figures_of(table, *transitions, fertility=None, **options):
    survey = read_survey(table, earliest_age=EARLIEST_AGE)
    tables = life_tables_of(survey, transitions, **options)
    figures = key_figures("here", tables, fertility_rates(survey, **fertility or {}))
    assert (figures["value"].notna() | (figures["note"] != "")).all()
    assert not (figures["upper"] <= figures["lower"]).any()
    return figures.set_index(["sex", "education", "indicator"]).sort_index().loc["women"]


@pytest.fixture(scope="module")
def small():
    return interviews(Fieldwork(1500), seed=1)


def test_the_figures_of_known_lives_come_back():
    table = interviews(Fieldwork(20_000, twins=0), seed=2)
    figures = figures_of(table, "TR1", "TR2", "TR11", "TR12", "TR13", wl=15, cpa=False)
    for level, effect in EFFECTS.items():
        ages = lives(np.random.default_rng(3), np.full(100_000, effect), twins=0)
        births = np.array([at for date, at in ages.items() if date.startswith("ch")])
        true = {
            "median_age_married": np.median(ages["marr"]),
            "median_age_birth1": np.median(ages["ch1"]),
            "married_by_50": np.mean(ages["marr"] < 50),
            "divorced_by_50": np.mean(ages["div"] < 50),
            "childless_at_45": np.mean(ages["ch1"] >= 45),
            "progression_2_3": np.sum(ages["ch3"] < 50) / np.sum(ages["ch2"] < 50),
            "tfr": np.sum((births >= 15) & (births < 50)) / 100_000,
        }
        for name, value in true.items():
            found, lower, upper = figures.loc[(level, name), ["value", "lower", "upper"]]
            assert lower < found < upper
            assert abs(found - value) < 0.8 * (upper - lower) < 0.25 * value, (level, name)  # 3 errors


def test_a_survey_that_stops_at_44_has_no_figure_at_50():
    figures = figures_of(interviews(Fieldwork(1500, ages=(15, 44)), 4), "TR1", "TR11", "TR12").loc["all"]
    assert np.isnan(figures.loc["married_by_50", "value"])
    assert "only up to exact age 45" in figures.loc["married_by_50", "note"]
    assert figures.loc[["childless_at_45", "progression_1_2", "tfr"], "value"].notna().all()
    assert "after age 45" in figures.loc["progression_1_2", "note"]
    assert "ages 15–44 only, and so no total fertility rate" in figures.loc["tfr", "note"]
    assert figures.loc[figures["ages"] != "", "ages"].to_dict() == {
        "tfr": "15-44",
        "mean_age_childbearing": "15-44",
    }


def test_a_survey_of_the_old_has_no_figure():
    figures = figures_of(interviews(Fieldwork(1500, ages=(45, 70)), 5), "TR1", "TR11")
    assert figures["value"].isna().all()


@pytest.mark.parametrize(
    ("options", "indicator", "reason"),
    [
        ({"maxage": 35}, "married_by_50", "`maxage`"),
        ({"maxage": 18}, "median_age_married", "Half is not reached by age 18"),
        ({"nmin": 5000}, "median_age_married", "too few first marriages"),
        ({"until": 1995}, "married_by_50", "only up to exact age 36"),
        ({}, "divorced_by_50", "leaves out divorces"),
    ],
)
def test_what_the_profile_cannot_support_is_empty(small, options, indicator, reason):
    row = figures_of(small, "TR1", **options).loc[("all", indicator)]
    assert row[["value", "lower", "upper"]].isna().all()
    assert reason in row["note"]


def test_a_level_has_no_figure_that_rests_at_any_step_on_the_rates_of_all(small):
    survey = read_survey(small, earliest_age=EARLIEST_AGE)
    tables = life_tables_of(survey, ["TR1", "TR11", "TR12"])
    basis = [replace(each, groups={}) if each.transition == "TR11" else each for each in tables.basis]
    figures = key_figures("here", replace(tables, basis=tuple(basis)), fertility_rates(survey))
    primary = figures.query("sex == 'women' and education == 'primary'").set_index("indicator")
    assert primary.loc["median_age_married", "value"] > 15
    for name in ("childless_at_45", "progression_1_2"):
        assert np.isnan(primary.loc[name, "value"])
        assert "cannot give first births by education" in primary.loc[name, "note"]


def test_a_figure_of_under_100_cases_names_the_window(small):
    def note(women):
        return figures_of(small[:women], "TR1", wl=10).loc[("all", "median_age_married"), "note"]

    in_window = small["ymarr"] >= 2000
    assert in_window[:300].sum() < 100 < in_window.sum()
    assert "fewer than 100 first marriages. A longer window (`wl`)" in note(300)
    assert "`wl`" not in note(1500)


def test_no_longer_window_is_advised_where_it_would_add_nothing(small):
    for women, said in ((100, "fewer than 100 first marriages."), (12, "however far back one looks.")):
        note = figures_of(small[:women], "TR1", wl=100).loc[("all", "median_age_married"), "note"]
        assert said in note
        assert "`wl`" not in note


def test_a_level_of_many_young_says_that_they_will_move_up(small):
    table = small.assign(edu=small["edu"].mask(small["ybirth"] > 1988, 1))
    notes = figures_of(table, "TR1").dropna(subset="value")["note"]
    assert notes["primary"].str.contains("will still move up").all()
    assert not notes.drop("primary").str.contains("move up").any()


def test_many_undated_births_earn_a_note_and_one_does_not(small):
    def note(undated):
        table = small.copy()
        table.loc[table.index[table["ych1"] > 2005][:undated], "ych1"] = 2030
        return figures_of(table).loc[("all", "tfr"), "note"]

    assert "left out" in note(60)
    assert "left out" not in note(1)


def test_an_ever_married_sample_has_no_figure(small):
    figures = figures_of(small[small["ymarr"].notna()], "TR1", "TR2", "TR11", "TR12").loc["all"]
    assert figures["value"].isna().all()
    assert (
        figures.loc[["tfr", "divorced_by_50", "progression_1_2"], "note"].str.contains("ever-married").all()
    )


def test_the_dhs_model_file(shared):
    survey = read_survey(shared / "surveys" / "dhs_model.dta", preset="dhs")
    tables = replace(life_tables_of(survey, ["TR1", "TR2"]), marriage_is_any_union=True)
    figures = key_figures("dhs", tables, fertility_rates(survey), lived_figures(survey))
    women = figures.query("sex == 'women' and education == 'all'").set_index("indicator")
    assert women.loc["tfr", "value"] == pytest.approx(4.718102, abs=1e-5)
    assert women.loc[["tfr", "median_age_married", "cohort_children"], "basis"].tolist() == [
        "the rates of 2012–2015, the 36 months before the interview",
        "the rates of 2010–2015",
        "women aged 40–49 in 2015",
    ]
    assert (figures["basis"] != "").all()
    assert women.loc["median_age_union", "transition"] == "TR1"
    assert "cohabitation" in women.loc["married_by_50", "note"]
    assert women.loc["median_age_union", "value"] == women.loc["median_age_married", "value"] > 15
    assert "did not collect" in women.loc["divorced_by_50", "note"]
    assert list(figures.query("sex == 'men'")["note"]) == ["The survey has no men."] * len(INDICATORS)


def test_the_median_age_at_first_union_is_given_without_leaving_home(small):
    figures = figures_of(with_unions(small), "TR1").loc["all"]
    assert figures.loc["median_age_union", "value"] == pytest.approx(
        figures.loc["median_age_married", "value"]
    )
    assert "did not collect" in figures.loc["median_age_left_home", "note"]


def test_the_figures_end_at_a_gap_between_the_cohorts(small):
    figures = figures_of(small[~small["ybirth"].between(1968, 1982)], "TR1", "TR11").loc["all"]
    assert figures.loc[["married_by_50", "childless_at_45"], "value"].isna().all()
    assert "only up to exact age 28" in figures.loc["married_by_50", "note"]
    assert figures.loc["median_age_married", "value"] < 28


def test_a_progression_says_that_it_holds_extrapolated_births():
    table = interviews(Fieldwork(1500, ages=(15, 41)), 4)
    figures = figures_of(table, "TR11", "TR12", rgt=False, extrapolate_to=50).loc["all"]
    assert "after age 42 are extrapolated, to 50" in figures.loc["progression_1_2", "note"]
    assert np.isnan(figures.loc["childless_at_45", "value"])


def test_a_total_says_that_it_does_not_end_with_the_life_tables(small):
    assert "`until`" in figures_of(small, "TR1", until=2000).loc[("all", "tfr"), "note"]


def test_a_figure_without_an_interval_says_why(small):
    given = figures_of(small.assign(stratum=1, psu=1), "TR1").dropna(subset="value")
    assert len(given) > 3
    assert given[["lower", "upper"]].isna().all(axis=None)
    assert given["note"].str.contains("too few PSUs").all()


def test_a_total_of_no_births_is_not_passed_off_as_certain(small):
    figures = figures_of(small[~(small.filter(like="ych") > 2006).any(axis=1)])
    assert figures.loc[("all", "tfr"), ["value", "lower", "upper"]].isna().all()


def test_the_total_of_men_says_that_it_ends_at_49(small):
    survey = read_survey(small.assign(sex=1), earliest_age=EARLIEST_AGE)
    figures = key_figures("here", life_tables_of(survey, []), fertility_rates(survey)).dropna(subset="value")
    assert set(figures["sex"]) == {"men"}
    assert figures["note"].str.contains("aged 50 and over").all()
