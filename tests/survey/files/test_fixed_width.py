import gzip
import io
import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import MaplesError
from maples.survey.files.dictionary_search import find_dictionary
from maples.survey.files.formats import open_source
from tests.survey.files.reading import texts_of

LINES = ["  1Côte 1250 953", " 12Nord  1.5    ", "007Sud    751012"]
EXPECTED = {"id": ["1", "12", "7"], "place": ["Côte", "Nord", "Sud"], "int": ["953", "", "1012"]}
INFILE = """infile dictionary using "C:\\data\\s.dat" {
* A comment with "quotes", _column(9) and }
  _lines(1)
  _line(1)
  _column(1)  int  id:idlabel %3f "The } id"   // more
              str5 place      %5s "R's "own" words"
  /* the weight
     is left out */
  _skip(4)    int  int        %4f
}
"""
INFIX = "infix dictionary using s.dat {\n1 lines\n long id 1: 1-3\n str place 1: 4 - 8\n int 13-16\n}\n"
SAVED = {
    "code page": lambda lines: "\n".join(lines).encode("cp1252"),
    "saved again as UTF-8": lambda lines: "\r\n".join([*lines, ""]).encode("utf-8-sig"),
    "UTF-8 by bytes": lambda lines: "\n".join(lines).replace("Côte ", "Côte").encode(),
    "UTF-16": lambda lines: "\r\n".join(lines).encode("utf-16"),
    "stripped": lambda lines: "\r".join(map(str.rstrip, lines)).encode("cp1252"),
    "from DOS": lambda lines: "\r\n".join([*lines, "\x1a"]).encode("cp1252"),
    "gzip": lambda lines: gzip.compress("\n".join(lines).encode("cp1252")),
}


def read(folder, data, dictionary):
    (folder / "s.dat").write_bytes(data if isinstance(data, bytes) else data.encode("cp1252"))
    (folder / "s.dct").write_text(dictionary)
    return texts_of(folder / "s.dat", dictionary=folder / "s.dct")


@pytest.mark.parametrize("dictionary", [INFILE, INFIX], ids=["infile", "infix"])
@pytest.mark.parametrize("form", SAVED)
def test_any_usual_form(form, dictionary, tmp_path):
    found = read(tmp_path, SAVED[form](LINES), dictionary)
    assert {name: cells[:3] for name, cells in found.items()} == EXPECTED


def test_stripped_lines_may_all_be_short_at_first(tmp_path):
    assert read(
        tmp_path, "11\n1122\n" + "1122\n" * 400 + "112233\n", DENSE.replace("v4 %2f", "v4 %2f v5 %2f")
    )["v2"][-2:] == ["", "33"]


def test_decimals_are_implied_only_where_none_are_written(tmp_path):
    found = read(tmp_path, "\n".join(LINES), "dictionary {\n _column(9) weight %4.2f\n}")
    assert found == {"weight": ["12.5", "1.5", "0.75"]}


@pytest.mark.parametrize(
    "body",
    [
        "_firstlineoffile(2)\n_lines(3)\n a %2f\n_newline\n_column(2) b %2f",
        "2 firstlineoffile\n3 lines\n1: a 1-2\n2: b 2-3",
        "2 first\n3 lines\na 1-2 / b 2-3",
    ],
)
def test_rows_of_several_lines(body, tmp_path):
    found = read(tmp_path, "A title\n11\nx22\n9\n33\nx44\n9\n\n", f"dictionary {{\n{body}\n}}")
    assert found == {"a": ["11", "33"], "b": ["22", "44"]}


@settings(max_examples=40)
@given(
    widths=st.lists(st.integers(1, 7), min_size=2, max_size=8), seed=st.integers(0, 99), strip=st.booleans()
)
def test_numbers_come_back_as_they_were_written(widths, seed, strip, tmp_path):
    rng = np.random.default_rng(seed)
    table = {
        f"v{n}": [
            str(rng.integers(10 ** rng.integers(1, width + 1))) * (rng.random() < 0.7) for _ in range(40)
        ]
        for n, width in enumerate(widths)
    }
    lines = ["".join(map(str.rjust, row, widths)) for row in zip(*table.values(), strict=True)]
    data = "".join((line.rstrip() if strip else line) + "\n" for line in lines)
    body = "\n".join(f"{name} %{width}f" for name, width in zip(table, widths, strict=True))
    assert read(tmp_path, data, f"dictionary {{\n{body}\n}}") == table


DENSE = "dictionary {\n" + "".join(f"v{n} %2f\n" for n in range(5)) + "}"


@pytest.mark.parametrize(
    ("data", "dictionary", "cause"),
    [
        ("\n".join(LINES), INFIX.replace("13-16", "14-17"), "lines of 17 characters, and the file's have 16"),
        ("\n".join(LINES), INFIX.replace("13-16", "11-14"), "positions 11–14 do not hold a number for 'int'"),
        ("\n".join(LINES * 9)[:-4], INFIX, "row 27: this row is cut short"),
        ("1122334455\n" * 30 + "1122", DENSE, "row 31: this row is cut short"),
        ("1122334455\n" * 30 + "112233445", DENSE, "row 31: this row is cut short"),
        ("1122334455\n" * 30 + "11223344556\n", DENSE, "row 31: this row is cut short or too long"),
        ("id,sex,born\n" + "1,2,1970,11\n" * 9, DENSE, "text with a header needs no dictionary"),
        ("1,2,1970,11\n" * 9, "dictionary {\n a %4f\n b %4f\n}", "do not hold a number for 'a'"),
        ("", INFIX, "no rows"),
        ("1", INFIX[:-3], "no whole Stata dictionary"),
        ("1", "dictionary {\n}", "describes no column"),
        ("1", "dictionary {\n int id\n}", "does not say where 'id' lies"),
        ("1", "dictionary {\n* x\n id %1f\n @2 sex\n}", "line 4: this is not understood"),
    ],
    ids=range(13),
)
def test_a_dictionary_that_does_not_fit_is_refused(data, dictionary, cause, tmp_path):
    with pytest.raises(MaplesError, match=cause):
        read(tmp_path, data, dictionary)


def test_the_dictionary_beside_a_file_is_chosen_by_fit(tmp_path):
    read(tmp_path, "\n".join(LINES), INFIX)
    (tmp_path / "s.dct").rename(tmp_path / "SETUP.DCT")
    (tmp_path / "s.dct").write_text(INFIX.replace("13-16", "14-17"))
    (tmp_path / "s.csv").write_text("id,sex\n1,2\n")
    assert find_dictionary(tmp_path / "s.dat") == tmp_path / "SETUP.DCT"
    assert find_dictionary(tmp_path / "s.csv") is None


def test_each_nsfg_file_fits_its_own_dictionary_alone(shared):
    files, dictionaries = (sorted((shared / "surveys" / "nsfg").glob(end)) for end in ("*.gz", "*.dct"))
    assert find_dictionary(files[2]) == dictionaries[2]
    for file, dictionary in itertools.permutations(range(4), 2):
        with pytest.raises(MaplesError, match="does not fit"):
            open_source(files[file], dictionary=dictionaries[dictionary])


def test_the_nsfg_reads_as_in_pandas(shared):
    file = shared / "surveys" / "nsfg" / "2002FemPreg.dat.gz"
    opened = open_source(file, dictionary=file.with_name("2002FemPreg.dct"))
    spans = {"nbrnaliv": (21, 22), "cmotpreg": (23, 27), "finalwgt": (422, 440)}
    expected = pd.read_fwf(
        io.BytesIO(gzip.decompress(file.read_bytes())), colspecs=list(spans.values()), names=list(spans)
    )
    for name, cells in zip(spans, opened.read([opened.names.index(name) for name in spans]), strict=True):
        np.testing.assert_allclose(cells.numbers[cells.codes], expected[name], rtol=1e-14)
