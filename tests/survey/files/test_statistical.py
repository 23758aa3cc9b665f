"""What Stata, SPSS and SAS files and DataFrames say of their columns."""

import datetime

import pandas as pd
import pyreadstat
import pytest

from maples.survey.files.date_formats import clock_for
from tests.survey.files.reading import by_row, columns_of

DAYS = (datetime.date(2003, 8, 20) - datetime.date(1960, 1, 1)).days
SPSS_SECONDS = (datetime.datetime(2003, 8, 20, 23, 59) - datetime.datetime(1582, 10, 14)).total_seconds()


@pytest.mark.parametrize(
    ("kind", "display", "stored", "date"),
    [
        ("dta", "%td", DAYS, "2003-08-20"),
        ("dta", "%tdDD/NN/CCYY", -1, "1959-12-31"),
        ("dta", "%-dD_m_Y", DAYS, "2003-08-20"),
        ("dta", "%tc", (DAYS + 0.99) * 86_400_000, "2003-08-20"),
        ("dta", "%tw", 43 * 52 + 33, "2003-08-23"),
        ("dta", "%tmMon_CCYY", 43 * 12 + 7, "2003-08"),
        ("dta", "%tm", -1, "1959-12"),
        ("dta", "%tq", 43 * 4 + 2, "2003"),
        ("dta", "%th", 43 * 2 + 1, "2003"),
        *(("sav", name, SPSS_SECONDS, "2003-08-20") for name in ("DATE11", "EDATE10", "MOYR8", "DATETIME20")),
        ("sav", "QYR8", SPSS_SECONDS, "2003"),
    ],
)
def test_a_number_with_a_date_format_is_that_date(kind, display, stored, date, tmp_path):
    table = pd.DataFrame({"when": [float(stored), None], "plain": float(stored)})
    getattr(pyreadstat, f"write_{kind}")(table, tmp_path / "s", variable_format={"when": display})
    columns = columns_of(tmp_path / "s")
    assert by_row(columns["when"]) == [date, ""]
    assert (columns["when"].dated, columns["plain"].dated) == (True, False)


def test_sas_counts_days_or_seconds():
    assert clock_for("sas7bdat", "YYMMDD10")(DAYS) == "2003-08-20"
    assert clock_for("sas7bdat", "DATETIME")(DAYS * 86_400) == "2003-08-20"
    assert clock_for("sas7bdat", "BEST12") is None


def test_codes_among_dates_stay_codes(tmp_path):
    pyreadstat.write_dta(
        pd.DataFrame({"when": [523, 9999, 998, "a"]}),
        tmp_path / "s.dta",
        variable_format={"when": "%tm"},
        missing_user_values={"when": ["a"]},
        variable_value_labels={"when": {998: "Refusal"}},
    )
    assert by_row(columns_of(tmp_path / "s.dta")["when"]) == ["2003-08", "9999", "998", ".a"]


def test_a_listed_code_is_found_among_days_but_takes_no_month_away(tmp_path):
    table = pd.DataFrame({"day": [9999.0, DAYS], "month": [99.0, 523.0]})
    pyreadstat.write_dta(table, tmp_path / "s.dta", variable_format={"day": "%td", "month": "%tm"})
    found = [cells.are([99, 9999])[cells.codes].tolist() for cells in columns_of(tmp_path / "s.dta").values()]
    assert found == [[True, False], [False, False]]


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_one_label_in_another_encoding_spoils_no_other(write, tmp_path):
    table = pd.DataFrame({"region": [1, 2], "town": ["Zürich", "Bern"]})
    write(table, path := tmp_path / "s", variable_value_labels={"region": {1: "Côte", 2: "Rh?ne"}})
    path.write_bytes(path.read_bytes().replace(b"Rh?ne", "Rhône".encode("cp1252")))
    columns = columns_of(path)
    assert by_row(columns["region"], "label") == ["Côte", "Rhône"]
    assert by_row(columns["town"]) == ["Zürich", "Bern"]


def test_a_frame_keeps_what_pandas_read_of_its_file(tmp_path):
    declared = {"variable_value_labels": {"year": {7777: "Refusal"}}, "missing_ranges": {"year": [7777]}}
    pyreadstat.write_sav(pd.DataFrame({"year": [1990, 7777]}), tmp_path / "s.sav", **declared)
    frame, about = pyreadstat.read_sav(tmp_path / "s.sav", user_missing=True)
    frame.attrs = vars(about)
    year = columns_of(frame)["year"]
    assert (by_row(year, "label"), by_row(year, "flagged")) == (["", "Refusal"], [False, True])


def test_categories_and_dates_of_a_frame():
    days = pd.to_datetime(["2003-08-20", None])
    frame = pd.DataFrame(
        {"year": pd.Categorical([1990.0, "Refusal"]), "day": days, "month": days.to_period("M")}
    )
    columns = columns_of(frame)
    assert (by_row(columns["year"], "numbers")[0], by_row(columns["year"], "label")) == (
        1990,
        ["", "Refusal"],
    )
    assert [by_row(columns[name]) for name in ("day", "month")] == [["2003-08-20", ""], ["2003-08", ""]]
    assert [cells.dated for cells in columns.values()] == [False, True, True]
