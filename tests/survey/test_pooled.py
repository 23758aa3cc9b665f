"""Several surveys together give what they give apart, whatever one of them lacks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import (
    MaplesError,
    episode_table,
    fit_birth_intervals,
    fit_family_model,
    read_survey,
    synthetic_survey,
)
from maples.analyses.segmented.intervals import birth_intervals, surveys_with_intervals
from maples.episodes.define import extend
from maples.episodes.split import split, split_draws
from maples.survey.listed import with_defaults
from maples.survey.pooled import each_survey, latest_survey, those_able
from maples.survey.store import join_stores, load_survey, save_survey

REGION = {"covariates": {"REGION": {"column": "region"}}}


def years_earlier(table, years):
    return table.assign(**{name: table[name] - years for name in table if name.startswith("y")})


def without(table, *dates):
    return table.drop(columns=[kind + date for date in dates for kind in "ym"])


def clustered(table):
    return table.assign(stratum=table["id"] % 4, psu=table["id"] % 40)


@pytest.fixture(scope="module")
def late():
    return clustered(synthetic_survey("france", 900, 1).drop(columns="synthetic"))


@pytest.fixture(scope="module")
def early():
    """With the ids, strata and PSUs of `late`, and weights on another scale."""
    table = clustered(years_earlier(synthetic_survey("france", 700, 2).drop(columns="synthetic"), 12))
    return table.assign(weight=1000 * table["weight"])


def by_age(counts):
    """Events, exposure, and the variance of events − 0.05 × exposure, all of which add up over surveys."""
    ages = np.equal.outer(counts.matrix["age"].to_numpy(), np.arange(101)).astype(float)
    spread = counts.design.variance((counts.psu_events - 0.05 * counts.psu_exposure) @ ages)
    return np.array([counts.matrix["events"] @ ages, counts.matrix["exposure"] @ ages, spread])


def counted(survey, name="TR1", covariates=None, sex="women", define=None, **window):
    transition = extend(define).transition(name, covariates)
    return split(survey, transition, sex, **({"wl": 20, "cpa": True} | window))


def assert_adds_up(survey, name="TR1", **keywords):
    together = counted(survey, name, **keywords)
    apart = [counted(one, name, **keywords) for one in each_survey(survey).values()]
    assert together.matrix["events"].sum() > 0
    np.testing.assert_allclose(by_age(together), sum(map(by_age, apart)), atol=1e-8)
    return together


def kinds(notes):
    return [note.kind for note in notes]


def levels(counts, covariate, survey):
    return set(counts.matrix.loc[counts.matrix["SURVEY"] == survey, covariate])


def ever_married(table, factor):
    women = table[(table["sex"] == 2) & table["ymarr"].notna()]
    return women.assign(all_women_factor=1.5) if factor else women


CHANGES = {
    "nothing": lambda table: table,
    "years only": lambda table: table[[name for name in table if not name.startswith("m")]],
    "no design": lambda table: table.drop(columns=["stratum", "psu"]),
    "no divorce": lambda table: without(table, "div"),
    "no widowhood": lambda table: without(table, "ved"),
    "one birth": lambda table: without(table, "ch2", "ch3", "ch4"),
    "no education": lambda table: table.drop(columns="edu"),
    "men only": lambda table: table[table["sex"] == 1],
    "ever married": lambda table: ever_married(table, factor=False),
    "ever married, with a factor": lambda table: ever_married(table, factor=True),
    "earliest age": lambda table: {"survey": table, "earliest_age": 19},
}


@pytest.mark.parametrize("change", CHANGES)
def test_counts_and_variances_are_the_sums_of_the_separate_runs(change, early, late):
    survey = read_survey({"early": CHANGES[change](early), "late": late})
    for transition in ("TR2", "TR12") if change in ("no divorce", "no widowhood", "one birth") else ("TR1",):
        assert_adds_up(survey, transition)


@settings(max_examples=3)
@given(wl=st.integers(5, 40), cpa=st.booleans(), until=st.none() | st.integers(1975, 1993))
def test_any_window_adds_up(early, late, wl, cpa, until):
    assert_adds_up(read_survey({"early": early, "late": late}), wl=wl, cpa=cpa, until=until)


def test_each_imputation_adds_up_and_does_not_depend_on_name_or_company(early, late):
    years_only = CHANGES["years only"](early)
    sources = ({"b": late, "a": years_only}, years_only, late)
    together, *apart = (
        [*map(by_age, split_draws(read_survey(each), "TR1", "women", 20, True, 2))] for each in sources
    )
    np.testing.assert_allclose(together, np.sum(apart, axis=0), atol=1e-8)
    assert not np.allclose(*together)


def test_a_survey_gives_the_years_before_until_that_it_has(early, late):
    survey = read_survey({"early": early, "late": late})
    partly = (
        counted(survey, covariates=["SURVEY"], wl=10, until=2000).matrix.groupby("SURVEY")["exposure"].sum()
    )
    assert partly["early"] == pytest.approx(
        counted(read_survey(early), wl=3, until=1993).matrix["exposure"].sum()
    )
    too_early = counted(survey, covariates=["SURVEY"], wl=5, until=2000)
    assert set(too_early.matrix["SURVEY"]) == {"late"}
    assert "pooled.left_out" in kinds(too_early.about["notes"])


def test_a_date_that_one_survey_lacks_never_reads_as_not_having_happened(early, late):
    survey = read_survey({"early": without(early, "div"), "late": late})
    first = len(survey.surveys["early"].persons)
    assert np.isnan(survey.date("div")[:first]).all()
    assert np.isnan(survey.reported()["div"][:first]).all()
    assert "div" not in survey.collected["women"]
    assert (survey.to_frame().query("survey == 'early'")["ydiv"] == 9999).all()

    counts = counted(survey, "TR2", ["SURVEY"])
    assert set(counts.matrix["SURVEY"]) == {"late"}
    assert [note.facts["survey"] for note in counts.about["notes"] if note.kind == "pooled.left_out"] == [
        "early"
    ]


def test_a_covariate_has_the_levels_that_all_share_and_is_unknown_where_it_is_lacking(early, late):
    three = {"levels": {"up_to_lower_secondary": [1, 2], "upper_secondary": [3], "tertiary": [4]}}
    table = without(early, "exit", "ch2", "ch3", "ch4")
    survey = read_survey(
        {"early": {"survey": table, "columns": {"edu": {"column": "edu", **three}}}, "late": late}
    )
    counts = counted(survey, covariates=["EDU", "LIV", "CHI", "SURVEY"])
    assert levels(counts, "EDU", "late") == levels(counts, "EDU", "early") == set(three["levels"])
    assert levels(counts, "CHI", "late") - {"unknown"} == {"childless", "one_plus"}
    assert levels(counts, "LIV", "early") == {"unknown"}
    assert survey.to_frame()["edu"].dtype == "str"  # codes beside names fit no file
    assert "partner" in levels(counts, "LIV", "late")
    assert {"episodes.covariate_coarser_in_all", "episodes.covariate_of_some"} <= set(
        kinds(counts.about["notes"])
    )


def test_a_factor_costs_only_its_own_survey_the_fixed_covariates(early, late):
    survey = read_survey({"early": ever_married(early, factor=True), "late": late})
    counts = counted(survey, covariates=["EDU", "SURVEY"])
    assert set(counts.matrix["SURVEY"]) == {"early", "late"}
    assert levels(counts, "EDU", "early") == {"unknown"}
    assert len(levels(counts, "EDU", "late")) == 4


def test_a_users_levels_are_matched_by_name(early, late):
    def with_regions(table, *names):
        return table.assign(region=np.array(names)[table["id"] % 2])

    sources = {
        "a": with_regions(early, "North", "South"),
        "b": with_regions(late, "Coast", "NORTH"),
        "c": late[::2],
    }
    counts = counted(
        read_survey(sources, extra_columns=["region"]), covariates=["REGION", "SURVEY"], define=REGION
    )
    first, second, third = (levels(counts, "REGION", name) for name in sources)
    assert (len(first), len(second), len(first & second), third) == (2, 2, 1, {"unknown"})
    assert "episodes.levels_of_some" in kinds(counts.about["notes"])


def test_a_womens_and_a_mens_file_need_no_note_on_each_other(early, late):
    survey = read_survey({"men": early[early["sex"] == 1], "women": without(late[late["sex"] == 2], "exit")})
    assert "exit" in survey.collected["men"]
    assert [latest_survey(survey, sex)[0] for sex in ("men", "women")] == ["men", "women"]
    able, notes = those_able(survey, lambda one: "", "men")
    assert (list(each_survey(able)), notes) == (["men"], [])


def test_episodes_tell_apart_ids_and_psus_that_repeat(early, late):
    table = episode_table({"early": early, "late": late}, "TR1", "women", wl=20, covariates=["SURVEY"])
    for column in ("person", "psu", "stratum"):
        assert (table.groupby(column)["SURVEY"].nunique() == 1).all()
    apart = [episode_table(each, "TR1", "women", wl=20, covariates=[]) for each in (early, late)]
    assert table["weight"].sum() == pytest.approx(sum(each["weight"].sum() for each in apart))


def test_synthetic_beside_real_stays_labelled(early, late):
    survey = read_survey({"early": early.assign(synthetic=True), "late": late})
    assert counted(survey).about["synthetic"]
    assert survey.to_frame()["synthetic"].all()
    assert "pooled.some_synthetic" in kinds(survey.about["notes"])


def test_the_same_persons_twice_are_refused_but_parts_of_a_file_are_not(tmp_path, early, late):
    # Both rounds are in one file, and their ids repeat.
    rounds = pd.concat([early.assign(round=1), late.assign(round=2)])
    for name in ("one.csv", "copy.csv"):
        rounds.to_csv(tmp_path / name, index=False)

    def part(file, **where):
        return {"survey": tmp_path / file, "where": where}

    assert len(read_survey({"a": part("one.csv", round=1), "b": part("one.csv", round=2)}).persons) == len(
        rounds
    )
    for twice in (
        {"a": part("one.csv", round=1), "b": part("copy.csv", round=1)},
        {"a": part("one.csv", round=1, edu=[1, 2]), "b": part("one.csv", round=1, edu=[2, 3])},
        {"a": part("one.csv", round=1), "b": early},
    ):
        with pytest.raises(
            MaplesError, match=r"surveys\.b: the same persons are listed twice, here and as 'a'"
        ):
            read_survey(twice)


def test_a_refusal_names_the_survey(early, late):
    with pytest.raises(MaplesError, match=r"surveys\.early: .*birth"):
        read_survey({"early": without(early, "birth"), "late": late})
    with pytest.raises(MaplesError, match=r"surveys\.early: unknown key 'presett'"):
        read_survey({"early": {"survey": early, "presett": "dhs"}})
    nepal = years_earlier(early, -78)
    with pytest.raises(MaplesError, match=r"surveys\.nepal: several surveys need one calendar"):
        read_survey({"nepal": nepal, "late": late})
    shifted = read_survey({"nepal": {"survey": nepal, "shift_months": -681}, "late": late})
    assert latest_survey(shifted, "women")[0] == "nepal"


def test_a_surveys_keys_replace_the_countrys_entry_by_entry():
    country = {
        "preset": "dhs",
        "where": {"V000": "A", "v025": 1},
        "columns": {"child1": {"cmc": "a"}, "edu": "e"},
    }
    own = {
        "preset": None,
        "where": {"v000": "B", "v025": None},
        "columns": {"ch1": {"year": "b"}, "marr": None},
    }
    columns = {"edu": "e", "ch1": {"year": "b"}, "marr": None}
    assert with_defaults(own, country) == {"where": {"v000": "B"}, "columns": columns}


def test_stored_surveys_give_the_same_counts(tmp_path, early, late):
    survey = read_survey({"early": without(early, "exit"), "late": late})
    for name, one in survey.surveys.items():
        save_survey(one, tmp_path / name)
    join_stores({name: tmp_path / name for name in survey.surveys}, tmp_path / "both")
    pd.testing.assert_frame_equal(counted(load_survey(tmp_path / "both")).matrix, counted(survey).matrix)


def test_the_family_model_leaves_out_a_survey_that_would_cost_the_others_their_hazards(early, late):
    thin = without(early, "partn", "diss", "partn2", "diss2", "partn3", "diss3", "ch2", "ch3", "ch4")
    model = fit_family_model({"thin": thin, "late": late, "wives": ever_married(early, factor=False)})
    pd.testing.assert_frame_equal(model.hazards, fit_family_model(late).hazards)
    assert [note.facts["survey"] for note in model.fit["notes"] if note.kind == "pooled.left_out"] == [
        "thin",
        "wives",
    ]


def test_the_family_model_counts_the_women_of_all_surveys(early, late):
    sources = {"early": {"survey": early, "earliest_age": 12}, "late": late}
    together = fit_family_model(sources).fit
    apart = [fit_family_model(one).fit for one in read_survey(sources).surveys.values()]
    assert together["women"] == sum(fit["women"] for fit in apart)
    assert together["cohorts"] == sorted({year for fit in apart for year in fit["cohorts"]})


def test_birth_intervals_start_from_one_kind_of_date_and_take_what_each_survey_has(early, late):
    marriages = without(early, "partn", "diss", "partn2", "diss2", "partn3", "diss3", "ch2", "ch3", "ch4")
    settings = {"joinpoints": 0, "cohorts": [1900]}
    together = fit_birth_intervals({"early": marriages, "late": late}, **settings).fit
    late_by_marriage = without(late, "partn", "diss", "partn2", "diss2", "partn3", "diss3")
    apart = [fit_birth_intervals(each, **settings).fit for each in (marriages, late_by_marriage)]
    assert together["union_date"] == "marr"
    for stratum, facts in together["strata"].items():
        assert facts["events"] == sum(fit["strata"][stratum]["events"] for fit in apart) > 0


def test_a_marriage_that_means_any_union_is_set_beside_first_unions(early, late):
    dated = read_survey(without(early, "partn", "diss", "partn2", "diss2", "partn3", "diss3"))
    as_in_dhs = replace(dated, about={**dated.about, "marriage_is_any_union": True})
    sources = {"early": as_in_dhs, "late": read_survey(late)}
    together, *apart = (
        birth_intervals(surveys_with_intervals(each)[0])[0]["first_birth"].months.sum()
        for each in (read_survey(sources), *sources.values())
    )
    assert together == sum(apart)


def test_an_export_of_unlike_samples_is_read_back_only_survey_by_survey(early, late):
    table = read_survey({"wives": ever_married(early, factor=False), "late": late}).to_frame()
    with pytest.raises(MaplesError, match=r"holds several surveys.*where: \{survey: VALUE\}.*wives"):
        read_survey(table, unknown=[9999])
    assert read_survey(table, unknown=[9999], where={"survey": "wives"}).sample["women"].ever_married
