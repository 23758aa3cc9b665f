import gzip
import io
import os
import tempfile
import zipfile

import pandas as pd
import pyarrow
import pyreadstat
import pytest
import rdata

from maples import MaplesError
from maples.survey.files import content, limits
from maples.survey.files.formats import open_source
from maples.survey.files.location import file_on_disk
from tests.survey.files.reading import texts_of

TABLE = pd.DataFrame({"id": [1.0, 2.0], "sex": [2.0, 1.0]})
EXPECTED = {"id": ["1", "2"], "sex": ["2", "1"]}
CSV = "id,sex\n1,2\n2,1\n"
DOCUMENTS = {
    "ReadMe.txt": "Read me",
    "docs/": "",
    "docs/Codebook.xlsx": "x",
    "docs/guide.pdf": "%PDF",
    "ZZIR71FL.DO": "infix using ZZIR71FL.DCT",
    "__MACOSX/data/._WOMEN.CSV": "\0",
    "data/.DS_Store": "\0",
}
WRITERS = {
    "WOMEN.CSV": lambda path: path.write_text(CSV),
    "women.txt": lambda path: path.write_text(CSV),
    "women.csv.gz": lambda path: path.write_bytes(gzip.compress(CSV.encode())),
    "women.csv.zst": lambda path: path.write_bytes(pyarrow.compress(CSV.encode(), "zstd", asbytes=True)),
    "WOMEN.DTA": lambda path: pyreadstat.write_dta(TABLE, path),
    "women.sav": lambda path: pyreadstat.write_sav(TABLE, path),
    "women.parquet": TABLE.to_parquet,
    "women.xlsx": lambda path: TABLE.to_excel(path, index=False),
    "women.rds": lambda path: rdata.write_rds(path, TABLE),
}


def zipped(entries):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return packed.getvalue()


@pytest.fixture
def download(tmp_path):
    def write(entries):
        (tmp_path / "a.zip").write_bytes(entries if isinstance(entries, bytes) else zipped(entries))
        return tmp_path / "a.zip"

    return write


@pytest.mark.parametrize("held", [2**20, 1], ids=["small", "large"])
@pytest.mark.parametrize("name", WRITERS)
def test_a_download_stands_for_its_one_data_file(name, held, download, tmp_path, monkeypatch):
    monkeypatch.setattr(content, "_HELD_BYTES", held)
    WRITERS[name](tmp_path / name)
    assert texts_of(download({**DOCUMENTS, f"data/{name}": (tmp_path / name).read_bytes()})) == EXPECTED


def test_fixed_width_text_finds_its_dictionary_within(download):
    entries = {"ZZ.DAT": " 12\n 21\n", "ZZ.DCT": "infix dictionary {\n id 1-2\n sex 3\n}", **DOCUMENTS}
    assert texts_of(path := download(entries)) == texts_of(path, dictionary=path / "zz.dct") == EXPECTED
    with pytest.raises(MaplesError, match="does not fit"):
        open_source(download({**entries, "ZZ.DAT": "1\n2\n"}))


@pytest.mark.parametrize("name", ["MICS 6/wm.csv", "wm.csv", "WM.CSV"])
def test_a_name_chooses(name, download):
    path = download({"MICS 6\\wm.csv": CSV, "MICS 6/bh.csv": "a,b\n1,2\n", "MICS 6/oldwm.csv": "a\n1"})
    assert texts_of(path / name) == EXPECTED
    assert file_on_disk(path / name) == file_on_disk(path) == path


def test_nothing_is_unpacked_under_a_name(download, tmp_path, monkeypatch):
    monkeypatch.setattr(content, "_HELD_BYTES", 1)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch := tmp_path / "deep" / "scratch"))
    scratch.mkdir(parents=True)
    monkeypatch.chdir(scratch)
    path = download({"../women.parquet": TABLE.to_parquet()})
    opened = open_source(path)
    assert len(opened.read([0])[0].codes) == 2
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [path]
    copy = content.Content("x", lambda: io.BytesIO(b"private"))
    assert os.fstat(copy.seekable().fileno()).st_mode & 0o077 == 0


def with_password(packed):
    flags = packed.index(b"PK\x01\x02") + 8
    return packed[:flags] + b"\x01" + packed[flags + 1 :]


def with_wrong_checksum(packed):
    checksum = packed.index(b"PK\x01\x02") + 16
    return packed[:checksum] + bytes(4) + packed[checksum + 4 :]


@pytest.mark.parametrize(
    ("entries", "name", "cause"),
    [
        (
            {"wm.sav": "", "bh.sav": ""},
            "",
            r"several data files: wm.sav, bh.sav. Choose one, as in .*a.zip/wm",
        ),
        ({"wm.sav": ""}, "hh.sav", "no file 'hh.sav'. Choose from: wm.sav"),
        ({"a/wm.sav": "", "b/wm.sav": ""}, "wm.sav", "several files 'wm.sav'"),
        ({"guide.pdf": "", "inner.zip": ""}, "", "no data file .* guide.pdf, inner.zip"),
        ({}, "", "empty archive"),
        (zipped({"s.csv": CSV})[:-30], "", "damaged or cut short"),
        (with_wrong_checksum(zipped({"s.csv": CSV * 999})), "", "damaged or cut short"),
        (with_password(zipped({"s.csv": CSV})), "", "password-protected"),
        (b"<!DOCTYPE html><title>Log in</title>", "", "a web page"),
    ],
    ids=range(9),
)
def test_a_bad_download_is_refused(entries, name, cause, download):
    with pytest.raises(MaplesError, match=cause):
        texts_of(download(entries) / name)


@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS", "UNPACKED_BYTES"])
def test_the_limits_hold_within_an_archive(limit, download, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(MaplesError, match="too large: the limit is 1 "):
        open_source(download({"s.csv": CSV}))
