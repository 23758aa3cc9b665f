"""Project folders, and the workflow run in them as a user would."""

import re
import shutil
import subprocess
import sys
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

import yaml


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
        outputs = re.findall(r"^ +output: (.*)$", self.run(*arguments, "-n", **options), re.MULTILINE)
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
