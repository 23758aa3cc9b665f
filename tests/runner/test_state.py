import hashlib
import os
import time
from pathlib import Path

import pytest

from maples.errors import MaplesError
from maples.runner.state import STATE, checksum, contents_stamp, records_stamp, unchanged_sources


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
        written = stamp.stat().st_mtime
        os.utime(stamp, (0, 0))
        return written > 0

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


def test_a_job_refuses_a_file_that_is_not_the_planned_one():
    survey, births = Path("my  survey"), Path("births")
    for file in (survey, births):
        file.write_text("planned")
    inputs = [Path("other"), records_stamp(), contents_stamp("a", [survey, births, Path("missing")])]

    births.write_text("replaced")
    with pytest.raises(MaplesError, match="births was changed"), unchanged_sources(inputs):
        pytest.fail("The job ran.")
    births.write_text("planned")
    with unchanged_sources(inputs):
        pass

    def replace_and_put_back():
        survey.rename("aside")
        survey.write_text("replaced")
        time.sleep(0.02)  # the clock of the files' times is coarse
        Path("aside").replace(survey)

    with pytest.raises(MaplesError, match="my  survey was changed"), unchanged_sources(inputs):
        replace_and_put_back()
