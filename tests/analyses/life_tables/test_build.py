"""From a survey to its life tables, against cohorts that were simulated from known rates."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from maples import fertility_rates, fit_profile, read_survey
from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.section import life_tables_section
from maples.analyses.life_tables.store import load_life_tables, save_life_tables
from maples.analyses.life_tables.stretches import CountedProfile
from maples.episodes.split import split
from maples.multistate.life_table import life_tables
from tests.analyses.life_tables.default_run import REAL_SURVEYS, beside_direct_table
from tests.analyses.life_tables.direct_table import DirectTable
from tests.analyses.life_tables.known_cohort import (
    EARLIEST_AGE,
    EFFECTS,
    TWINS,
    Fieldwork,
    interviews,
    life_tables_of,
    lives,
    next_event,
    with_unions,
)


@pytest.fixture(scope="module")
def survey():
    return read_survey(interviews(Fieldwork(30_000), seed=1), earliest_age=EARLIEST_AGE)


@pytest.fixture(scope="module")
def true_lives():
    return {level: lives(np.random.default_rng(2), np.full(60_000, x)) for level, x in EFFECTS.items()}


@pytest.mark.parametrize("options", [{"cpa": True, "minage": 20}, {"cpa": False, "model": "smooth"}])
def test_a_simulated_cohort_comes_back(survey, true_lives, options):
    tables = life_tables_of(survey, wl=15, **options)
    assert tables.cohorts[0].twins == pytest.approx(TWINS, abs=0.003)
    for level, ages in true_lives.items():
        rows = tables.rows_of("women", level)
        assert rows.index[0] == EARLIEST_AGE
        for age in (15, 18, 25, 35, 50):
            for column, date in {"married": "marr", "divorced": "div", "birth1": "ch1"}.items():
                assert rows.loc[age, column] == pytest.approx(np.mean(ages[date] < age), abs=0.015)
            children = sum(np.mean(ages[date] < age) for date in ages if date.startswith("ch"))
            found, lower, upper = rows.loc[age].filter(like="mean_children_all")
            three_errors = 0.75 * (upper - lower)
            assert abs(found - children) < three_errors < 0.04 * children + 0.015


def test_a_level_that_the_model_merged_follows_its_own_events():
    """Few have only primary school, and they marry at a quarter of the rate of the level above."""
    rng, women = np.random.default_rng(3), 6000
    edu = rng.choice([1, 2, 3], women, p=[0.03, 0.47, 0.5])
    born = 12 * 2010 + 5 - rng.integers(12 * 15, 12 * 50, women)
    wedding = np.floor(born + 12 * (20 + rng.exponential(np.where(edu == 1, 40, 10))))
    table = {"id": np.arange(women), "sex": 2, "edu": edu, "yint": 2010, "mint": 6}
    for name, month in {"birth": born, "marr": np.where(wedding < 12 * 2010 + 5, wedding, np.nan)}.items():
        table |= {f"y{name}": month // 12, f"m{name}": month % 12 + 1}
    survey = read_survey(pd.DataFrame(table))
    merged = fit_profile(survey, "TR1", "women", wl=5, nmin=90).curves.covariates["EDU"].groups
    assert merged["primary"] == merged["lower_secondary"]

    row = life_tables_of(survey, ["TR1"], wl=5, nmin=90).rows_of("women", "primary").loc[40]
    assert row["married_lower"] < 1 - np.exp(-20 / 40) < row["married_upper"] < 1 - np.exp(-20 / 10)


def test_under_the_joint_model_a_level_keeps_the_effect_that_runs_through_marriage():
    """A child comes a year or two after the wedding, at any level. Only the age at marriage differs."""
    table = interviews(Fieldwork(4000), seed=8).filter(regex="^(?!.ch|.div)")
    rng = np.random.default_rng(8)
    first_birth = 12 * table["ymarr"] + table["mmarr"] - 1 + rng.geometric(1 / 18, len(table))
    unmarried = 12 * table["ybirth"] + 12 * 15 + rng.geometric(1 / 1000, len(table))
    first_birth = np.fmin(first_birth, unmarried).where(lambda month: month < 12 * 2010 + 5)
    survey = read_survey(table.assign(ych1=first_birth // 12, mch1=first_birth % 12 + 1), earliest_age=12)
    profile = fit_profile(survey, "TR11", "women", wl=20, model="joint")
    assert len(profile.fit["steps"]) == 2
    tables = build_life_tables(survey, [CountedProfile(profile, split(survey, "TR11", "women", 20, True))])

    age = (first_birth - (12 * table["ybirth"] + table["mbirth"] - 1)) / 12
    by_25 = (age < 25)[table["ybirth"] < 1985].groupby(table["edu"]).mean()
    found = [tables.rows_of("women", level).loc[25, "birth1"] for level in EFFECTS]
    assert found == pytest.approx(list(by_25), abs=0.03)


@pytest.mark.parametrize("cpa", [True, False])
def test_the_steep_start_of_a_process_follows_the_data(cpa):
    """Adults up to 80, whose marriages begin at 15 and jump at 18."""
    rng, women = np.random.default_rng(11), 100_000
    age = np.arange(14 * 12, 81 * 12) / 12
    rate = 0.12 * np.exp(-(((age - 26) / 7) ** 2)) * np.select([age < 15, age < 18], [0, 0.3], 1)
    born = 12 * 2010 + 5.5 - 12 * rng.uniform(18, 80, women)
    wedding = np.floor(born + 12 * next_event(rng, rate, np.zeros(women), 1, age))
    months = {"birth": np.floor(born), "marr": np.where(wedding <= 12 * 2010 + 5, wedding, np.nan)}
    table = {"id": np.arange(women), "sex": 2, "yint": 2010, "mint": 6}
    for name, month in months.items():
        table |= {f"y{name}": month // 12, f"m{name}": month % 12 + 1}
    survey = read_survey(pd.DataFrame(table))

    married = life_tables_of(survey, ["TR1"], wl=10, cpa=cpa).rows_of("women", "all")["married"]
    direct = DirectTable(survey, "women", wl=10, cpa=cpa).shares()["married"]
    for exact_age in (16, 18, 20, 22):
        assert married[exact_age] == pytest.approx(direct[12 * exact_age], rel=0.05)


@pytest.mark.parametrize("name", ["NSFG 2002, recoded", "ESS 9, Italy", "DHS, ever married"])
def test_default_key_figures_agree_with_a_direct_table(shared, name):
    figures = beside_direct_table(REAL_SURVEYS[name](shared / "surveys"))
    assert len(figures) >= 5
    assert figures["margins"].max() < 1


def test_the_model_of_the_profiles_changes_nothing():
    table = interviews(Fieldwork(3000), seed=12)
    separate, smooth = (life_tables_of(table, ["TR1"], model=model).table for model in ("separate", "smooth"))
    assert set(separate["education"]) == {"all", *EFFECTS}
    pd.testing.assert_frame_equal(separate, smooth)


def test_no_interval_has_zero_width():
    table = life_tables_of(interviews(Fieldwork(1500), seed=13)).table
    lower, upper = (table.filter(regex=f"_{side}$").to_numpy() for side in ("lower", "upper"))
    assert (table["birth4"] == 0).any()
    assert np.nanmin(upper - lower) > 0


def test_flattened_tails_change_nothing(survey):
    flat, plain = (life_tables_of(survey, ["TR1"], lft=tails, rgt=tails).table for tails in (True, False))
    pd.testing.assert_frame_equal(flat, plain)


def test_a_survey_that_stops_at_four_has_no_mean_of_all_births():
    table = interviews(Fieldwork(1500), seed=3)
    later = [name for name in table if name[1:3] == "ch" and int(name[3:]) > 4]
    row = life_tables_of(table.drop(columns=later)).rows_of("women", "all").loc[45]
    assert row["mean_children_lower"] < row["mean_children"] < row["mean_children_upper"] < 4
    assert row.filter(like="mean_children_all").isna().all()


def test_a_window_that_misses_the_young_gives_no_table():
    table = interviews(Fieldwork(1500, ages=(35, 70)), seed=4)
    short, long = (life_tables_of(table, ["TR1"], wl=wl) for wl in (5, 25))
    assert short.table.empty
    assert "sees no women under 30" in short.basis_of("TR1", "women").reason
    assert long.rows_of("women", "all").loc[50, "married"] > 0.8


def test_the_reach_follows_the_survey_the_window_and_maxage():
    survey = read_survey(interviews(Fieldwork(1500), seed=5), earliest_age=EARLIEST_AGE)
    reaches = [
        life_tables_of(survey, ["TR1"], **options).reach("married", "women")
        for options in ({}, {"until": 2000}, {"maxage": 39})
    ]
    assert reaches == [50, 41, 40]


def test_draws_of_transitions_go_together_as_their_events_do_between_psus():

    def correlation(table):
        schedules = life_tables_of(table, ["TR1", "TR11"], wl=10).cohorts[0].schedules.values()
        return np.corrcoef(
            [each.errors[:, (each.age >= 18) & (each.age < 30)].mean(axis=(1, 2)) for each in schedules]
        )[0, 1]

    table = interviews(Fieldwork(4000, psus=80, frailty=0.15), seed=6)
    assert correlation(table) > 0.5
    assert abs(correlation(table.drop(columns=["stratum", "psu"]))) < 0.25


def test_stored_rates_give_the_stored_table(tmp_path):
    paths = {"table": "life_tables.csv", "rates": "rates.csv", "basis": "basis.json"}
    tables = life_tables_of(with_unions(interviews(Fieldwork(1500), seed=7)))
    save_life_tables(tables, "here", {name: tmp_path / file for name, file in paths.items()})
    loaded = load_life_tables(tmp_path)
    assert loaded.basis == tables.basis
    columns = ["age", "union", "divorced", "birth4", "mean_children_all"]
    np.testing.assert_allclose(life_tables(loaded.cohorts)[columns], loaded.table[columns], atol=1e-8)
    assert list(life_tables(loaded.cohorts)["pooled"]) == list(loaded.table["pooled"])


def test_early_marriage_and_large_families_of_the_dhs_model_file(shared):
    survey = read_survey(shared / "surveys" / "dhs_model.dta", preset="dhs")
    rows = life_tables_of(survey, wl=10).rows_of("women", "all")
    assert rows.loc[18, "married"] == pytest.approx(0.33, abs=0.01)
    same_years = fertility_rates(survey, years=[[2005, 2015]], by=[]).table
    (total,) = same_years.query("period == '2005-2015' and indicator == 'tfr' and order == 'all'")["value"]
    assert rows.loc[50, "mean_children_all"] == pytest.approx(total, rel=0.02)


def test_first_unions_need_no_date_of_leaving_home(true_lives):
    table = with_unions(interviews(Fieldwork(10_000), seed=9))
    table.loc[::2, ["ymarr", "mmarr", "ydiv", "mdiv"]] = np.nan  # half never marry their partner
    tables = life_tables_of(table, ["TR1"], wl=15)
    for level, ages in true_lives.items():
        rows = tables.rows_of("women", level)
        for age in (18, 25, 40):
            assert rows.loc[age, "union"] == pytest.approx(np.mean(ages["marr"] < age), abs=0.025)
        assert rows.loc[40, "married_upper"] < 0.5 < rows.loc[40, "union_lower"]
        assert rows["left_home"].isna().all()


def test_a_level_that_has_the_rates_of_everyone_says_so():
    table = interviews(Fieldwork(3000), seed=10)
    table.loc[table["edu"] == 3, table.filter(regex="^.ch").columns] = np.nan  # too few births for EDU
    tables = life_tables_of(table, ["TR1", "TR11"], wl=10)
    assert set(tables.rows_of("women", "primary")["pooled"]) == {"TR11"}
    assert set(tables.rows_of("women", "all")["pooled"]) == {""}

    header, (everyone, *levels) = life_tables_section(tables, Path("shares.png")).parts[2].text()[:2]
    married, mothers = (list(header).index(name) for name in ("Married", "Had a child"))
    assert float(everyone[mothers]) > 0.3
    assert [row[mothers] for row in levels] == ["", ""]
    assert float(levels[0][married]) > float(levels[1][married])
