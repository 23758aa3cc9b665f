"""The table "What reruns" of docs/reference/running.md, row by row, each in its own copy of one project.

A dry run tells what the default target would rebuild. Where a result is looked at, that alone is built.
"""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pandas as pd
import pytest

from maples import synthetic_survey
from maples.resources import ROOT
from tests.projects import Project
from tests.shared_build import COUNTRIES

OVERALL = {"summary.csv", "profiles.csv", "life_tables.csv", "provenance.json", "report.html"}
FITTED = {
    "profile.csv",
    "effects.csv",
    "combinations.csv",
    "curves.npz",
    "fit.json",
    "profile.png",
    "profile.pdf",
    "view.json",
}


@pytest.fixture
def project(built, tmp_path):
    return built.copy_to(tmp_path / "a project")


def profile_steps(rebuilt):
    """Without the summaries and reports: the transitions' folders, and the names of the files in them."""
    files = [name.split("/") for name in rebuilt if "/wl" in name and "microdata" not in name]
    return {"/".join(parts[:3]) for parts in files}, {parts[-1] for parts in files if len(parts) == 5}


def prepared(rebuilt):
    return {name.split("/")[1] for name in rebuilt if name.startswith("microdata") and "survey" in name}


def countries(rebuilt):
    return {name.removeprefix("microdata/").split("/")[0] for name in rebuilt} & {*COUNTRIES, "new"}


def test_nothing_or_a_comment(project):
    """No rule of any analysis reruns without a cause."""
    project.command()
    with (project.folder / "config.yaml").open("a") as file:
        file.write("# A comment\n")
    (project.folder / "s.csv").touch()
    # As it is run from a checkout.
    command = [sys.executable, "-m", "snakemake", "--cores", "8", "-d", project.folder]
    assert "Nothing to be done" in subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr


def test_options_of_the_fit(project):
    """Each of them is a parameter of the same rule, so one run shows that none splits anything again."""
    changed = {"nmin": 12, "minage": 16, "maxage": 60, "lft": False, "rgt": False}
    project.config["countries"]["italy"]["transitions"] = {"TR11": changed}
    rebuilt = project.planned()
    assert profile_steps(rebuilt) == ({"italy/TR11/wl20"}, FITTED)
    assert not any(name.startswith("microdata") for name in rebuilt)
    assert rebuilt >= {*OVERALL, "italy/report.pdf", "italy/TR11/wl20/TR11.txt"}

    project.run(profile := "results/italy/TR11/wl20/women/profile.csv")
    assert pd.read_csv(project.folder / profile)["age"].agg(["min", "max"]).tolist() == [16, 60]


def test_options_of_the_split(project):
    project.config["countries"]["italy"]["transitions"] = {"TR9": {"cpa": False}}
    project.config["countries"]["tiny"]["transitions"] = {"TR11": {"wl": 15}}
    rebuilt = project.planned()
    assert profile_steps(rebuilt) == ({"italy/TR9/wl20", "tiny/TR11/wl15"}, {*FITTED, "matrix.csv"})
    assert not prepared(rebuilt)


def test_a_style_sheet_and_a_format(project):
    (project.folder / "journal.mplstyle").write_text("font.size: 7")
    project.config["plots"] = {"style": "journal.mplstyle", "formats": ["svg"]}
    rebuilt = project.planned()
    assert rebuilt >= {
        "real/TR11/wl20/men/profile.svg",
        "key_figures_men.svg",
        "real/report.pdf",
        "report.html",
    }
    assert not any(name.endswith((".csv", ".npz", "fit.json")) for name in rebuilt)


def test_labels(project):
    project.config["countries"]["real"]["labels"]["EDU"] = "Years at school"
    rebuilt = project.planned()
    assert rebuilt >= {"real/TR11/wl20/men/profile.png", "real/fertility/schedules.png", "real/report.pdf"}
    assert not any(name.endswith((".csv", ".npz", "fit.json")) for name in rebuilt)


def test_a_definition(tmp_path):
    survey = synthetic_survey("france", 1500)
    survey.assign(region=survey["id"] % 2).to_csv(tmp_path / "a.csv", index=False)
    own = {"episodes": [{"start": "partn", "event": "ch1"}]}
    country = {"survey": "a.csv", "only": ["TR1", "own"], "wl": 20, "sexes": ["women"]}
    project = Project(tmp_path, {"countries": {"a": country}, "define": {"transitions": {"own": own}}})
    project.run("results/profiles.csv")

    project.config["define"]["covariates"] = {"REGION": {"column": "region"}}
    own["covariates"] = ["REGION"]
    assert profile_steps(project.rebuilt("results/profiles.csv"))[0] == {"a/own/wl20"}
    assert "REGION" in set(pd.read_csv(project.results / "profiles.csv")["covariate"])


def test_a_country_added(project):
    synthetic_survey("italy", 300).to_csv(project.folder / "new.csv", index=False)
    project.config["countries"]["new"] = {"survey": "new.csv", "only": ["TR9"]}
    assert countries(project.planned()) == {"new"}


def test_a_survey_changed(project):
    pd.read_csv(survey := project.folder / "s.csv").iloc[1:].to_csv(survey, index=False)
    os.utime(survey, (0, 0))  # as if out of an archive
    rebuilt = project.planned()
    assert countries(rebuilt) == prepared(rebuilt) == {"real"}
    assert project.planned("--rerun-triggers", "mtime") == rebuilt


def test_a_country_removed(project):
    del project.config["countries"]["tiny"]
    rebuilt = project.planned()
    assert rebuilt >= OVERALL
    assert not countries(rebuilt)

    project.run("results/summary.csv")
    assert set(pd.read_csv(project.results / "summary.csv")["country"]) == {"real", "italy"}


def test_an_archive_a_dictionary_or_a_linked_file_changed(tmp_path):
    def write_archive(year):
        with zipfile.ZipFile(tmp_path / "s.zip", "w") as archive:
            archive.writestr("women.csv", f"id,sex,born,asked\n1,2,{year},2000\n2,2,1971,2000\n")

    write_archive(1970)
    (tmp_path / "births.dat").write_text("11990\n21995\n")
    (tmp_path / "births.dct").write_text("infix dictionary {\n id 1\n year 2-5\n}")
    country = {
        "survey": "s.zip/women.csv",
        "linked": {"births": {"survey": "births.dat", "dictionary": "births.dct"}},
        "columns": {
            "birth": {"year": "born"},
            "int": {"year": "asked"},
            "births": {"linked": "births", "key": "id", "year": "year"},
        },
    }
    project = Project(tmp_path, {"countries": {"a": country, "b": country, "c": country}})
    for key, name in (("b", "births.dat"), ("c", "births.dct")):  # so that each can be changed alone
        shutil.copy(tmp_path / name, tmp_path / f"{key}-{name}")
        files = {
            part: file.replace(name, f"{key}-{name}") for part, file in country["linked"]["births"].items()
        }
        project.config["countries"][key] = {**country, "linked": {"births": files}}
    targets = [f"results/{key}/survey.json" for key in "abc"]
    project.run(*targets)

    def outdated():
        planned = project.planned(*targets, "--rerun-triggers", "mtime")
        return {name[0] for name in planned if name.endswith("survey.json")}

    (tmp_path / "b-births.dat").write_text("11991\n21995\n")
    (tmp_path / "c-births.dct").write_text("infix dictionary {\n id 1-1\n year 2-5\n}")
    assert outdated() == {"b", "c"}
    write_archive(1969)
    assert outdated() == {"a", "b", "c"}


def test_the_librarys_code(project, tmp_path):
    build = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]
    for name in ("maples", *build["targets"]["wheel"]["force-include"]):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, tmp_path / name)
    with (tmp_path / "maples/analyses/profiles/report/plots.py").open("a") as file:
        file.write("# An edit\n")
    rebuilt = project.planned(cwd=tmp_path)
    assert profile_steps(rebuilt)[1] == {"profile.png", "profile.pdf", "view.json"}
    assert "summary.csv" not in rebuilt


def test_a_new_version_of_a_library(project, tmp_path):
    (record := tmp_path / "matplotlib-99.dist-info").mkdir()
    (record / "METADATA").write_text("Name: matplotlib\nVersion: 99\n")
    rebuilt = project.planned(env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))})
    assert profile_steps(rebuilt)[1] == {"profile.png", "profile.pdf", "view.json"}
    assert "summary.csv" not in rebuilt


def test_lists_in_another_order(tmp_path):
    """Snakemake compares inputs as a set, so only a parameter can tell it of their order."""
    small = {"synthetic": {"rates": "france", "respondents": 300}, "only": ["TR1"], "sexes": ["women"]}

    def countries_in_order(step):
        scenarios = [("fewer", {"marriage": 0.5}), ("more", {"marriage": 2})]
        life_courses = {"women": 1000, "draws": 0, "scenarios": dict(scenarios[::step])}
        pooled = {**life_courses, "pool_with": ["a", "c"][::step]}
        return {
            "a": {**small, "wl": [5, 10][::step], "life_courses": life_courses},
            "b": {**small, "life_courses": pooled},
            "c": small,
        }

    ordered = {
        "a/profiles.section.json",
        "profiles.section.json",
        "a/life_courses/indicators.csv",
        "b/life_courses/hazards.csv",
    }
    targets = [f"results/{name}" for name in sorted(ordered)]
    project = Project(tmp_path, {"countries": countries_in_order(1)})
    project.run(*targets)
    project.config["countries"] = countries_in_order(-1)
    assert project.planned(*targets) >= ordered
