"""A file as people really save it is the same survey; what is ambiguous is refused."""

import calendar
import gzip
import re
import struct

import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import MaplesError, read_survey
from maples.survey.files import limits
from tests.surveys import EDGE_CASES, assert_same_survey, cases, dates_by_id, edge_cases, people

TABLE = edge_cases().iloc[:60].assign(place="Côte d'Ivoire")
TABLE.loc[::3, "mmarr"] = pd.NA


def read(source):
    return read_survey(source, unknown=[9999])


def text(table=TABLE, **options):
    return table.to_csv(**{"index": False, "lineterminator": "\n", **options})


def floats(table):
    return table.astype({name: float for name in table.columns if name != "place"})


def named_months(table):
    names = {
        name: table[name].map(lambda m: calendar.month_abbr[int(m)], "ignore")
        for name in table
        if name[0] == "m"
    }
    return table.assign(**names)


def workbook(table, path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"Read me": ["Wave 1"]}).to_excel(book, sheet_name="notes", index=False)
        table.to_excel(book, sheet_name="data", index=False, startrow=2)
        book.sheets["data"]["A1"] = "Family survey, 2005"


TEXTS = {
    "byte-order mark": lambda t: text(t).encode("utf-8-sig"),
    "Excel, continental": lambda t: text(floats(t), sep=";", decimal=",", lineterminator="\r\n").encode(
        "cp1252"
    ),
    "Excel, Unicode text": lambda t: text(t, sep="\t", lineterminator="\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda t: text(t, sep="\t").encode("utf-16-be"),
    "old Mac": lambda t: text(t, lineterminator="\r").encode("mac_roman"),
    "sep= line": lambda t: ("sep=|\n" + text(t, sep="|")).encode(),
    "titles and empty rows": lambda t: (
        "A survey, 2005\n,,,\n\n" + text(t).replace("\n", "\n\n,,\n", 3)
    ).encode(),
    "padded": lambda t: text(t, sep=";").replace(";", " ; ").encode(),
    "upper case": lambda t: text(t.rename(columns=str.upper)).encode(),
    "child1": lambda t: text(t.rename(columns=lambda name: name.replace("ch", "child"))).encode(),
    "R's write.csv": lambda t: text(t, index=True, na_rep="NA", quoting=2).encode(),
    "R's write.table": lambda t: text(t, index=True, index_label=False, sep=" ", na_rep="NA").encode(),
    "Stata's dots": lambda t: text(floats(t), na_rep=".").encode(),
    "SPSS's blanks": lambda t: text(t, na_rep=" ").encode(),
    "separator at the end": lambda t: re.sub(r"(?<=Ivoire)\n", ",\n", text(t)).encode(),
    "month names": lambda t: text(named_months(t)).encode(),
    "words for sex": lambda t: text(t.assign(sex=t["sex"].map({1: "male", 2: "F"}))).encode(),
    "leading zeros": lambda t: text(t.assign(id=t["id"].map("{:05}".format))).encode(),
    "line end in a cell": lambda t: text(t.assign(place="one\ntwo")).encode(),
    "gzip": lambda t: gzip.compress(text(t).encode()),
}
FORMS = {
    **{name: lambda t, path, save=save: path.write_bytes(save(t)) for name, save in TEXTS.items()},
    "Stata": lambda t, path: pyreadstat.write_dta(floats(t), path),
    "old Stata": lambda t, path: floats(t).to_stata(path, write_index=False, version=114),
    "SPSS": lambda t, path: pyreadstat.write_sav(floats(t), path),
    "SPSS, compressed": lambda t, path: pyreadstat.write_sav(floats(t), path, compress=True),
    "Parquet": lambda t, path: t.to_parquet(path),
    "Excel": workbook,
}


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=3)
@given(
    rows=st.lists(st.integers(0, len(TABLE) - 1), min_size=3, unique=True),
    order=st.permutations(list(TABLE)[:-1]),
)
def test_a_survey_saved_in_any_form_is_the_same_survey(form, rows, order, tmp_path):
    table = TABLE.iloc[rows][[*order, "place"]]
    FORMS[form](table, path := tmp_path / ("survey.xlsx" if form == "Excel" else "survey"))
    assert_same_survey(read(path), read(table.sort_index()))


@settings(max_examples=150)
@given(
    edits=st.lists(
        st.tuples(
            st.integers(0, 900),
            st.integers(0, 40),
            st.binary(max_size=4) | st.sampled_from([b'"', b"\n", b"\t", b"-", b"e9", b",", b"\r"]),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_damaged_text_gives_a_survey_or_our_own_error(edits, tmp_path):
    content = EDGE_CASES.read_bytes()[:1200].rpartition(b"\n")[0]
    for place, lost, added in edits:
        content = content[:place] + added + content[place + lost :]
    (tmp_path / "s.dat").write_bytes(content)
    try:
        assert len(read(tmp_path / "s.dat").persons) > 0
    except MaplesError as error:
        assert "s.dat" in str(error)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("ymarr", "9998", "not a year.*unknown"),
        ("ymarr", "-1", "not a year"),
        ("ymarr", "1990.5", "not a year"),
        ("ybirth", "75", "two-digit year"),
        ("mbirth", "13", "not a month"),
        ("ych1", "soon", "text where a number belongs"),
        ("weight", "-2", "negative weight"),
        ("weight", "inf", "not a number"),
        ("sex", "3", "not a code of sex"),
        ("edu", "7", "not a code of edu"),
        ("id", "2", "repeated; row 4"),
        ("id", "", "id is empty"),
    ],
)
def test_an_impossible_value_is_refused_with_its_place(column, value, cause, tmp_path):
    table = TABLE.astype(object)
    table.loc[5, column] = value
    (tmp_path / "s.csv").write_text(
        "A title\n" + text(table).replace("\n6,", "\n\n6,").replace("\n5,", "\n\n5,")
    )
    row = 10 if column != "id" else 9
    with pytest.raises(MaplesError, match=rf"s\.csv, column '{column}', row {row}: .*{cause}"):
        read(tmp_path / "s.csv")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text().replace("\n4,", "\n4,1,"), "row 5: this row is ragged"),
        (text()[:-40], "row 61: this row is ragged"),
        (text().replace("Côte", '"Côte', 1), "row 2: a quotation mark"),
        (text().replace("place", "YMARR"), "'ymarr' is repeated"),
        (text().replace("ybirth", "born"), "no column 'ybirth'"),
        (text(TABLE.iloc[:0]), "no rows"),
        ("", "is empty"),
    ],
    ids=range(7),
)
def test_a_broken_table_is_refused(content, cause, tmp_path):
    (tmp_path / "s.csv").write_text(content, encoding="utf-8")
    with pytest.raises(MaplesError, match=cause):
        read(tmp_path / "s.csv")


@pytest.mark.parametrize("form", ["Stata", "SPSS", "Parquet", "Excel", "gzip"])
def test_a_file_cut_short_is_refused(form, tmp_path):
    FORMS[form](TABLE, path := tmp_path / "s.xlsx")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(MaplesError, match="cannot be read"):
        read(path)


@pytest.mark.parametrize(
    ("written", "ratio"),
    [
        (["1.234,5", "2,5"], 493.8),
        (["1,234.5", "2.5"], 493.8),
        (["1,250", "0,5"], 2.5),
        (["1 250,0", "5"], 250),
    ],
)
def test_weights_in_any_notation(written, ratio):
    weights = read(people({"weight": written[0]}, {"weight": written[1]})).persons["weight"]
    assert weights.max() / weights.min() == pytest.approx(ratio)


def test_a_comma_that_may_be_decimal_or_not_is_refused():
    with pytest.raises(MaplesError, match="'1,250' is not a number, or not plainly one"):
        read(people({"weight": "1,250"}, {"weight": "980"}))


def test_missing_codes_are_never_read_as_did_not_happen(tmp_path):
    table = people({"ymarr": 1995}, {"ymarr": 7777}, {"ymarr": None}).astype(float)
    pyreadstat.write_sav(table, sav := tmp_path / "s.sav", missing_ranges={"ymarr": [7777]})
    tagged = table.assign(ymarr=[1995, "b", float("nan")])
    pyreadstat.write_dta(tagged, dta := tmp_path / "s.dta", missing_user_values={"ymarr": ["b"]})
    assert cases(read(sav), "unknown_year") == cases(read(dta), "unknown_year") == 1
    assert cases(read_survey(dta, columns={"marr": {"year": "ymarr", "never": [".b"]}}), "unknown_year") == 0

    labels = {"ymarr": {7777: "Not applicable"}}
    pyreadstat.write_sav(table, sav, missing_ranges={"ymarr": [7777]}, variable_value_labels=labels)
    with pytest.raises(MaplesError, match="may mean either"):
        read(sav)


def test_a_plain_missing_value_beside_an_extended_one_in_a_column_of_integers(tmp_path):
    table = people(*[{"ymarr": 1990 + n} for n in range(3)]).astype("int16")
    table.to_stata(path := tmp_path / "s.dta", write_index=False)
    # Stata stores .b and . as these numbers.
    content = path.read_bytes().replace(struct.pack("<h", 1991), struct.pack("<h", 32743))
    path.write_bytes(content.replace(struct.pack("<h", 1992), struct.pack("<h", 32741)))
    assert dates_by_id(read(path))["marr"].loc[[2, 3]].astype(str).fillna("nan").tolist() == ["nan", "inf"]


def test_the_labels_of_sex_beat_its_codes(tmp_path):
    labels = {"sex": {1: "Female", 2: "Male"}}
    pyreadstat.write_sav(people({}, {}, {"sex": 1}), tmp_path / "s.sav", variable_value_labels=labels)
    assert read(tmp_path / "s.sav").about["respondents"] == {"men": 2, "women": 1}


@pytest.mark.parametrize("form", ["gzip", "padded", "Stata", "Parquet"])
@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS"])
def test_a_survey_past_a_limit_is_refused(form, limit, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, limit, 20)
    FORMS[form](TABLE, tmp_path / "s")
    with pytest.raises(MaplesError, match=f"too large: the limit is 20 {limit.lower()}"):
        read(tmp_path / "s")


@pytest.mark.parametrize(("filling", "cause"), [(b"1", "bytes in a line"), (b"\n", "20,000,000 rows")])
def test_a_small_file_that_unpacks_to_gigabytes_is_refused(filling, cause, tmp_path):
    (tmp_path / "s.gz").write_bytes(gzip.compress(b"id,sex\n") + gzip.compress(filling * 2**24) * 300)
    with pytest.raises(MaplesError, match=cause):
        read(tmp_path / "s.gz")
