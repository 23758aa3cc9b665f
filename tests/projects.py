"""Project folders, and the workflow run in them as a user would."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml


@dataclass
class Project:
    folder: Path
    config: dict

    @property
    def results(self):
        return self.folder / "results"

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

    def files(self, pattern="*"):
        return {p.relative_to(self.results).as_posix(): p for p in self.results.rglob(pattern) if p.is_file()}

    def tables(self):
        return {name: path.read_bytes() for name, path in self.files("*.csv").items()}

    def rebuilt(self, *arguments, **options):
        """The files that a run writes."""
        before = {name: path.stat().st_mtime_ns for name, path in self.files().items()}
        self.run(*arguments, **options)
        return {name for name, path in self.files().items() if before.get(name) != path.stat().st_mtime_ns}
