"""Snakemake's own ways to configure and to reuse a workflow."""

import re
import shutil
import subprocess
import sys

import pytest
import yaml

from maples import SNAKEFILE
from maples.commands.project import with_shipped_profiles
from maples.resources import ROOT
from maples.survey.store import load_survey
from tests.projects import Project

SMALL = {"synthetic": {"rates": "france", "respondents": 300}, "only": ["TR1"]}


def snakemake(folder, *arguments, fails=False):
    command = [sys.executable, "-m", "snakemake", *map(str, arguments), "--cores", "1"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert bool(done.returncode) == fails, done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout + done.stderr


def test_nested_values_on_the_command_line(tmp_path):
    project = Project(tmp_path, {"countries": {"a": SMALL}})
    assert "a/TR1/wl7/men/fit.json" in project.planned("--config", "defaults={wl: 7, cpa: false}")


def test_the_shipped_profile_is_found_in_both_spellings_unless_the_user_has_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given, shipped = ["slurm", "--profile", "slurm", "--profile=slurm"], ROOT / "profiles" / "slurm"
    assert with_shipped_profiles(given) == ["slurm", "--profile", str(shipped), f"--profile={shipped}"]
    (tmp_path / "slurm").mkdir()
    (tmp_path / "slurm" / "config.yaml").touch()
    assert with_shipped_profiles(given) == given


def test_a_config_from_elsewhere_replaces_the_projects_even_in_a_job_of_its_own(tmp_path):
    """Without the profile each job is a Snakemake of its own, as on a cluster, and reads the config anew."""
    (other := tmp_path / "other").mkdir()
    shutil.copy(ROOT / "tests/data/edge_cases.dat", other / "s.dat")
    (other / "b.yaml").write_text("countries: {b: {survey: s.dat, unknown: [9999]}}")
    project = Project(tmp_path / "project", {"countries": {"b": {"where": {"sex": 1}}, "a": {}}})
    options = ("--configfile", other / "b.yaml", "--replace-workflow-config", "--workflow-profile", "none")
    project.run(prepared := "results/microdata/b/survey.npz", *options)
    assert load_survey(project.folder / prepared).about["rows"] == 400


PARENT = f"""
configfile: "settings.yaml"

rule mine:
    input: "counted.txt"

module maples:
    snakefile: {SNAKEFILE!r}
    config: config["maples"]
    prefix: "demography"

use rule * from maples as maples_*

rule count:
    input: rules.maples_all.input, table=rules.maples_summary.output.summary
    output: "counted.txt"
    run: print(len(open(input.table).readlines()), file=open(output[0], "w"))
"""


def test_as_a_module_with_its_config_a_prefix_and_renamed_rules(tmp_path):
    shutil.copy(ROOT / "tests/data/edge_cases.dat", tmp_path / "s.dat")
    country = {"survey": "s.dat", "unknown": [9999], "only": ["TR1"], "life_courses": {"women": 10}}
    country["sexes"] = ["women"]
    (tmp_path / "settings.yaml").write_text(yaml.safe_dump({"maples": {"countries": {2002: country}}}))
    (tmp_path / "Snakefile").write_text(PARENT)
    snakemake(tmp_path, "--force-use-threads", "--config", "maples={defaults: {wl: 7}}")
    assert (tmp_path / "counted.txt").read_text() == "2\n"
    assert (tmp_path / "demography/results/2002/TR1/wl7/women/profile.png").exists()
    assert (tmp_path / "demography/results/report.html").exists()
    assert not (tmp_path / "results").exists()

    said = snakemake(tmp_path, "maples_life_courses", "-n", "--config", "maples={defaults: {wl: 7}}")
    assert "rule maples_family_fit" in said
    assert "rule maples_report_pdf" in said
    assert "rule maples_prepare" not in said


@pytest.mark.parametrize("config", ["", f"config: {{'countries': {{'a': {SMALL}}}}}"], ids=["file", "given"])
def test_as_a_plain_module(tmp_path, config):
    if not config:
        (tmp_path / "config.yaml").write_text(yaml.safe_dump({"countries": {"a": SMALL}}))
    text = f"module maples:\n    snakefile: {SNAKEFILE!r}\n    {config}\n\nuse rule * from maples\n"
    (tmp_path / "Snakefile").write_text(text)
    said = snakemake(tmp_path, "-n", "--config", "defaults={wl: 7}", "pattern=*.csv", "colour=red")
    assert "output: results/a/report.pdf" in said
    # As in any module, `config:` takes the place of the command's.
    assert f"results/a/TR1/wl{5 if config else 7}/men/fit.json" in said


def test_no_rule_expands_another_rules_output():
    """Under `--default-storage-provider` an output carries a flag, which `expand` refuses."""
    rules = (ROOT / "workflow").rglob("*.smk")
    assert [path.name for path in rules if re.search(r"expand\(\s*\[?rules\.", path.read_text("utf-8"))] == []
