"""The public interface as data, and the small project that a release stores.

Run with a release's code first on the path, this writes `tests/data/release/`, which later code is held to:

    PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/released.py
"""

import csv
import inspect
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import typer

import maples
from maples.cli import app
from maples.resources import ROOT
from maples.schema import load_schema

STORED = Path(__file__).parent / "data" / "release"
TARGETS = ("all", "life_courses", "segmented")
CONFIG = """\
seed: 2007
defaults: {wl: 20, nmin: 10}
countries:
  demo:
    survey: synthetic.dat
    label: Demonstration
    only: [TR11]
    transitions:
      TR11: {maxage: 45}
    life_courses: {women: 100, scenarios: {stable: {separation: 0}}, lives: true}
    segmented: {cohorts: []}
"""


def parameters(function):
    """Each with its kind, and with its default where that is a plain value."""

    def default(value):
        plain = value is None or isinstance(value, bool | int | float | str)
        return "required" if value is inspect.Parameter.empty else repr(value) if plain else "optional"

    return [
        [p.name, p.kind.name, default(p.default)] for p in inspect.signature(function).parameters.values()
    ]


def results_of_the_library(survey_file):
    survey = maples.read_survey(survey_file)
    return {
        "survey": survey,
        "profile": maples.fit_profile(survey, "TR11", "women", wl=20),
        "family_model": maples.fit_family_model(survey),
        "birth_intervals": maples.fit_birth_intervals(survey, cohorts=[]),
    }


def attributes(result):
    """Of a method its parameters, of a table its columns, and of a dictionary its keys."""
    found = {}
    for name in (name for name in dir(result) if not name.startswith("_")):
        value = getattr(result, name)
        if inspect.ismethod(value):
            found[name] = {"parameters": parameters(value)}
        elif hasattr(value, "to_csv") or hasattr(value, "keys"):
            found[name] = {"keys": [str(key) for key in value.keys()]}  # noqa: SIM118
        else:
            found[name] = {}
    return found


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: sorted(flag for p in command.params for flag in (*p.opts, *p.secondary_opts) if flag[0] == "-")
        for name, command in commands.items()
    }


def files(results):
    """Each file that may be shared, with the columns of a table and the keys of a JSON file."""
    found = {}
    for path in sorted(results.rglob("*")):
        name = path.relative_to(results).as_posix()
        if path.is_dir() or name.startswith("microdata") or path.name in ("view.json", "section.json"):
            continue
        if path.suffix == ".csv":
            found[name] = next(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        else:
            found[name] = list(json.loads(path.read_text(encoding="utf-8"))) if path.suffix == ".json" else []
    return found


def _store(project):
    maples.synthetic_survey("france", 1500).to_csv(project / "synthetic.dat", sep="\t", index=False)
    (project / "config.yaml").write_text(CONFIG, encoding="utf-8")
    run = [sys.executable, "-P", "-m", "maples", "run", project]
    subprocess.run([*run, *TARGETS], check=True)
    rules = subprocess.run([*run, "--list-target-rules"], check=True, capture_output=True, text=True).stdout

    functions = {name: getattr(maples, name) for name in maples.__all__}
    schemas = sorted(path.name.partition(".")[0] for path in ROOT.rglob("*.schema.yaml"))
    interface = {
        "names": {name: parameters(f) if inspect.isfunction(f) else None for name, f in functions.items()},
        "results": {k: attributes(v) for k, v in results_of_the_library(project / "synthetic.dat").items()},
        "flags": flags(),
        "config_keys": {name: list(load_schema(name).get("properties", ())) for name in schemas},
        "targets": [line.split()[0] for line in rules.splitlines() if line.strip()],
        "files": files(project / "results"),
    }
    lines = ",\n".join(
        f' "{part}": '
        + (
            "{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n }"
            if isinstance(entries, dict)
            else json.dumps(entries)
        )
        for part, entries in interface.items()
    )
    (STORED / "interface.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")

    for folder in ("logs", ".snakemake/log"):  # they name this machine
        shutil.rmtree(project / folder)
    with tarfile.open(STORED / "project.tar.xz", "w:xz") as archive:
        for path in sorted(project.rglob("*")):
            if path.is_file() and path.suffix not in (".png", ".pdf", ".html"):  # for their size
                archive.add(path, path.relative_to(project))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        _store(Path(scratch))
