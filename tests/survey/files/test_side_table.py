import gzip
import math
import subprocess
import sys

import pandas as pd
import pytest

from maples import MaplesError
from maples.survey.files.side_table import cell_number, read_side_table

COLUMNS = ["year", "age", "rate"]
TABLE = pd.DataFrame({"Year": [2001, 2002], "Age": ["12-", "55+"], "Rate": [0.5, 0.25]})
TEXTS = {
    "plain": TABLE.to_csv(index=False).encode(),
    "continental": ("Fécondité, 2001\n\n" + TABLE.to_csv(sep=";", decimal=",")).encode("cp1252"),
    "Unicode text": TABLE.to_csv(sep="\t", lineterminator="\r\n").encode("utf-16"),
    "gzip": gzip.compress(TABLE.to_csv().encode("utf-8-sig")),
    "aligned": (
        "Italy, Period rates by year and age\r\nLast modified: 1/2/2020\r\n" + TABLE.to_string(index=False)
    ).encode(),
    "R's write.table": TABLE.set_axis([1, 2]).to_csv(sep=" ", index_label=False, quoting=2).encode(),
}


@pytest.mark.parametrize("form", [*TEXTS, "workbook"])
def test_a_table_saved_in_any_form(form, tmp_path):
    path = tmp_path / "t.xlsx"
    path.write_bytes(TEXTS[form]) if form in TEXTS else TABLE.to_excel(path, startrow=2)
    rows = [cells for _, cells in read_side_table(path, COLUMNS).records(COLUMNS)]
    assert [(row["year"], row["age"], cell_number(row["rate"])) for row in rows] == [
        ("2001", "12-", 0.5),
        ("2002", "55+", 0.25),
    ]


def test_eurostats_first_column_holds_several(tmp_path):
    (tmp_path / "t.tsv").write_text("freq,age,geo\\TIME_PERIOD\t2001 \t2002 \nA,Y20,FR\t: \t0.04 p\n")
    table = read_side_table(tmp_path / "t.tsv", ["age", "geo"])
    assert table.header == ["freq", "age", "geo", "2001", "2002"]
    assert table.rows == [(2, ["A", "Y20", "FR", ":", "0.04 p"])]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"Title\nyear,age,rate\n\n2001,20,0,5\n", "row 4: 4 cells, but the header has 3"),
        (b"year,age\n2001,20\n", "no column 'rate'"),
        (b"year,age,rate,AGE\n", "more than one column 'age'"),
        (b"", "is empty"),
        (b"PAR1", "neither delimited text"),
        (gzip.compress(b"year,age,rate\n")[:-9], "damaged"),
    ],
    ids=range(6),
)
def test_a_broken_table_is_refused(content, cause, tmp_path):
    (tmp_path / "t").write_bytes(content)
    with pytest.raises(MaplesError, match=cause):
        list(read_side_table(tmp_path / "t", COLUMNS).records(COLUMNS))


def test_numbers():
    assert [cell_number(cell) for cell in ("0,5", "50 %", "5e-1")] == [0.5] * 3
    assert all(math.isnan(cell_number(cell)) for cell in ("", "inf", "1_0", "#N/A"))


def test_text_needs_no_numerical_library(tmp_path):
    (tmp_path / "t").write_bytes(TEXTS["gzip"])
    code = (
        "import sys; from maples.survey.files.side_table import read_side_table;"
        "read_side_table(sys.argv[1], ['age']); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, tmp_path / "t"], check=False).returncode == 0
