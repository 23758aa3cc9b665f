"""The public interface as data, and the small project that a release stores.

Run with a release's code first on the path, this writes `tests/data/release/COMMIT/`, which later code is
held to. Before that, extend `CONFIG` and `results_of_the_library` by what the release has added.

    PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/released.py COMMIT
"""

import csv
import inspect
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import typer

import maples
from maples.cli import app
from maples.resources import ROOT, schema_files
from maples.schema import load_schema

STORED = Path(__file__).parent / "data" / "release"
TARGETS = ("all", "life_courses", "segmented")
TOO_LARGE = ("*.png", "*.pdf", "*.html", "life_courses/rates.npz", "errors.npz")
CONFIG = """\
seed: 2007
defaults: {wl: 20, nmin: 10, minage: 15, maxage: 60, cpa: true, lft: true, rgt: true, smoothing: ubre}
define:
  covariates:
    REGION: {column: region, codings: [{north: [0, 1], south: [2]}]}
countries:
  demo:
    survey: synthetic.dat
    label: Demonstration
    compare_with: france
    unknown: [9999]
    earliest_age: 14
    sample: all
    shift_months: 0
    only: [TR11, any_separation]
    define:
      transitions:
        any_separation:
          label: union → separated
          episodes: [{start: partn, event: diss}, {start: partn2, event: diss2}]
          covariates: [PERIOD]
    transitions:
      TR11: {maxage: 45, model: separate, covariates: [EDU, MAR]}
      any_separation:
        model: smooth
        cpa: false
        until: 2003
        groups: {PERIOD: [1995]}
        rgt: false
        extrapolate_to: 65
    fertility: {months: 60, years: [[1995, 1999]], by: [REGION]}
    official: {fertility: {file: official.csv, where: {geo: FX}, years: [2000, 2003]}, calibrate: true}
    life_courses:
      women: 100
      draws: 2
      model: default
      scenarios: {stable: {separation: 0}}
      statistics: shares.csv
      lives: true
    segmented: {cohorts: [], joinpoints: 1, terms: {first_birth: [REGION]}, link: cloglog, weighted: true}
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
        "fertility": maples.fertility_rates(survey),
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
        if path.is_dir() or name.startswith("microdata") or name.endswith(("view.json", "section.json")):
            continue
        if path.suffix == ".csv":
            found[name] = next(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        else:
            found[name] = list(json.loads(path.read_text(encoding="utf-8"))) if path.suffix == ".json" else []
    return found


def _store(project, record):
    survey = maples.synthetic_survey("france", 1500)
    survey.assign(region=survey["id"] % 3).to_csv(project / "synthetic.dat", sep="\t", index=False)
    (project / "shares.csv").write_text("cohort,indicator,age,value\n1960,birth1,40,0.85\n")
    # A copy, since Snakemake's records would hold the whole path of the shipped table.
    shutil.copy(ROOT / "data" / "official" / "eurostat_fertility.csv", project / "official.csv")
    (project / "config.yaml").write_text(CONFIG, encoding="utf-8")
    run = [sys.executable, "-P", "-m", "maples", "run", project]
    subprocess.run([*run, *TARGETS, "--cores", "1"], check=True)
    rules = subprocess.run([*run, "--list-target-rules"], check=True, capture_output=True, text=True).stdout

    functions = {name: getattr(maples, name) for name in maples.__all__}
    schemas = sorted(schema_files())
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
    record.mkdir(exist_ok=True)
    (record / "interface.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")

    _pack(project, record / "project.tar.xz")


def _pack(project, target):
    for folder in ("logs", ".snakemake/log"):  # they name this machine
        shutil.rmtree(project / folder)
    places = [os.fsencode(place) for place in (project, Path(maples.__file__).parents[1], sys.prefix)]
    with tarfile.open(target, "w:xz") as archive:
        for path in sorted(project.rglob("*")):
            if path.is_file() and not any(map(path.match, TOO_LARGE)):
                assert not any(place in path.read_bytes() for place in places), f"{path} names this machine"
                archive.add(path, path.relative_to(project), filter=_without_owner)


def _without_owner(entry):
    return entry.replace(uid=0, gid=0, uname="", gname="", deep=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        _store(Path(scratch), STORED / sys.argv[1])
