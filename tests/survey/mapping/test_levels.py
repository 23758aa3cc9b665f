"""The levels of a user's own column, and cells as they are typed."""

import unicodedata

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maples import MaplesError, read_survey
from maples.errors import for_log
from maples.survey.files import limits
from tests.surveys import dates_by_id, people

WEALTH = ["poorest", "poorer", "middle", "richer", "richest"]


def read(values, sex=2, labels=None, **settings):
    table = people(*[{}] * len(values)).assign(own=values, sex=sex)
    table.attrs["variable_value_labels"] = {"own": labels}
    return read_survey(table, extra_columns=["own"], **settings)


def levels(values, **settings):
    column = read(values, **settings).columns["own"]
    return list(column.value_counts().items())


def test_spellings_are_one_level_under_the_commonest():
    spellings = ["Ségou Nord"] * 5 + [
        unicodedata.normalize("NFD", "Ségou Nord"),
        "SÉGOU  NORD",
        "ségou\xa0nord",
    ] * 2
    assert levels(spellings) == [("Ségou Nord", 11)]
    assert len(read(spellings, where={"own": "Ségou Nord"}).persons) == 11


def test_two_codes_with_one_label_stay_two():
    found = levels([1, 2, 3] * 10, labels={1: "North", 2: "Coast", 3: "north"})
    assert found == [("North (1)", 10), ("Coast", 10), ("north (3)", 10)]


@pytest.mark.parametrize(
    ("values", "labels", "expected"),
    [
        ([3, 1, 2] * 10, {1: "z", 2: "a", 3: "m"}, ["z", "a", "m"]),
        (pd.Categorical(["a", "m", "z"] * 10, ["z", "a", "m"]), None, ["z", "a", "m"]),
        (pd.Categorical(["a", "m", "z"] * 10), {1: "z", 2: "a", 3: "m"}, ["z", "a", "m"]),
        (sorted(WEALTH) * 10, None, WEALTH),
        (["10-14", "5-9"] * 10, None, ["5-9", "10-14"]),
    ],
)
def test_levels_keep_their_order(values, labels, expected):
    assert [name for name, _ in levels(values, labels=labels)] == expected


def test_rare_levels_are_pooled_or_unknown():
    assert levels(["a"] * 30 + ["b", "c"] * 6) == [("a", 30), ("other", 12)]
    assert levels(["a"] * 30 + ["Other"] * 10 + ["mayor"]) == [("a", 30), ("Other", 11)]
    assert levels(["a"] * 30 + ["mayor"]) == [("a", 30)]
    assert levels(["a"] * 30 + ["mayor"], min_respondents=1) == [("a", 30), ("mayor", 1)]
    assert "mayor" not in " ".join(read(["a"] * 30 + ["mayor"]).about["notes"])


@given(st.lists(st.tuples(st.sampled_from("abcd"), st.sampled_from([1, 2]), st.integers(1, 14)), min_size=1))
def test_no_level_is_rare_within_a_sex_and_none_is_pooled_without_need(groups):
    rows = pd.DataFrame([(level, sex) for level, sex, persons in groups for _ in range(persons)])
    survey = read(rows[0], rows[1])
    found = pd.DataFrame({0: survey.columns["own"].astype(object), 1: survey.persons["sex"]}).value_counts()
    given_counts = rows.value_counts()
    assert (found >= 10).all()
    assert given_counts[given_counts >= 10].to_dict().items() <= found.to_dict().items()


@pytest.mark.parametrize(
    ("cell", "shape"), [("19810314", "'########'"), ("Zoë Ngata", "'xxx xxxxx'"), ("9999", "'9999'")]
)
def test_a_log_gets_the_shape_of_a_cell_also_from_a_message_that_repeats_it(cell, shape):
    with pytest.raises(MaplesError, match=cell) as caught:
        try:
            read_survey(people({"ymarr": cell}))
        except MaplesError as error:
            raise MaplesError(f"countries.mine: {error}") from None
    logged = for_log(caught.value)
    assert shape in logged
    assert cell in shape or cell not in logged


def test_a_log_lists_no_values_and_no_first_row_that_may_be_a_person(tmp_path):
    (tmp_path / "bare.csv").write_text("Zoë,Ngata,Nelson,1981\nAroha,Rewi,Otaki,1975\n", encoding="utf-8")
    columns = {"sex": {"constant": "women"}, "birth": {"cmc": "b"}, "int": {"cmc": "i"}}
    for attempt in (
        lambda: read(["Ngata"] * 12, where={"own": "x"}),
        lambda: read_survey(tmp_path / "bare.csv", columns=columns),
    ):
        with pytest.raises(MaplesError, match="Ngata") as caught:
            attempt()
        assert "Ngata" not in for_log(caught.value)


@pytest.mark.parametrize("years", [["2,000", "1995"], ["2,000", "1,995"], ["2.000", "1.995"]])
def test_a_year_with_a_thousands_separator(years):
    table = people(*({"ymarr": year} for year in [*years, "9,999"]))
    assert (dates_by_id(read_survey(table, unknown=[9999]))["marr"] // 12).fillna(0).tolist() == [
        2000,
        1995,
        0,
    ]


@pytest.mark.parametrize(
    ("cell", "said"),
    [("x" * 5000, "the limit is 4,096 bytes in a line"), ('"' + "x\n" * 70_000, "quotation mark")],
    ids=["line", "quote"],
)
def test_a_line_or_a_cell_past_the_limit_is_not_called_damaged(tmp_path, monkeypatch, cell, said):
    monkeypatch.setattr(limits, "LINE_BYTES", 4096)
    (tmp_path / "long.csv").write_text(f"id,sex,ybirth,yint,remark\n1,2,1970,2005,{cell}\n2,2,1970,2005,\n")
    with pytest.raises(MaplesError, match=said):
        read_survey(tmp_path / "long.csv")
