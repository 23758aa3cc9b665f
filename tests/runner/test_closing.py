import os
from pathlib import Path

import pytest

from maples.runner.closing import RunPlan, failure_text, interruption_text, success_text
from maples.runner.internals import PlannedJob

TABLE, PAGE = Path("results/a/TR1/table.csv"), Path("results/report.html")
JOBS = [
    PlannedJob("prepare", [Path("results/microdata/a/survey.npz")], []),
    PlannedJob("fit", [TABLE], []),
    PlannedJob("page", [PAGE], []),
    PlannedJob("all", [], []),
]


@pytest.fixture(autouse=True)
def in_a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.parent.mkdir(parents=True)


def plan_over_earlier_results():
    for path in (TABLE, PAGE):
        path.touch()
        os.utime(path, (1, 1))
    return RunPlan(JOBS, Path("results"))


def test_success_names_the_steps_and_what_to_open():
    said = success_text(RunPlan(JOBS, Path("results")))
    assert said == f"\nBuilt: fit × 1, page × 1, prepare × 1.\nOpen {PAGE.resolve()}"
    assert success_text(RunPlan(JOBS[:2], Path("results"))).endswith(f".\nSee {TABLE.parent.resolve()}")


def test_a_first_run_has_no_earlier_results_and_says_each_error_once():
    said = failure_text(RunPlan(JOBS, Path("results")), {Path("1.log"): "Bad.", Path("2.log"): "Bad."})
    assert said.count("Error: Bad.") == 1
    assert "Earlier" not in said


def test_results_that_stayed_are_called_out_of_date():
    plan = plan_over_earlier_results()
    TABLE.touch()
    assert f"Earlier results are in place.\nNot rebuilt, and so out of date: {PAGE}." in failure_text(
        plan, {}
    )


def test_results_that_are_gone_are_not_said_to_be_in_place():
    plan = plan_over_earlier_results()
    TABLE.unlink()
    for said in (failure_text(plan, {}), interruption_text(plan)):
        assert f"Gone until their step succeeds: {TABLE}." in said
        assert "in place" not in said
