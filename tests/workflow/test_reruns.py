"""The table "What reruns" of docs/results.md, row by row. The edits follow one another in one project."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from maples import synthetic_survey
from maples.resources import ROOT
from tests.projects import Project

OVERALL = {"summary.csv", "profiles.csv", "life_tables.csv", "provenance.json", "report.html"}
FITTED = {
    "profile.csv",
    "effects.csv",
    "combinations.csv",
    "fit.json",
    "profile.png",
    "profile.pdf",
    "view.json",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a project")
    synthetic_survey("france", 1500).assign(region=lambda t: t["id"] % 2).to_csv(
        folder / "a.csv", index=False
    )
    own = {"transitions": {"own": {"episodes": [{"start": "partn", "event": "ch1"}]}}}
    project = Project(
        folder,
        {"countries": {"a": {"survey": "a.csv", "only": ["TR1", "TR11", "own"], "wl": 20}}, "define": own},
    )
    project.run()
    return project


def profile_steps(rebuilt):
    """Without the summaries and reports: the transitions' folders, and the names of the files in them."""
    files = [name.split("/") for name in rebuilt if "/wl" in name and "microdata" not in name]
    return {"/".join(parts[:3]) for parts in files}, {parts[-1] for parts in files if len(parts) == 5}


def prepared(rebuilt):
    return {name.split("/")[1] for name in rebuilt if name.startswith("microdata") and "survey" in name}


def test_nothing_or_a_comment(project):
    project.command()
    with (project.folder / "config.yaml").open("a") as file:
        file.write("# A comment\n")
    (project.folder / "a.csv").touch()
    # As it is run from a checkout.
    command = [sys.executable, "-m", "snakemake", "--cores", "8", "-d", project.folder]
    assert "Nothing to be done" in subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr


def test_options_of_the_fit(project):
    """Each of them is a parameter of the same rule, so one run shows that none splits anything again."""
    changed = {"nmin": 12, "minage": 16, "maxage": 60, "lft": False, "rgt": False}
    project.config["countries"]["a"]["transitions"] = {"TR1": changed}
    rebuilt = project.rebuilt()
    assert profile_steps(rebuilt) == ({"a/TR1/wl20"}, FITTED)
    assert not any(name.startswith("microdata") for name in rebuilt)
    assert rebuilt >= {*OVERALL, "a/report.pdf", "a/TR1/wl20/TR1.txt"}
    assert pd.read_csv(project.results / "a/TR1/wl20/men/profile.csv")["age"].agg(
        ["min", "max"]
    ).tolist() == [16, 60]


def test_options_of_the_split(project):
    transitions = project.config["countries"]["a"].setdefault("transitions", {})
    transitions.setdefault("TR1", {})["cpa"] = False
    transitions["TR11"] = {"wl": 15}
    rebuilt = project.rebuilt()
    assert profile_steps(rebuilt) == ({"a/TR1/wl20", "a/TR11/wl15"}, {*FITTED, "matrix.csv"})
    assert not prepared(rebuilt)


def test_a_definition(project):
    project.config["define"]["covariates"] = {"REGION": {"column": "region"}}
    project.config["define"]["transitions"]["own"]["covariates"] = ["REGION"]
    assert profile_steps(project.rebuilt())[0] == {"a/own/wl20"}
    assert "REGION" in set(pd.read_csv(project.results / "profiles.csv")["covariate"])


def test_a_country_added_changed_and_removed(project):
    def countries(rebuilt):
        return {name.removeprefix("microdata/").split("/")[0] for name in rebuilt - OVERALL}

    synthetic_survey("italy", 300).to_csv(survey := project.folder / "b.csv", index=False)
    project.config["countries"]["b"] = {"survey": "b.csv", "only": ["TR9"]}
    assert countries(project.rebuilt()) == {"b"}
    synthetic_survey("france", 300).to_csv(survey, index=False)
    os.utime(survey, (0, 0))  # as if out of an archive
    rebuilt = project.rebuilt()
    assert countries(rebuilt) == prepared(rebuilt) == {"b"}
    del project.config["countries"]["b"]
    assert project.rebuilt() == OVERALL
    assert set(pd.read_csv(project.results / "summary.csv")["country"]) == {"a"}


def test_the_librarys_code(project, tmp_path):
    for name in ("maples", "scripts", "workflow", "profiles", "data/published"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    with (tmp_path / "maples" / "report" / "plots.py").open("a") as file:
        file.write("# An edit\n")
    rebuilt = project.rebuilt(cwd=tmp_path)
    assert profile_steps(rebuilt)[1] == {"profile.png", "profile.pdf", "view.json"}
    assert "summary.csv" not in rebuilt
