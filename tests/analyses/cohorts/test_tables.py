"""Cohort tables of made-up surveys, whose figures can be worked out another way."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from maples import cohort_tables, read_survey
from maples.analyses.cohorts.curves import life_sums, share_curves
from maples.analyses.cohorts.key import lived_figures
from maples.analyses.cohorts.lives import ProcessLives
from maples.analyses.cohorts.section import cohorts_section
from maples.analyses.cohorts.store import load_cohorts
from maples.analyses.cohorts.variance import Clusters
from maples.cli import app
from maples.report.section import TextTable
from maples.survey.design import Design
from tests.surveys import people


def share(tables, process, time, outcome="any", level="all"):
    rows = tables.shares.query(
        "process == @process and time == @time and outcome == @outcome and level == @level"
    )
    return rows["value"].item()


def figure(tables, indicator, level="all"):
    return tables.figures.set_index(["indicator", "level"]).loc[indicator, level]


def kinds(tables, subject):
    return [each.text.kind for each in tables.remarks if each.subject == subject]


def aalen_johansen(months, outcome, weight, before):
    """Month by month: the shares of the outcomes 1 and 2."""
    shares, survival = np.zeros(2), 1.0
    for month in range(before):
        if at_risk := weight[months >= month].sum():
            hazards = np.array([weight[(months == month) & (outcome == k)].sum() for k in (1, 2)]) / at_risk
            shares, survival = shares + survival * hazards, survival * (1 - hazards.sum())
    return np.append(shares, shares.sum())


@settings(max_examples=6)
@given(st.integers(0, 1000), st.sampled_from([5, 20, 1000]), st.sampled_from([1, 3, 9]))
def test_errors_are_those_of_the_design_for_numerical_slopes(seed, psus, strata):
    """With shared PSUs, PSUs of one person, and strata of one PSU."""
    random, size = np.random.default_rng(seed), 30
    design = Design(np.unique(np.sort(random.integers(0, strata, psus + 9)), return_inverse=True)[1])
    psu, weight = np.sort(random.integers(0, design.psus, size)), random.uniform(0.5, 2, size)
    months, outcome, group = (random.integers(0, most, size) for most in (20, 3, 2))
    lives = ProcessLives(
        psu, months, months, outcome, 2, np.full(size, 2), weight, None, Clusters.of(design, psu)
    )
    found = share_curves(lives, life_sums(lives, group, 2), group, 10, by_month=True).shares

    def of_group(weight):
        return aalen_johansen(months, outcome, weight * (group == 1), 12)

    totals = np.zeros((design.psus, 3))
    for own in np.unique(psu):
        totals[own] = (of_group(weight * (1 + 1e-6 * (psu == own))) - of_group(weight)) / 1e-6
    assert found.value[:, 1, 1] == pytest.approx(of_group(weight))
    assert found.se[:, 1, 1] == pytest.approx(np.sqrt(design.variance(totals)), abs=1e-5)


@pytest.mark.parametrize("clustered", [False, True])
def test_a_state_at_the_interview_has_the_error_of_the_same_share_by_age(clustered):
    random = np.random.default_rng(1)
    table = people(*[{"marr": (1990, 1)}] * 50, *[{}] * 70)
    table = table.assign(
        weight=random.uniform(1, 3, 120), edu=random.integers(1, 3, 120), stratum=table["id"] % 3
    )
    tables = cohort_tables(table.assign(psu=table["id"] % 15) if clustered else table, by="EDU")
    by_age = tables.shares.query("process == 'married' and time == 30")[["value", "lower", "upper"]]
    at_interview = tables.figures.query("indicator == 'ever_married'")[["value", "lower", "upper"]]
    assert len(by_age) == 3
    np.testing.assert_allclose(at_interview, by_age)


@pytest.mark.parametrize("strata", [1, 4])
def test_strata_summed_from_their_psus_in_blocks_give_the_same_errors(monkeypatch, strata):
    random = np.random.default_rng(2)
    rows = [
        {"partn": (year, 1), "marr": (year + n % 2, 1)}
        for n, year in enumerate(random.integers(1988, 2003, 99))
    ]
    psu = random.integers(0, 13, 130)
    survey = read_survey(people(*rows, *[{}] * 31).assign(psu=psu, stratum=psu % strata))
    monkeypatch.setattr("maples.analyses.cohorts.variance._CELLS_AT_ONCE", 200)
    from_psus = cohort_tables(survey, by=[])
    monkeypatch.setattr("maples.analyses.cohorts.variance._MOST_PSUS_AT_ONCE", 0)
    from_rows = cohort_tables(survey, by=[])
    pd.testing.assert_frame_equal(from_psus.shares, from_rows.shares)
    pd.testing.assert_frame_equal(from_psus.figures, from_rows.figures)


def test_the_subgroups_of_a_large_survey_give_the_same_tables(monkeypatch):
    rows = [{"birth": (1950 + n % 30, 1), "marr": (1998 + n % 7, 1), "edu": 1 + n % 2} for n in range(150)]
    survey = read_survey(people(*rows, *[{}] * 50).assign(psu=lambda table: table["id"] % 11))
    small = cohort_tables(survey)
    monkeypatch.setattr("maples.analyses.cohorts.groups._PERSONS_TO_A_SUBGROUP", 1)
    large = cohort_tables(survey)
    pd.testing.assert_frame_equal(large.shares, small.shares)
    pd.testing.assert_frame_equal(large.figures, small.figures)


def test_a_share_counts_the_months_before_the_birthday_and_stops_under_25_persons():
    rows = [{"marr": (1988, 5)}] * 10 + [{"marr": (1988, 6)}] * 10 + [{}] * 5 + [{"birth": (1980, 6)}] * 24
    tables = cohort_tables(people(*rows), by="AGE")
    assert [share(tables, "married", age, level="35-39") for age in (17, 18, 19)] == pytest.approx(
        [0, 0.4, 0.8]
    )
    assert figure(tables, "median_married", "35-39")["value"] == pytest.approx(18.25)
    assert tables.shares["time"].max() == 35
    assert "25-29" not in {*tables.shares["level"], *tables.figures["level"]}
    assert ((tables.shares["lower"] >= 0) & (tables.shares["upper"] > 0)).all()


def test_a_marriage_ends_with_the_union_in_which_it_falls():
    first = {"partn": (1990, 1), "diss": (1991, 1)}
    second = {**first, "partn2": (1993, 1), "marr": (1994, 1), "diss2": (1996, 1), "div": (2000, 1)}
    widow = {"partn": (1994, 1), "marr": (1994, 1), "diss": (1995, 6), "ved": (1995, 6)}
    tables = cohort_tables(people(*[second] * 30, *[widow] * 10, *[first] * 10), by=[])
    assert [share(tables, "marriage_end", years, "separation") for years in (2, 3)] == pytest.approx(
        [0, 0.75]
    )
    assert share(tables, "marriage_end", 2, "death") == share(tables, "divorce", 6) == pytest.approx(0.25)
    assert share(tables, "union", 30, "marriage") == pytest.approx(0.2)
    assert share(tables, "cohabitation_end", 2, "ended") == 1


def test_an_unknown_date_leaves_the_curve_but_counts_at_the_interview():
    table = people(*[{"marr": (1990, 1)}] * 20, *[{"ymarr": 9999}] * 10, *[{}] * 20)
    tables = cohort_tables(table, unknown=[9999], by=[])
    assert share(tables, "married", 30) == pytest.approx(0.5)
    assert figure(tables, "ever_married")["value"] == pytest.approx(0.6)
    assert "10 of 50" in figure(tables, "median_married")["note"]


def test_unknown_dates_weigh_against_the_events_and_not_against_everyone():
    table = people(*[{"marr": (1990, 1)}] * 10, *[{"ymarr": 9999}] * 3, *[{}] * 87)
    assert "too low" in figure(cohort_tables(table, unknown=[9999], by=[]), "median_married")["note"]


def test_drawn_months_of_birth_are_noted_though_the_events_have_months():
    table = people(*[{"marr": (1990, 1)}] * 20, *[{}] * 20)
    assert kinds(cohort_tables(table, by=[]), "married") == []
    assert kinds(cohort_tables(table.drop(columns="mbirth"), by=[]), "married") == [
        "cohorts.birth_months_drawn"
    ]


def test_a_factor_stands_for_the_young_but_not_for_those_who_cohabit():
    lives = [{"partn": (1990, 1), "marr": (1992, 1), "diss": (1999, 1)}] * 100
    young = {"birth": (1985, 1), "marr": (2004, 1), "all_women_factor": 30}
    tables = cohort_tables(people(*lives, *[young] * 3, all_women_factor=1.2), by=[])
    assert kinds(tables, "cohabitation_end") == ["cohorts.all_married_in_the_end"]
    assert "cohorts.never_married_cohabit" in kinds(tables, "union")
    assert tables.interviewed["women"].youngest == 20


def test_an_ever_married_sample_needs_its_factor():
    wives = people(
        *[{"marr": (1990, 1), "ch1": (1991, 1), "ch2": (1993, 1)}] * 60, *[{"marr": (1990, 1)}] * 60
    )
    wives = wives.assign(town=["a", "b"] * 60, own=[2, 3] * 60, edu=1)
    without = cohort_tables(wives)
    assert set(without.shares["process"]) == {"second_birth"}
    assert np.isnan(figure(without, "childless")["value"])
    assert kinds(without, "married") == ["survey.only_ever_married"]

    define = {"covariates": {"TOWN": {"column": "town", "factor": "own"}}}
    tables = cohort_tables(wives.assign(all_women_factor=2.5), by=["EDU", "TOWN"], define=define)
    for level, married in (("all", 0.4), ("a", 1 / 2), ("b", 1 / 3)):
        assert share(tables, "married", 30, level=level) == pytest.approx(married)
        assert figure(tables, "childless", level)["value"] == pytest.approx(1 - married / 2)
    assert set(tables.shares.query("level == 'all' and process == 'married'")["reached"]) == {120}
    assert set(tables.shares.query("covariate == 'EDU'")["process"]) == {"second_birth"}


def test_children_ever_born_need_a_record_with_room_for_them():
    births = {f"ch{rank}": (1990 + 2 * rank, 1) for rank in (1, 2, 3, 4)}
    few, many = (cohort_tables(people(*[births] * mothers, *[{}] * 45), by=[]) for mothers in (5, 45))
    assert figure(few, "children_ever_born")["value"] == pytest.approx(0.4)
    assert kinds(few, "children_ever_born") == ["cohorts.of_recorded_births"]
    assert kinds(many, "children_ever_born") == ["cohorts.many_births_missed"]
    assert figure(many, "childless")["value"] == pytest.approx(0.5)


def test_with_only_recent_births_the_total_still_gives_the_children_ever_born():
    table = people(*[{"last": 1260, "parity": 3}] * 30, *[{"parity": 0}] * 30)
    births = {"cmc": ["last"], "order": "youngest_first", "total": "parity"}
    tables = cohort_tables(table, columns={"births": births}, by=[])
    assert figure(tables, "children_ever_born")["value"] == pytest.approx(1.5)
    assert kinds(tables, "birth1") == ["survey.incomplete_births"]
    assert np.isnan(figure(tables, "median_birth_interval")["value"])


def test_own_processes_and_groups_and_wrong_ones_beside_them():
    table = people(*[{"marr": (1992, 1), "job": (1993, 6)}] * 30, *[{"marr": (1999, 1)}] * 30, {}).assign(
        edu=2
    )
    processes = {"work": {"start": "marr", "outcomes": "job"}, "loop": {"start": "marr", "outcomes": "marr"}}
    tables = cohort_tables(table, by=[["EDU", "START"], "MAR", "region", 7], define={"processes": processes})
    assert share(tables, "work", 2) == pytest.approx(0.5)
    assert [
        share(tables, "work", 2, level=f"lower_secondary:{years}") for years in ("1990-1994", "1995-1999")
    ] == [1, 0]
    for word in ("processes.loop", "MAR", "'region'", "7 makes no groups"):
        assert sum(word in reason for reason in tables.refused) == 1


@pytest.fixture(scope="module")
def two_surveys():
    """Women marry at 20 in the first survey, and at 28 in the second, which alone dates births."""
    early = people(*[{"marr": (1970, 7)}] * 30, *[{}] * 10, birth=(1950, 6), int=(1992, 6), edu=4)
    late = people(*[{"marr": (1998, 7), "ch1": (2000, 1)}] * 30, *[{}] * 30, int=(2012, 6), edu=4)
    return read_survey({"early": early, "late": late})


def test_several_surveys_are_pooled_but_not_at_the_interview(two_surveys):
    tables = cohort_tables(two_surveys)
    medians = tables.figures.query("indicator == 'median_married' and covariate == 'COHORT:EDU'")
    assert medians.set_index("level")["value"].to_dict() == pytest.approx(
        {"1950-1959:tertiary": 20 + 2 / 3, "1970:tertiary": 29}
    )
    assert share(tables, "married", 40) == pytest.approx(0.6)
    assert share(tables, "married", 40, level="40-44") == pytest.approx(0.5)
    assert share(tables, "birth1", 40) == pytest.approx(0.5)
    assert kinds(tables, "birth1") == ["pooled.left_out"]
    assert figure(tables, "ever_married")["value"] == pytest.approx(0.5)
    assert "late" in figure(tables, "ever_married")["note"]
    assert [len(axes.lines) for axes in tables.plot(process="married").axes] == [3]  # with the line at half

    lived = lived_figures(two_surveys)
    married = next(each for each in lived.figures if each.indicator == "cohort_married")
    assert (married.value, lived.interviewed["women"].when) == (pytest.approx(0.5), "in 2012 (late)")


def test_each_survey_tells_deaths_from_separations_in_its_own_way():
    ended = {"partn": (1994, 1), "marr": (1994, 1), "diss": (1995, 6)}
    by_date = people(*[{**ended, "ved": (1995, 6)}] * 10, *[{**ended, "div": (1999, 1)}] * 30)
    by_code = people(*[{**ended, "died": 1}] * 10, *[{**ended, "died": 0}] * 30)
    tables = cohort_tables({"date": by_date, "code": by_code}, by=["SURVEY"])
    for level in ("all", "date", "code"):
        assert share(tables, "marriage_end", 2, "death", level) == pytest.approx(0.25)
    assert not [each for each in tables.remarks if each.topic == "group"]


def test_an_ever_married_sample_costs_a_full_one_none_of_its_groups():
    wives = people(*[{"marr": (1990, 1)}] * 120, edu=4, town="a", own=4, all_women_factor=2)
    full = people(*[{"marr": (1990, 1)}] * 90, *[{}] * 30, edu=4, town="a")
    define = {"covariates": {"TOWN": {"column": "town", "factor": "own"}}}
    tables = cohort_tables({"wives": wives, "full": full}, by=["EDU", "TOWN"], define=define)
    for level, persons in (("all", 240 + 120), ("a", 480 + 120)):
        assert share(tables, "married", 30, level=level) == pytest.approx((120 + 90) / persons)
    assert share(tables, "married", 30, level="tertiary") == pytest.approx(0.75)
    assert kinds(tables, "EDU") == ["pooled.left_out"]


def test_the_report_leaves_out_what_a_group_has_not_wholly_reached():
    rows = [{"birth": (year, 6), "marr": (year + 21, 1)} for year in (1981, 1982, 1984)] * 15
    tables = cohort_tables(people(*rows, *[{"birth": (1985, 1)}] * 5), by="AGE")
    assert share(tables, "married", 22, level="20-24") > 0.9
    table = next(part for part in cohorts_section(tables, {}).parts if isinstance(part, TextTable))
    assert table.text()[1] == [["Aged 20–24", "0.0", "0.0", "0.0", *"–" * 5, "50"]]


def test_the_command_writes_either_table(tmp_path):
    people(*[{"marr": (1990, 1)}] * 20, *[{}] * 20, edu=1).to_csv(tmp_path / "s.csv", index=False)
    for flags, column in (([], "reached"), (["--figures"], "respondents")):
        done = CliRunner().invoke(app, ["cohorts", str(tmp_path / "s.csv"), "--by", "COHORT:EDU", *flags])
        assert column in done.stdout.splitlines()[0]
        assert "COHORT:EDU,1970:primary" in done.stdout


def test_the_workflow_gives_what_the_library_does(built):
    stored = load_cohorts(built.folder / "results" / "real" / "cohorts")
    direct = cohort_tables(built.folder / "s.csv")
    pd.testing.assert_frame_equal(stored.shares, direct.shares, atol=1e-8)
    assert stored.notes == direct.notes
