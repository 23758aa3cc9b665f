import hashlib
import os
from pathlib import Path

import pytest

from maples.runner.state import STATE, checksum, contents_stamp, records_stamp


@pytest.fixture(autouse=True)
def in_a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_file_of_the_same_size_and_time_gets_its_new_checksum():
    for content in (b"one", b"two"):
        Path("new").write_bytes(content)
        os.utime("new", (0, 0))
        survey = Path("new").replace("survey")
        assert checksum(survey) == checksum(survey) == hashlib.sha256(content).hexdigest()
    assert checksum(Path("missing")) == ""


def test_a_stamp_is_renewed_only_by_new_content():
    files = [Path("women"), Path("births")]

    def renewed():
        stamp = contents_stamp("a", files)
        time = stamp.stat().st_mtime
        os.utime(stamp, (0, 0))
        return time > 0

    files[0].write_text("1")
    assert renewed()
    files[0].write_text("1")
    assert not renewed()
    files[1].write_text("2")
    assert renewed()
    contents_stamp("b", files[:1])
    assert not renewed()


def test_the_records_of_an_earlier_release_are_renewed_once():
    STATE.mkdir(parents=True)
    (earlier := STATE / "records").touch()
    os.utime(earlier, (0, 0))
    assert records_stamp().stat().st_mtime > 0
    os.utime(earlier, (0, 0))
    assert records_stamp().stat().st_mtime == 0
