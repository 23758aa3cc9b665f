"""A full disk and a read-only folder. The errors are the system's own, also for root."""

import io
import logging
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from maples.runner.console import Console, tell_disk_trouble_plainly
from maples.runner.disk import disk_trouble
from maples.runner.internals import snakemakes_logger
from tests.projects import Project


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_snakemakes_advice_on_permissions_gives_way_to_the_cause(monkeypatch):
    logger, shown = snakemakes_logger(), io.StringIO()
    handler = logging.StreamHandler(shown)
    handler.addFilter(Console(lambda logs: False))
    for name, value in {"filters": [], "handlers": [handler]}.items():
        monkeypatch.setattr(logger, name, value)
    monkeypatch.setattr(logging, "raiseExceptions", True)
    tell_disk_trouble_plainly()

    def record_a_job():
        try:
            Path("/dev/full").write_text("a record")
        except OSError:
            raise RuntimeError("Please ensure write permissions") from None

    for _ in range(3):
        try:
            record_a_job()
        except RuntimeError as error:
            logger.error(str(error), extra={"event": "error"})
    logger.error("Another error", extra={"event": "error"})
    assert shown.getvalue().splitlines() == [
        "Error: The results cannot be written: No space left on device. Free some disk space and run again.",
        "Another error",
    ]


def test_other_errors_are_left_alone(tmp_path):
    with pytest.raises(FileNotFoundError) as raised:
        (tmp_path / "missing").read_text()
    assert disk_trouble(raised.value) == disk_trouble(ValueError()) == disk_trouble(None) == ""


def test_a_run_in_which_no_file_may_grow(tmp_path):
    project = Project(tmp_path, {"countries": {"a": {"synthetic": {"rates": "italy", "respondents": 300}}}})
    said = project.run(
        "results/a/checks.csv",
        fails=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert said.count("Free some disk space") == 1
    assert "permissions" not in said


def test_read_only_results(tmp_path):
    """Root may write anywhere, so the output is made read-only in the answer that Snakemake asks for."""
    (tmp_path / "Snakefile").write_text(
        "import os\n"
        "from maples.runner.internals import Invocation\n"
        "from maples.runner.run import Run\n"
        "Run(Invocation(workflow))\n"
        "access = os.access\n"
        "os.access = lambda path, *rest, **more: str(path) != 'a.csv' and access(path, *rest, **more)\n"
        "rule make:\n    output: 'a.csv'\n    run: pass\n"
    )
    (tmp_path / "a.csv").write_text("kept")
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--force", "-n"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode
    assert f"Error: {tmp_path / 'a.csv'} has to be rebuilt, but is read-only" in done.stdout
    assert "Exception" not in done.stderr + done.stdout
