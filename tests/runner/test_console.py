import io
import os
import subprocess
import sys

import pytest

from maples.runner.console import allow_any_encoding


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("ascii", r"a -> b x 2, C\xf4te \u65e5"),
        ("cp1252", r"a -> b × 2, Côte \u65e5"),
        ("utf-8", "a → b × 2, Côte 日"),
    ],
)
def test_what_the_console_lacks_is_spelt_out(monkeypatch, encoding, expected):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding))
    allow_any_encoding()
    for stream in (sys.stdout, sys.stderr):
        print("a → b × 2, Côte 日", end="", file=stream, flush=True)
        assert stream.buffer.getvalue().decode(encoding) == expected


def test_a_command_names_a_folder_that_the_console_cannot(tmp_path):
    command = [sys.executable, "-m", "maples", "init", tmp_path / "日本"]
    done = subprocess.run(command, env={**os.environ, "PYTHONIOENCODING": "cp1252"}, capture_output=True)
    assert not done.returncode, done.stderr
    assert rb"\u65e5\u672c" in done.stdout
