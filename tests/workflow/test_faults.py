"""Interrupted, starved and ill-fed runs."""

import contextlib
import os
import signal
import subprocess
import time

import pandas as pd
import psutil
import pytest

from tests.projects import Project

pytestmark = pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
TARGET = "results/summary.csv"
QUALITY, TREND, COHORTS = (
    f"results/a/{name}.csv" for name in ("quality/indicators", "fertility/trend", "cohorts/shares")
)


def project_in(folder):
    country = {
        "synthetic": {"rates": "france", "respondents": 1500},
        "wl": 20,
        "only": ["TR1", "TR6", "TR9", "TR11"],
        "sexes": ["women"],
    }
    return Project(folder, {"countries": {"a": country}})


def profile(transition):
    return f"results/a/{transition}/wl20/women/profile.csv"


def heed_ctrl_c():
    """A shell's background job, such as `nohup make test &`, ignores it and hands that down."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextlib.contextmanager
def running(project, awaited, *others):
    """A run for these targets, once it has started a job in the folder of the first; and its workers."""
    folder = (project.folder / awaited).parent
    assert not folder.exists()
    command = project.command(awaited, *others, "--cores", 2)
    with psutil.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, preexec_fn=heed_ctrl_c
    ) as run:
        try:
            while not folder.exists():
                assert run.poll() is None, run.stderr.read()
                time.sleep(0.02)
            yield run, run.children(recursive=True)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def all_end(processes):
    for _ in range(100):
        with contextlib.suppress(psutil.NoSuchProcess):
            if all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in processes):
                return True
        time.sleep(0.1)
    return False


def test_one_fault_after_another_ends_in_the_same_bytes(tmp_path):
    undisturbed, project = project_in(tmp_path / "undisturbed"), project_in(tmp_path)
    targets = (TARGET, QUALITY, TREND, COHORTS)
    undisturbed.run(*targets, "--cores", 1)
    with running(project, QUALITY, profile("TR1")) as (run, workers):
        os.killpg(run.pid, signal.SIGKILL)

    with running(project, TREND, profile("TR6")) as (run, workers):
        run.suspend()
        assert "Another run is already working" in project.run(fails=True)
        assert "results/summary.csv" in project.run(TARGET, "--summary")
        run.kill()  # the main process alone
        assert workers
        assert all_end(workers)

    with running(project, COHORTS, profile("TR9")) as (run, workers):
        os.killpg(run.pid, signal.SIGINT)
        assert "Traceback" not in run.communicate(timeout=60)[1]
        assert run.returncode
        assert all_end(workers)

    with running(project, profile("TR11"), *targets) as (run, workers):
        # A worker that is idle when it dies is replaced without a word, so go on until a job is lost.
        while run.poll() is None and not any(
            "died" in log.read_text() for log in tmp_path.glob("logs/a/*.log")
        ):
            for worker in run.children():
                with contextlib.suppress(psutil.NoSuchProcess):
                    worker.kill()
            time.sleep(0.2)
        said = run.communicate(timeout=120)[1]
        assert run.returncode
        assert "died" in said
        assert "Traceback" not in said

    project.run(*targets, "--cores", 2)
    assert project.tables() == undisturbed.tables()


def test_a_full_disk(tmp_path):
    import resource

    project = project_in(tmp_path)
    said = project.run(
        TARGET, fails=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000,) * 2)
    )
    assert "Free some disk space" in said
    assert not project.files()


def test_a_bad_survey_costs_neither_other_countries_nor_its_earlier_results(built, tmp_path):
    project = built.copy_to(tmp_path)
    earlier = project.tables()
    survey = pd.read_csv(tmp_path / "s.csv")
    survey.loc[0, "ybirth"] = 84
    survey.to_csv(tmp_path / "s.csv", index=False)
    project.config["countries"]["gone"] = {"survey": "x.dat", "only": ["TR1"]}
    lost = [project.results / "tiny" / name for name in ("checks.csv", "report.pdf")]
    for path in lost:
        path.unlink()

    said = project.run(fails=True)
    assert said.count("s.csv, column 'ybirth', row 2: '84' is a two-digit year") == 1
    assert said.count("x.dat does not exist") == 1
    assert "Not rebuilt, and so out of date: results/fertility.csv, results/key_figures.csv" in said
    assert all(path.exists() for path in lost)
    assert project.tables().items() >= earlier.items()


@pytest.mark.parametrize("spoilt", ["survey", "config"])
def test_a_failed_step_is_tried_again_and_its_old_results_never_pass_for_current(built, tmp_path, spoilt):
    project, target = built.copy_to(tmp_path), "results/real/checks.csv"
    if spoilt == "survey":
        pd.read_csv(tmp_path / "s.csv").assign(ybirth=84).to_csv(tmp_path / "s.csv", index=False)
    else:
        project.config["countries"]["real"]["where"] = {"absent": 1}
    project.run(target, fails=True)
    assert "real/checks.csv" in project.planned(target)


def test_a_target_or_a_key_that_the_config_does_not_have(tmp_path):
    project = project_in(tmp_path)
    assert "no country has the key `segmented`" in project.run("segmented", fails=True)
    project.config["countries"]["a"]["nmim"] = 3
    assert "countries.a: unknown key 'nmim'" in project.run(fails=True)
