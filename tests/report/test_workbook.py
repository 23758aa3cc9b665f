import openpyxl
import pandas as pd
from openpyxl.utils.escape import unescape

from maples.output import write_csv
from maples.report.workbook import SheetTable, abridged, read_table, with_groups_in_words, write_workbook

NAMES = [
    "=1+1",
    "#N/A",
    "1-36",
    "01",
    "true",
    "a\x01b",
    "https://example.org",
    "{=A1}",
    "<r>&</r>",
    "'=x",
    "日本",
    " _x0041_ ",
]


def written(folder, synthetic=False, **keywords):
    rates = [number / 7 for number in range(len(NAMES) - 1)]
    table = pd.DataFrame(
        {"covariate": "v025", "level": NAMES, "rate": [*rates, None], "synthetic": synthetic}
    )
    write_csv(table, folder / "t.csv")
    write_csv(table[:0], folder / "empty.csv")
    rates = read_table("Rates", "About them.", ["level"], [("007", folder / "t.csv")])
    labels = {"007": {"v025": {"label": "Residence", "levels": {"01": "Towns"}}}}
    tables = [
        with_groups_in_words(rates, labels, {}),
        read_table("None", "", [], [("007", folder / "empty.csv")]),
    ]
    write_workbook(folder / "r.xlsx", tables, [["007", "=2+2", "A survey"]], **keywords)
    return openpyxl.load_workbook(folder / "r.xlsx")


def column(sheet, name):
    return next(cells[1:] for cells in sheet.columns if cells[0].value == name)


def test_numbers_are_numbers_and_text_stays_text(tmp_path):
    book = written(tmp_path)
    sheet = book["Rates"]
    assert book.sheetnames == ["Contents", "Rates"]
    assert [unescape(cell.value) for cell in column(sheet, "level")] == NAMES
    assert {(cell.data_type, cell.hyperlink) for cell in column(sheet, "level")} == {("s", None)}
    assert column(sheet, "country")[0].value == "007"
    assert column(sheet, "group")[3].value == "Residence: Towns"
    assert [cell.value for cell in column(sheet, "rate")[1::5]] == [0.1428571429, 0.8571428571, None]
    assert column(sheet, "synthetic")[0].value is False
    assert sheet.freeze_panes == "A2"
    contents = {cell.value: cell.data_type for row in book["Contents"] for cell in row}
    assert contents["=2+2"] == contents["About them."] == "s"
    assert not any("Synthetic" in str(text) for text in contents)


def test_synthetic_data_is_labelled(tmp_path):
    book = written(tmp_path, synthetic=True)
    assert book["Contents"]["A2"].value.startswith("Synthetic data")
    assert "Synthetic data" in book["Rates"].oddHeader.right.text


def test_rows_that_a_sheet_cannot_hold_go_on_in_the_next(tmp_path):
    book = written(tmp_path, most_rows=6)
    assert book.sheetnames[1:] == ["Rates", "Rates (2)", "Rates (3)"]
    assert [unescape(cell.value) for sheet in book.worksheets[1:] for cell in column(sheet, "level")] == NAMES


def test_the_same_results_give_the_same_bytes(tmp_path, monkeypatch):
    written(tmp_path)
    first = (tmp_path / "r.xlsx").read_bytes()
    monkeypatch.setattr("time.time", lambda: 1e9)
    assert written(tmp_path).properties.created.year == 2000
    assert (tmp_path / "r.xlsx").read_bytes() == first


def test_only_a_long_table_is_abridged_and_it_says_so():
    table = SheetTable("Shares", "By age.", ["time"], [[str(age)] for age in range(30)])
    assert abridged(table, {"time": [18, 20]}, long=30) == table
    short = abridged(table, {"time": [18, 20]}, long=29)
    assert short.rows == [["18"], ["20"]]
    assert "only 18 or 20" in short.about
