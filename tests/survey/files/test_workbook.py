"""A cell that a spreadsheet failed to fill never means that the event did not happen."""

import datetime
import zipfile

import pytest

from maples import MaplesError, read_survey
from tests.survey.files.reading import texts_of
from tests.surveys import assert_same_survey, people


def married(*years):
    return people(*({"ymarr": year} for year in years))


@pytest.mark.parametrize(
    "error", ["#N/A", "#REF!", "#DIV/0!", "#NULL!", "#NV", "#¡VALOR!", "Err:502", "####"]
)
@pytest.mark.parametrize("name", ["s.xlsx", "s.csv"])
def test_an_error_is_refused_until_it_is_declared(error, name, tmp_path):
    table, path = married(1995, error), tmp_path / name
    (table.to_csv if name == "s.csv" else table.to_excel)(path, index=False)
    with pytest.raises(MaplesError, match=r"column 'ymarr', row 3: .* is a spreadsheet's error"):
        read_survey(path)
    declared = read_survey(path, columns={"marr": {"year": "ymarr", "never": [error]}})
    assert_same_survey(declared, read_survey(married(1995, None)))


def test_a_formula_counts_only_with_its_stored_value(tmp_path):
    table, written = married("=1990+5", '=""').assign(unused="=1"), tmp_path / "s.xlsx"
    table.to_excel(written, index=False, engine="openpyxl")
    with pytest.raises(
        MaplesError, match="column 'ymarr', row 2: this cell is a formula with no stored value"
    ):
        read_survey(written)

    with zipfile.ZipFile(written) as old, zipfile.ZipFile(saved := tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            xml = old.read(name).replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            xml = xml.replace(b"+5</f><v />", b"+5</f><v>1995</v>").replace(b'><f>""', b' t="str"><f>""')
            new.writestr(name, xml)
    assert_same_survey(read_survey(saved), read_survey(married(1995, None)))


def test_a_year_that_was_taken_for_a_date_is_refused(tmp_path):
    married(1995, 1996, datetime.date(1905, 6, 19)).to_excel(tmp_path / "s.xlsx", index=False)
    with pytest.raises(MaplesError, match="column 'ymarr', row 4"):
        read_survey(tmp_path / "s.xlsx")


def test_a_name_chooses_the_sheet(tmp_path):
    married(1995).to_excel(tmp_path / "s.xlsx", sheet_name="Women")
    assert texts_of(tmp_path / "s.xlsx" / "women")["ymarr"] == ["1995"]
    with pytest.raises(MaplesError, match=r"no sheet 'men'\. Choose from: Women"):
        read_survey(tmp_path / "s.xlsx" / "men")
