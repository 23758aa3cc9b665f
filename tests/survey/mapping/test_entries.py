"""Each kind of date, and above all "never" against "unknown"."""

import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maples import MaplesError, read_survey
from tests.surveys import CMC_0, assert_same_survey, cases, dated, dates_by_id, month, people, population

NEVER, UNKNOWN = np.inf, np.nan
KINDS = {
    "cmc": lambda m: m - 12 * 1900 + 1,
    "decimal": lambda m: round((m + 0.5) / 12, 2),
    "date": lambda m: f"{m // 12}-{m % 12 + 1:02}-15",
}


@pytest.mark.parametrize("kind", KINDS)
@given(
    months=st.lists(
        st.integers(month(1985, 1), month(2005, 6)) | st.sampled_from(["never", "unknown"]), min_size=1
    )
)
def test_each_kind_of_date_gives_the_standard_survey(kind, months):
    codes = {"never": -6, "unknown": -8}
    mapped = people(*({"wed": codes.get(m) or KINDS[kind](m)} for m in months), {"wed": KINDS[kind](24000)})
    plain = [
        {"marr": {"never": (None, None), "unknown": (9999, None)}.get(m) or (m // 12, m % 12 + 1)}
        for m in [*months, 24000]
    ]
    columns = {"marr": {kind: "wed", "never": [-6], "unknown": [-8]}}
    assert_same_survey(read_survey(mapped, columns=columns), read_survey(people(*plain), unknown=[9999]))


@pytest.mark.parametrize(
    "written",
    [
        "1998-02",
        "199802",
        "19980227",
        "1998m2",
        "02/1998",
        "27/02/1998",
        "2/27/1998",
        "03.02.1998",
        "Feb 1998",
        "27feb1998",
        "février 1998",
        "1998-02-27 00:00:00",
        pd.Timestamp("1998-02-27"),
    ],
)
def test_dates_as_they_are_written(written):
    assert dated({"wed": written}, columns={"marr": {"date": "wed"}})["marr"][1] == month(1998, 2)


def test_decimal_years_at_the_start_of_each_month():
    rows = [{"t": round(1998 + number / 12, 2)} for number in range(12)]
    assert list(dated(*rows, columns={"marr": {"decimal": "t"}})["marr"]) == list(range(12 * 1998, 12 * 1999))


def test_day_and_month_that_could_be_swapped_are_refused():
    with pytest.raises(
        MaplesError, match="'03/02/1998' leaves open whether the day or the month comes first"
    ):
        dated({"wed": "03/02/1998"}, columns={"marr": {"date": "wed"}})


def test_an_age_is_drawn_within_that_year_of_age():
    columns = {"birth": {"age": "age"}, "exit": {"age": "left", "never": [0]}}
    dates = dated(*[{"age": 30, "left": 21}] * 300, {"age": 30, "left": 0}, columns=columns)
    assert set(dates["int"] - dates["birth"]) == set(range(360, 372))
    assert set(dates["exit"] - dates["birth"]) == {*range(252, 264), NEVER}


@pytest.mark.parametrize(
    ("answer", "year", "expected"),
    [
        (1, 1995, month(1995, 3)),
        (1, None, UNKNOWN),
        (1, 6666, UNKNOWN),
        (1, 8888, UNKNOWN),
        (2, None, NEVER),
        (2, 6666, NEVER),
        (2, 8888, NEVER),
        (2, 0, NEVER),
        (2, 1995, UNKNOWN),
        (7, 6666, UNKNOWN),
        (7, 1995, UNKNOWN),
        (None, None, UNKNOWN),
    ],
)
def test_a_filter_question(answer, year, expected):
    question = {"column": "ever", "happened": [1], "never": [2]}
    columns = {"marr": {"year": "y", "month": "m", "never": [6666], "unknown": [8888], "filter": question}}
    dates = dated({"ever": answer, "y": year, "m": 3}, {"ever": 1, "y": 1990, "m": 1}, columns=columns)
    np.testing.assert_equal(dates["marr"][1], expected)


@given(st.permutations([1100, 1150, 1150, 1201, None]))
def test_births_in_any_order(births):
    row = {f"b{n}": birth for n, birth in enumerate(births)}
    dates = dated(row, columns={"births": {"cmc": list(row)}})
    assert list(dates.loc[1, ["ch1", "ch2", "ch3", "ch4"]] - 12 * 1900 + 1) == [1100, 1150, 1150, 1201]


@pytest.mark.parametrize(("order", "first"), [("any", UNKNOWN), ("oldest_first", 12 * 1900 + 1099)])
def test_an_undated_birth_hides_the_ranks_that_it_may_change(order, first):
    columns = {"births": {"cmc": "b{n}", "unknown": [9999], "order": order}}
    dates = dated({"b1": 1100, "b2": 9999, "b3": 1200}, {"b1": 1100, "b2": 1150, "b3": 1200}, columns=columns)
    np.testing.assert_equal(list(dates.loc[1, ["ch1", "ch2", "ch3"]]), [first, UNKNOWN, UNKNOWN])


@pytest.mark.parametrize("norway", ["NO", False, ["no"]])
def test_where(norway):
    table = people({"cntry": "NO"}, {"cntry": "IT", "id": 1, "ymarr": -5}, {"cntry": "NA"})
    assert list(dates_by_id(read_survey(table, where={"cntry": norway})).index) == [1]
    assert list(dates_by_id(read_survey(table, where={"CNTRY": "NA"})).index) == [3]
    with pytest.raises(MaplesError, match="no row has 'FR'"):
        read_survey(table, where={"cntry": ["NO", "FR"]})


def test_levels_and_constants():
    table = people({"school": 0}, {"school": 5}, {"school": 9}).drop(columns="sex")
    edu = {"column": "school", "levels": {"primary": [0, 1], "tertiary": [5]}}
    survey = read_survey(table, columns={"sex": {"constant": "men"}, "edu": edu})
    assert sorted(survey.columns["edu"].dropna()) == ["primary", "tertiary"]
    assert cases(survey, "unknown_level") == 1
    assert survey.collected["women"] == frozenset()


def test_psu_numbers_may_restart_in_each_stratum():
    rows = [{"stratum": stratum, "psu": psu} for stratum in "ab" for psu in (1, 1, 2)]
    design = read_survey(people(*rows)).design
    assert (design.psus, design.degrees_of_freedom) == (4, 2)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"marr": {"year": "ymar"}}, "no column 'ymar', which `marr` names. Did you mean 'ymarr'"),
        ({"marr": {"yaer": "ymarr"}}, "unknown key 'yaer'. Did you mean 'year'"),
        ({"marr": {"year": "ymarr", "cmc": "ymarr"}}, "exactly one of"),
        ({"marr": {"year": "ymarr", "never": [0], "unknown": [0]}}, "0 is listed under both"),
        ({"sex": {"column": "sex", "levels": {"men": [7], "women": [8]}}}, "under no level"),
    ],
)
def test_a_wrong_mapping_is_refused(columns, cause):
    with pytest.raises(MaplesError, match=cause):
        read_survey(people({"ymarr": 1995}), columns=columns)


WRITTEN = {**KINDS, "year": lambda m: m // 12, "age": lambda m: (m - month(1970, 6)) // 12}


@pytest.mark.parametrize("kind", WRITTEN)
def test_a_filter_is_alike_for_every_kind_of_date(kind):
    columns = {"marr": {kind: "wed", "filter": {"column": "ever", "happened": [1], "never": [2]}}}
    married = [{"ever": 1, "wed": WRITTEN[kind](month(1995, 3))}] * 95
    denied = [{"ever": 2, "wed": WRITTEN[kind](month(1990 + n, 3))} for n in range(6)]
    single = [{"ever": 2, "wed": 0}, {"ever": 2}]
    survey = read_survey(people(*single, *denied[:5], *married), columns=columns)
    np.testing.assert_equal(list(dates_by_id(survey)["marr"][:7]), [NEVER] * 2 + [UNKNOWN] * 5)
    assert cases(survey, "contradicts_filter") == 5
    with pytest.raises(MaplesError, match=r"6 of its 101 dates.*`when"):
        read_survey(people(*denied, *married), columns=columns)


def test_a_code_that_could_be_a_date_does_not_contradict_a_filter():
    columns = {"marr": {"cmc": "wed", "filter": {"column": "ever", "happened": [1], "never": [2]}}}
    dates = dated(*[{"ever": 2, "wed": 999}] * 30, {"ever": 1, "wed": 1150}, columns=columns)
    assert list(dates["marr"]) == [NEVER] * 30 + [1150 + CMC_0]


@pytest.mark.parametrize("kind", KINDS)
def test_one_end_date_and_a_reason(kind):
    end = month(1999, 3)
    rows = [
        (end, 1),
        (end, 2),
        (end, 3),
        (end, None),
        (end, 9),
        (None, 1),
        (None, 2),
        (None, None),
        (None, 9),
    ]
    table = people(*({"end": m and KINDS[kind](m), "how": how} for m, how in rows), marr=(1990, 1))
    columns = {
        name: {kind: "end", "when": {"column": "how", "codes": [code], "unknown": [9]}}
        for name, code in (("div", 1), ("ved", 2))
    }
    survey = read_survey(table, columns=columns)
    dates = dates_by_id(survey)
    np.testing.assert_equal(
        list(dates["div"]), [end, NEVER, NEVER, UNKNOWN, UNKNOWN, UNKNOWN, NEVER, NEVER, UNKNOWN]
    )
    np.testing.assert_equal(
        list(dates["ved"]), [NEVER, end, NEVER, UNKNOWN, UNKNOWN, NEVER, UNKNOWN, NEVER, UNKNOWN]
    )
    assert cases(survey, "date_without_reason", "div") == 2
    assert survey.about["notes"] == []


def test_reasons_that_would_erase_an_event():
    table = people({"end": 1200, "how": "divorce"}, {"end": 1210, "how": "death"}, marr=(1990, 1))

    def read(code):
        return read_survey(table, columns={"div": {"cmc": "end", "when": {"column": "how", "codes": [code]}}})

    for code in (1, "divorced"):
        with pytest.raises(MaplesError, match=f"no row has {code!r}"):
            read(code)
    assert "map `ved`" in read("divorce").about["notes"][0]


def test_a_second_column_serves_where_the_first_has_no_date():
    rows = [(1100, 1150), (None, 1150), (9999, 1150), (9999, None), (None, 9999), (None, None)]
    dates = dated(
        *({"a": a, "b": b} for a, b in rows), unknown=9999, columns={"marr": {"cmc": "a", "else": "b"}}
    )
    np.testing.assert_equal(list(dates["marr"] - CMC_0), [1100, 1150, 1150, UNKNOWN, UNKNOWN, NEVER])


@pytest.mark.parametrize("constant", ["2005-06", datetime.date(2005, 6, 30), "June 2005"])
def test_one_interview_date_for_all(constant):
    table = people({"marr": (1999, None)}, {})
    survey = read_survey(table.drop(columns=["yint", "mint"]), columns={"int": {"constant": constant}})
    assert_same_survey(survey, read_survey(table))


@pytest.mark.parametrize("shift", [92, -681, 7455])
def test_another_calendar(shift):
    def local(year, number):
        year, months = divmod(month(year, number) - shift, 12)
        return year, months + 1

    table = people({"marr": local(1995, 3), "left": 20}, birth=local(1970, 6), int=local(2005, 6))
    columns = {"exit": {"age": "left"}}
    expected = read_survey(people({"marr": (1995, 3), "left": 20}), columns=columns)
    assert_same_survey(read_survey(table, shift_months=shift, columns=columns), expected)


@pytest.mark.parametrize(
    ("in_years", "cause"), [(["wed"], "'wed': read as `cmc`"), (["wed", "birth", "int"], "under 10")]
)
def test_years_mapped_as_century_months_are_refused(in_years, cause):
    women, _ = population()
    with pytest.raises(MaplesError, match=cause):
        read_survey(
            women.assign(**{name: women[name] // 12 + 1900 for name in in_years}),
            columns=women.attrs["columns"],
        )


def test_without_an_id_the_row_serves():
    table = people({"marr": (1995, None)}, {"marr": (1996, None)})
    survey = read_survey(table.drop(columns="id"))
    assert_same_survey(survey, read_survey(table))
    assert "order of rows" in survey.about["notes"][0]


@pytest.mark.parametrize(
    ("factors", "cause"),
    [([100, 250], "scale: 0.01"), ([1, 0.5], "below 1"), ([1.5, None], "is no all-women factor")],
)
def test_a_wrong_all_women_factor_is_refused(factors, cause):
    with pytest.raises(MaplesError, match=cause):
        read_survey(people({}, {}).assign(f=factors), columns={"all_women_factor": "f"})


@pytest.mark.parametrize(
    ("column", "given", "expected"),
    [
        ([8, 8], {}, 8),
        ([8, 8], {"earliest_age": 12}, 12),
        ([8, 9], {}, 14),
        ([8, None], {}, 14),
        ([99, 99], {}, 14),
    ],
)
def test_the_layout_may_state_the_earliest_age(column, given, expected):
    survey = read_survey(people({"marr": (1980, 6)}, {}).assign(earliest_age=column), **given)
    assert survey.about["earliest_age"] == expected
    assert cases(survey, "too_early") == (expected > 10)


@pytest.mark.parametrize(
    ("column", "given", "declared"),
    [
        ("mothers", {}, True),
        ("mothers", {"sample": "all"}, False),
        (["mothers", "all"], {}, False),
        (40402, {}, False),
    ],
)
def test_the_layout_may_state_the_sample(column, given, declared):
    survey = read_survey(people({}, {}).assign(sample=column), **given)
    assert bool(survey.sample["women"].parents) == declared
