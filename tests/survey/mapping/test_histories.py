"""Births and unions: every date kept, and no rank that is not certain."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maples import MaplesError, read_survey
from maples.episodes.definitions import BUILT_IN
from maples.episodes.support import why_not
from maples.survey.birth_history import birth_history
from maples.survey.store import load_survey, save_survey
from tests.surveys import CMC_0, assert_same_survey, cases, dated, dates_by_id, month, people, population

NEVER, UNKNOWN = np.inf, np.nan
INTERVIEW = month(2005, 6)


def in_id_order(survey, values):
    return np.asarray(values)[..., np.argsort(survey.persons["id"].astype(int))]


def test_the_standard_layout_has_births_to_any_number():
    seven = {f"child{n}": (1988 + 2 * n, 3) for n in range(1, 8)}
    survey = read_survey(people(seven, {**seven, "child6": (1980, 1)}, {}).assign(ychild8=None))
    dates = dates_by_id(survey)
    assert survey.births == tuple(f"ch{n}" for n in range(1, 8))
    np.testing.assert_equal(list(dates["ch7"]), [month(2002, 3), UNKNOWN, NEVER])
    assert survey.about["all_births"]
    assert not read_survey(people({f"ch{n}": (1990 + n, 3) for n in range(1, 5)})).about["all_births"]


@given(
    order=st.sampled_from(["any", "oldest_first", "youngest_first"]),
    births=st.lists(st.integers(1100, 1260), max_size=7).map(sorted),
    hidden=st.sets(st.integers(0, 6)),
)
def test_every_dated_birth_is_kept_and_every_usable_rank_is_true(order, births, hidden):
    said = [9999 if rank in hidden else birth for rank, birth in enumerate(births)]
    listed = said if order == "oldest_first" else said[::-1]
    row = {f"b{n}": birth for n, birth in enumerate([*listed, *[None] * 8][:8], start=1)}
    other = {f"b{n}": 1100 + 12 * n for n in range(1, 9)}
    survey = read_survey(
        people(row, other), unknown=9999, columns={"births": {"cmc": "b{n}", "order": order}}
    )

    ranked = dates_by_id(survey).loc[1, list(survey.births)].to_numpy() - CMC_0
    certain = said.index(9999) * (order != "any") if 9999 in said else len(ranked)
    assert list(ranked[:certain]) == [*births, *[NEVER] * 8][:certain]
    assert np.isnan(ranked[certain:]).all()

    history = birth_history(survey)
    months = in_id_order(survey, history.months)[:, 0] - CMC_0
    assert list(months[np.isfinite(months)]) == [birth for birth in said if birth != 9999]
    assert in_id_order(survey, history.undated)[0] == said.count(9999)
    truly_latest = max((b + CMC_0 for b, s in zip(births, said, strict=True) if s == 9999), default=-np.inf)
    assert truly_latest <= in_id_order(survey, history.undated_until)[0] <= INTERVIEW


def test_an_undated_birth_lies_before_the_next_dated_one(tmp_path):
    table = people({"ch1": (9999, None), "ch2": (1995, 4)}, {"ch1": (1993, 1), "ch2": (9999, None)})
    survey = read_survey(table, unknown=9999)
    save_survey(survey, tmp_path / "survey.npz")
    history = birth_history(load_survey(tmp_path / "survey.npz"))
    assert list(in_id_order(survey, history.undated_until)) == [month(1995, 4), INTERVIEW]


@pytest.mark.parametrize(
    ("order", "first_of_full", "all_births"),
    [("oldest_first", 1100 + CMC_0, False), ("youngest_first", UNKNOWN, True), ("any", UNKNOWN, True)],
)
def test_a_total_above_the_dated_births(order, first_of_full, all_births):
    rows = [{"a": 1100, "b": 1150, "n": 2}, {"a": 1100, "b": 1150, "n": 3}, {"a": 1100, "n": 2}, {"n": 0}]
    survey = read_survey(people(*rows), columns={"births": {"cmc": ["a", "b"], "order": order, "total": "n"}})
    np.testing.assert_equal(list(dates_by_id(survey)["ch1"]), [1100 + CMC_0, first_of_full, UNKNOWN, NEVER])
    assert survey.about["all_births"] == all_births


@pytest.mark.parametrize(("total", "evidence"), [({"total": "parity"}, "'parity'"), ({}, "10 years back")])
def test_recent_births_give_no_ranks_but_keep_their_dates(total, evidence):
    women, births = population()
    recent = births[births["born"] > 1390 - 60].sort_values("born", ascending=False)
    wide = recent.assign(n=recent.groupby("id").cumcount() + 1).pivot(index="id", columns="n", values="born")
    table = women.join(wide.reindex(columns=range(1, 9)).add_prefix("b"), on="id")
    mapping = {"births": {"cmc": "b{n}", "order": "youngest_first", **total}}
    survey = read_survey(table, columns=women.attrs["columns"] | mapping)
    assert evidence in why_not(survey, BUILT_IN.transitions["TR11"], "women")
    history = birth_history(survey)
    assert np.isfinite(history.months).sum() == len(recent)
    if total:
        assert history.undated.sum() == len(births) - len(recent)
        assert history.undated_until.max() == 1390 - 60 + CMC_0


def linked(women, births, **keys):
    mapping = {"births": {"linked": "births", "key": "id", "cmc": "born", **keys}}
    return read_survey(women, linked={"births": births}, columns=women.attrs["columns"] | mapping)


def test_linked_births_are_those_of_the_wide_file(tmp_path):
    women, births = population()
    wide = births.assign(n=births.groupby("id").cumcount() + 1).pivot(index="id", columns="n", values="born")
    mapping = women.attrs["columns"] | {"births": {"cmc": "b{n}"}}
    expected = read_survey(women.join(wide.add_prefix("b"), on="id"), columns=mapping)

    deliveries = births.groupby(["id", "born"]).size().rename("babies").reset_index().assign(outcome=1)
    assert deliveries["babies"].max() == 2
    losses = deliveries.iloc[::3].assign(outcome=4, born="?", babies=None)
    strays = deliveries.iloc[:7].assign(id=99_999)
    pregnancies = pd.concat([deliveries, losses, strays]).sample(frac=1, random_state=1)
    pregnancies.assign(id=pregnancies["id"].map("{:06}".format)).to_csv(tmp_path / "p.csv", index=False)
    survey = linked(women, tmp_path / "p.csv", where={"outcome": [1]}, babies="babies", total="parity")
    assert_same_survey(survey, expected)
    assert len(survey.births) == women["parity"].max() > 4
    assert (cases(survey, "no_respondent"), cases(survey, "fewer_than_total")) == (7, 0)


def test_a_linked_row_without_a_date_is_a_birth_all_the_same():
    women = people({}, {}, {}, {"sex": 1})
    women.attrs["columns"] = {}
    survey = linked(women, pd.DataFrame({"id": [1, 2], "born": [1150, None]}))
    np.testing.assert_equal(list(dates_by_id(survey)["ch1"])[:3], [1150 + CMC_0, UNKNOWN, NEVER])
    assert "ch1" not in survey.collected["men"]


def test_ids_that_restart_in_each_country_link_within_it():
    women = people({"land": "A"}, {"land": "B", "id": 1})
    births = pd.DataFrame({"id": [1, 1], "land": ["A", "B"], "born": [1150, 1200]})
    keywords = {"where": {"land": "B"}, "columns": {"births": {"linked": "b", "key": "id", "cmc": "born"}}}
    dates = dates_by_id(read_survey(women, linked={"b": births}, **keywords))
    assert list(dates.loc[1, ["ch1", "ch2"]]) == [1200 + CMC_0, NEVER]
    with pytest.raises(MaplesError, match="is another row's too"):
        read_survey(women, linked={"b": births.drop(columns="land")}, **keywords)


@pytest.mark.parametrize(
    ("change", "keys", "cause"),
    [
        (lambda births: births.assign(id=births["id"] + 5000), {}, "belong to no respondent"),
        (lambda births: births.assign(parity=1), {"key": "parity"}, "is another row's too"),
        (lambda births: births.assign(outcome="Live"), {"where": {"outcome": [1]}}, "no row has 1"),
        (lambda births: births.assign(born=births["born"] // 12 + 1900), {}, "'born': read as `cmc`"),
        (lambda births: births, {"babies": "twins"}, "no column 'twins'"),
        (lambda births: births, {"linked": "birth"}, "no file is linked as 'birth'"),
    ],
)
def test_a_wrong_link_is_refused(change, keys, cause):
    women, births = population()
    with pytest.raises(MaplesError, match=cause):
        linked(women, change(births), **keys)


def test_a_linked_file_that_nothing_reads_is_refused():
    with pytest.raises(MaplesError, match="Nothing reads the file linked as 'births'"):
        read_survey(people({}), linked={"births": people({})})


def test_a_file_with_one_row_per_birth_is_refused():
    women, births = population()
    with pytest.raises(MaplesError, match="one row per birth"):
        read_survey(births.merge(women), columns=women.attrs["columns"] | {"ch1": {"cmc": "born"}})


HUSBANDS = {
    "start": {"cmc": "with{n?}", "else": "wed{n}"},
    "marriage": {"cmc": "wed{n}"},
    "end": {"cmc": "end{n}"},
    "ended_by_death": {"column": "how{n}", "codes": [3]},
}
PARTNERS = {"start": {"cmc": "p{n}"}, "end": {"cmc": "q{n}"}, "total": "partners"}
CURRENT = {"start": {"cmc": "since", "when": {"column": "status", "codes": [2]}}}
EVERY_COLUMN = {
    "with": 1090,
    "wed1": 1100,
    "end1": 1110,
    "how1": 1,
    "with2": 1115,
    "wed2": 1120,
    "end2": 1130,
}
EVERY_COLUMN |= {"how2": 1, "p1": 1140, "q1": 1150, "partners": 1, "since": 1200, "status": 2}


@pytest.mark.parametrize(
    ("row", "expected", "died"),
    [
        ({"wed1": 1200, "with": 1190, "p1": 1100, "q1": 1120}, [1100, 1120, 1190, NEVER, 1200, NEVER], 0),
        (
            {"wed1": 1100, "end1": 1150, "how1": 3, "since": 1200, "status": 2},
            [1100, 1150, 1200, NEVER, 1100, 1150],
            1,
        ),
        ({"wed1": 1100, "since": 1100, "status": 1}, [1100, NEVER, NEVER, NEVER, 1100, NEVER], 0),
        # Of two unions that begin in one month, the one that ended came first.
        ({"wed1": 1100, "p1": 1100, "q1": 1100}, [1100, 1100, 1100, NEVER, 1100, NEVER], 0),
        # An undated union may be the first, unless it still lasts or is listed after another.
        ({"wed1": 1200, "p1": 9999, "q1": 1120}, [*[UNKNOWN] * 4, 1200, NEVER], 0),
        ({"p1": 1100, "q1": 1120, "status": 2}, [1100, 1120, UNKNOWN, UNKNOWN, NEVER, NEVER], 0),
        (
            {"p1": 1100, "q1": 1120, "partners": 2, "wed1": 1200},
            [1100, 1120, UNKNOWN, UNKNOWN, 1200, NEVER],
            0,
        ),
        ({"wed1": 1100, "end1": 1150}, [1100, 1150, NEVER, NEVER, 1100, UNKNOWN], UNKNOWN),
    ],
)
def test_lists_of_unions_are_merged_by_their_start(row, expected, died):
    mapping = {"unions": [HUSBANDS, PARTNERS, CURRENT]}
    survey = read_survey(people(row, EVERY_COLUMN), unknown=9999, columns=mapping)
    dates = dates_by_id(survey).loc[1, ["partn", "diss", "partn2", "diss2", "marr", "ved"]]
    np.testing.assert_equal(list(dates - CMC_0), expected)
    np.testing.assert_equal(in_id_order(survey, survey.numbers["died"])[0], died)


def test_a_list_of_unions_whose_ends_are_absent_is_refused():
    with pytest.raises(MaplesError, match="none of the columns that `unions` names"):
        read_survey(people(EVERY_COLUMN).drop(columns="q1"), columns={"unions": [HUSBANDS, PARTNERS]})


def test_labels_in_place_of_counts_and_ages():
    rows = [
        {"age": "30 YEARS", "b1": 1200, "n": "1 BABY"},
        {"age": "31 YEARS", "n": "None"},
        {"age": 32, "n": "2 BABIES"},
    ]
    columns = {"birth": {"age": "age"}, "births": {"cmc": "b{n}", "total": "n"}}
    dates = dated(*rows, columns=columns)
    assert list((dates["int"] - dates["birth"]) // 12) == [30, 31, 32]
    np.testing.assert_equal(list(dates["ch1"]), [1200 + CMC_0, NEVER, UNKNOWN])
    with pytest.raises(MaplesError, match="'5 OR MORE BABIES' is not a count"):
        dated({**rows[0], "n": "5 OR MORE BABIES"}, columns=columns)


def test_deaths_in_the_standard_layout():
    ended = {"partn": (1990, 1), "diss": (1999, 1)}
    survey = read_survey(people({**ended, "died": 1}, {**ended, "died": 0}, ended))
    assert list(in_id_order(survey, survey.numbers["died"])) == [1, 0, 0]
    assert "died" in survey.collected["women"]
    with pytest.raises(MaplesError, match="'2' is neither 1"):
        dated({**ended, "died": 2})
