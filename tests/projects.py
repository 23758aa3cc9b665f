"""Project folders, and the workflow run in them as a user would."""

import multiprocessing
import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

import yaml

_CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()


def _maples_command(arguments, printed):
    with printed.open("wb") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    sys.argv = ["maples", *arguments]
    runpy.run_module("maples", run_name="__main__")


def _run_forked(arguments):
    """`maples` in a new process that has Snakemake imported already, which is half the time of a dry run."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pandas", "pytest", "snakemake.cli"])
    with tempfile.TemporaryDirectory() as folder:
        printed = Path(folder) / "printed"
        process = context.Process(target=_maples_command, args=(arguments, printed))
        process.start()
        process.join(timeout=300)
        process.kill()
        said = printed.read_text(encoding="utf-8")
    assert process.exitcode == 0, said
    assert "Traceback" not in said, said
    return said


@dataclass
class Project:
    folder: Path
    config: dict
    said: str = ""
    """What its first run printed, where a test has kept that."""

    @property
    def results(self):
        return self.folder / "results"

    def copy_to(self, folder):
        """With the files' times and Snakemake's records, so that nothing is to be done there."""
        shutil.copytree(self.folder, folder, dirs_exist_ok=True)
        return Project(folder, deepcopy(self.config))

    def command(self, *arguments):
        self.folder.mkdir(parents=True, exist_ok=True)
        text = yaml.safe_dump(self.config, sort_keys=False, allow_unicode=True)
        (self.folder / "config.yaml").write_text(text, encoding="utf-8")
        # The tests already run on all cores, and each further worker would import everything again.
        cores = () if "--cores" in arguments else ("--cores", 1)
        return [sys.executable, "-m", "maples", "run", str(self.folder), *map(str, (*arguments, *cores))]

    def run(self, *arguments, fails=False, **options):
        """What the run printed."""
        done = subprocess.run(
            self.command(*arguments), capture_output=True, text=True, timeout=300, **options
        )
        assert bool(done.returncode) == fails, done.stderr
        assert "Traceback" not in done.stdout + done.stderr, done.stderr
        return done.stdout + done.stderr

    def planned(self, *arguments, **options):
        """The files that a run would write."""
        if _CAN_FORK and not options:
            _python, _m, _maples, *command = self.command(*arguments, "-n")
            said = _run_forked(command)
        else:
            said = self.run(*arguments, "-n", **options)
        outputs = re.findall(r"^ +output: (.*)$", said, re.MULTILINE)
        return {path.removeprefix("results/") for line in outputs for path in line.split(", ")}

    def files(self, pattern="*"):
        return {p.relative_to(self.results).as_posix(): p for p in self.results.rglob(pattern) if p.is_file()}

    def tables(self):
        return {name: path.read_bytes() for name, path in self.files("*.csv").items()}

    def rebuilt(self, *arguments, **options):
        """The files that a run writes."""
        before = {name: path.stat().st_mtime_ns for name, path in self.files().items()}
        self.run(*arguments, **options)
        return {name for name, path in self.files().items() if before.get(name) != path.stat().st_mtime_ns}
