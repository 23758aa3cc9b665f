"""Linked unions, waves, other scales of time and fallbacks: each gives what the plain form gives."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import MaplesError, read_survey

LIFE = {"sex": {"constant": "women"}, "birth": {"cmc": "born"}, "int": {"cmc": "asked"}}
CMC_0 = 12 * 1900 - 1
N = np.nan


def women(count=60):
    chance = np.random.default_rng(1)
    born = chance.integers(700, 1000, count)
    first = np.where(np.arange(count) % 4, born + chance.integers(200, 380, count), N)
    return pd.DataFrame({"id": range(count), "born": born, "asked": 1390, "kid": first})


def read(table, linked=None, where=None, **columns):
    return read_survey(table, columns=LIFE | columns, linked=linked, where=where)


def by_id(survey, date):
    return pd.Series(survey.dates[date] - CMC_0, survey.ids()).sort_index().to_numpy()


def assert_same_dates(one, other):
    assert list(one.dates) == list(other.dates)
    for name in one.dates:
        np.testing.assert_array_equal(one.dates[name], other.dates[name], err_msg=name)


@pytest.mark.parametrize(
    ("written", "entry"),
    [
        (lambda t: (t.kid - 0.5) / 12, {"decimal": "x", "since": 1900}),
        (lambda t: t.kid - 1 - 12 * 90, {"months": "x", "since": 1990}),
        (lambda t: (t.kid - 1) // 12, {"year": "x", "month": "month", "since": 1900}),
        (
            lambda t: (t.kid - 1) // 12 % 100,
            {"year": "x", "month": "month", "since": 1900, "next_century_below": 30},
        ),
        (lambda t: ((t.kid - t.born) / 12).round(2), {"exact_age": "x"}),
    ],
)
def test_each_scale_gives_the_same_months_wide_or_linked(written, entry):
    table = women()
    table = table.assign(x=written(table), month=(table.kid - 1) % 12 + 1)
    expected = read(table, ch1={"cmc": "kid"}).dates["ch1"]
    np.testing.assert_array_equal(read(table, ch1=entry).dates["ch1"], expected)
    linked = read(table, {"births": table.dropna()}, births={"linked": "births", "key": "id", **entry})
    np.testing.assert_array_equal(linked.dates["ch1"], expected)


@pytest.mark.parametrize(
    ("written", "entry", "cause"),
    [
        (lambda t: (t.kid - 1) // 12 % 100, {"year": "x", "since": 1900}, "next_century_below"),
        (lambda t: 1900 + t.kid // 12, {"year": "x", "since": 1900}, "years since 1900"),
        (lambda t: (t.kid - 721).fillna(-1), {"months": "x", "since": 1960}, "seems to be a code"),
        (lambda t: t.kid, {"months": "x"}, "needs `since`"),
        (lambda t: t.kid, {"cmc": "x", "since": 1900}, "`since` goes with"),
        (lambda t: t.kid, {"year": {"constant": 2014}}, "column of months"),
        (lambda t: t.kid, {"cmc": "x", "else": [{"yeer": "x"}]}, "yeer"),
        (lambda t: t.kid, {"cmc": "x", "else": [{"cmc": "absent"}]}, "no column 'absent'"),
    ],
)
def test_a_wrong_scale_is_refused(written, entry, cause):
    table = women()
    with pytest.raises(MaplesError, match=cause):
        read(table.assign(x=written(table)), ch1=entry)


def test_a_panel_takes_the_last_wave_of_each():
    table = women(3).assign(m3=[4, N, -5], m2=[6, 7, N], m1=[1, 1, 99])
    earlier = [{"year": {"constant": 2013}, "month": "m2"}, {"year": {"constant": 2011}, "month": "m1"}]
    survey = read(table, int={"year": {"constant": 2015}, "month": "m3", "never": [-5], "else": earlier})
    last, second, first = by_id(survey, "int")
    assert (last, second, (first - 1) // 12) == (12 * 115 + 4, 12 * 113 + 7, 111)


def test_an_age_stands_in_for_a_date_and_keeps_the_reason():
    table = women(5).assign(
        born=800, wed=1030, end=[1200, N, N, N, 9999], age=[20, 30, 30, N, N], how=[1, 1, 2, N, 1]
    )
    divorce = {
        "cmc": "end",
        "unknown": [9999],
        "when": {"column": "how", "codes": [1]},
        "else": {"age": "age"},
    }
    dated, by_age, widow, married, unknown = by_id(read(table, marr={"cmc": "wed"}, div=divorce), "div")
    assert (dated, (by_age - 800) // 12, widow, married) == (1200, 30, np.inf, np.inf)
    assert np.isnan(unknown)


WAVES = {"linked": "births", "key": "id", "cmc": "kid", "child": "child"}


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.permutations(range(10)))
def test_waves_give_each_child_once_in_any_order(order):
    rows = [
        *[(0, 1, 1200), (0, 1, N), (0, 2, 1200)],  # twins, one of them undated in a wave
        *[(1, 1, 1250), (1, 1, 1240), (1, 1, 1250)],
        *[(2, 1, N), (2, 1, N)],
        *[(3, N, N), (3, N, N)],  # waves without children
    ]
    waves = pd.DataFrame(rows, columns=["id", "child", "kid"]).iloc[order]
    survey = read(women(4).assign(born=900), {"births": waves}, births=WAVES)
    np.testing.assert_array_equal(by_id(survey, "ch1"), [1200, 1250, N, np.inf])
    np.testing.assert_array_equal(by_id(survey, "ch2"), [1200, np.inf, N, np.inf])
    assert [note.facts for note in survey.about["notes"] if note.kind == "mapping.waves_disagree"] == [
        {"children": 1}
    ]


def test_a_child_column_that_follows_no_child_is_refused():
    table = women().dropna().assign(child=1)
    with pytest.raises(MaplesError, match="does not follow one child"):
        read(women(), {"births": pd.concat([table, table.assign(kid=table.kid + 30)])}, births=WAVES)


def test_the_links_own_where_replaces_the_countrys():
    rows = pd.DataFrame(
        {"id": [0, 0, 1], "born": 900, "asked": 1390, "first": [1, 0, 1], "kid": [1200, 1230, 1250]}
    )
    births = {"linked": "births", "key": "id", "cmc": "kid"}
    both = read(rows, {"births": rows}, {"first": [1]}, births=births | {"where": {"FIRST": [0, 1]}})
    assert by_id(both, "ch2").tolist() == [1230, np.inf]
    assert np.isinf(read(rows, {"births": rows}, {"first": [1]}, births=births).dates["ch2"]).all()


UNIONS = pd.DataFrame(
    [
        (0, 1, 1150, N, 1170, N, 1),
        (0, 2, 1180, 1190, 1250, 1260, 1),
        (0, 3, 1300, 1310, N, N, N),
        (1, 1, 1200, 1200, 1280, N, 2),
        (2, 1, 1210, N, N, N, N),
    ],
    columns=["id", "n", "start", "marriage", "end", "divorce", "why"],
)


def union_parts(suffix=""):
    dates = {part: {"cmc": part + suffix} for part in ("start", "marriage", "end", "divorce")}
    return dates | {"ended_by_death": {"column": "why" + suffix, "codes": [2]}}


LINKED = {"linked": "unions", "key": "id", **union_parts()}


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.permutations(range(len(UNIONS))))
def test_linked_unions_in_any_order_equal_the_wide_form(order):
    table, wide = women(4).assign(born=900), UNIONS.pivot(index="id", columns="n")
    wide.columns = [f"{part}{n}" for part, n in wide.columns]
    expected = read(table.join(wide, on="id"), unions=union_parts("{n}"))
    survey = read(table, {"unions": UNIONS.iloc[order]}, unions=LINKED)
    assert_same_dates(survey, expected)
    np.testing.assert_array_equal(survey.numbers["died"], expected.numbers["died"])
    assert by_id(survey, "ved").tolist() == [np.inf, 1280, np.inf, np.inf]


def test_linked_unions_with_gaps():
    rows = UNIONS.assign(start=[N, 1180, 1300, N, 1210])
    table = women(4).assign(born=900, unions=[3, 1, 2, 0])
    survey = read(table, {"unions": rows}, unions=LINKED | {"total": "unions"})
    # An undated union, a wedding without an earlier start, a union that is not listed, and none.
    np.testing.assert_array_equal(by_id(survey, "partn"), [N, 1200, N, np.inf])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (pd.concat([UNIONS] * 4), "repeat unions"),
        (pd.concat([UNIONS, pd.DataFrame({"id": range(3, 30)})]), "no date at all"),
        (UNIONS.assign(id=UNIONS.id + 100), "belong to no respondent"),
        (UNIONS.drop(columns="end"), "no column 'end'"),
    ],
)
def test_rows_that_are_not_one_union_each_are_refused(rows, cause):
    with pytest.raises(MaplesError, match=cause):
        read(women(30).assign(born=900), {"unions": rows}, unions=LINKED)


def test_imputation_flags_follow_the_rank_of_a_birth():
    table = women(2).assign(born=900, how=[1, 5], k1=[1300, 1200], k2=[1200, N], f1=[5, 1], f2=[1, 5])
    survey = read(
        table,
        birth={"cmc": "born", "imputed": {"column": "how", "codes": [5]}},
        births={"cmc": "k{n}", "imputed": {"column": "f{n}", "unless": [1]}},
    )
    flagged = {
        name: survey.ids()[survey.numbers[f"imputed {name}"] == 1].tolist()
        for name in ("birth", "ch1", "ch2")
    }
    assert flagged == {"birth": [1], "ch1": [], "ch2": [0]}


@pytest.mark.parametrize(("unknown", "tells_deaths"), [(4, True), (30, False)])
def test_many_ends_of_unknown_kind_count_as_separations(unknown, tells_deaths):
    table = women(40).assign(
        born=900, start=1200, end=range(1250, 1290), why=[9] * unknown + [1] * (40 - unknown)
    )
    death = {"column": "why", "codes": [2], "unknown": [9]}
    unions = {"start": {"cmc": "start"}, "end": {"cmc": "end"}, "ended_by_death": death}
    survey = read(table, unions=unions)
    assert ("died" in survey.collected["women"]) == tells_deaths
    assert ("mapping.ends_of_unknown_kind" in [note.kind for note in survey.about["notes"]]) != tells_deaths
