import datetime

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from maples import MaplesError, read_survey

COLUMNS = {"int": {"date": "int"}}
WOMEN = pd.DataFrame(
    {
        "id": range(40),
        "sex": 2,
        "ybirth": 1970,
        "int": datetime.date(2010, 3, 4),
        "ymarr": [1995, np.nan, 2001, 1999] * 9 + [9999, 9998, np.nan, np.nan],
        "region": [1, 2] * 20,
    }
)


def portable(path, records):
    """pyreadstat writes no missing values or labels, so they are put after the record of YMARR or REGION."""
    pyreadstat.write_por(WOMEN, path)
    text = path.read_bytes().replace(b"\r\n", b"").rstrip(b"Z")
    formats = b"5/8/2/5/8/2/"
    for name, record in records.items():
        assert name + formats in text
        text = text.replace(name + formats, name + formats + record)
    path.write_bytes(
        b"".join(text[at : at + 80].ljust(80, b"Z") + b"\r\n" for at in range(0, len(text) + 1, 80))
    )
    return path


# 9998 is B38 in base 30.
@pytest.mark.parametrize("declared", [b"8B38/8B39/", b"BB38/B39/", b"AB38/"])
def test_missing_codes_of_a_portable_file_are_not_read_as_never(tmp_path, declared):
    file = portable(tmp_path / "women.por", {b"YMARR": declared, b"REGION": b"CJ/Region of residence"})
    survey = read_survey(file, columns=COLUMNS, extra_columns=["region"])
    expected = read_survey(WOMEN, columns=COLUMNS, unknown=[9998, 9999])
    np.testing.assert_array_equal(survey.dates["marr"], expected.dates["marr"])
    assert np.isnan(survey.dates["marr"]).sum() == 2
    assert survey.about["labels"] == {"region": "Region of residence"}


def test_a_damaged_portable_file_is_refused(tmp_path):
    file = portable(tmp_path / "women.por", {})
    file.write_bytes(file.read_bytes()[:600])
    with pytest.raises(MaplesError, match="damaged"):
        read_survey(file, columns=COLUMNS)
