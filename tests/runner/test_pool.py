"""The pool with its real workers, on small scripts."""

import subprocess
import sys

import psutil
import pytest

from maples.job import Job
from maples.runner.pool import JobFailedError, Pool

SCRIPT = """
import os
from maples.job import report_progress
from maples.errors import MaplesError

def run(job):
    job.output["file"].write_text(str(os.getpid()))
    exec(job.params["then"])
"""


@pytest.fixture
def run(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    (output := tmp_path / "out" / "file.txt").parent.mkdir()
    pool = Pool(1)

    def run(then="", on_progress=print):
        pool.run(script, Job({}, {"file": output}, {"then": then}, {}), on_progress)
        return output.read_text()

    yield run
    pool.close()


def test_a_worker_stays_warm_and_passes_on_progress(run):
    heard = []
    assert run("print('stray')") == run(
        "import maples.job; maples.job._last = -9; report_progress('half')", heard.append
    )
    assert heard == ["half"]


def test_a_worker_that_keeps_much_memory_is_replaced(run, monkeypatch):
    monkeypatch.setattr("maples.runner.pool._MOST_BYTES_KEPT", 200 * 2**20)
    assert run() == run("os.kept = b'x' * 200 * 2**20") != run()


def test_a_failed_job_leaves_no_file_and_quotes_no_row(run, tmp_path):
    with pytest.raises(JobFailedError, match=r"^Bad input\.$"):
        run("raise MaplesError('Bad input.')")
    with pytest.raises(JobFailedError, match=r"A fault in maples \(KeyError\)") as fault:
        run("raise KeyError('id' + '4711')")
    assert "id4711" not in str(fault.value) + fault.value.details
    assert not list((tmp_path / "out").iterdir())


def test_a_parameter_that_snakemake_would_not_compare_is_refused(tmp_path):
    with pytest.raises(TypeError, match="would rerun nothing"):
        Job({}, {}, {"path": tmp_path}, {})


def test_a_dead_worker_fails_one_job_and_is_replaced(run):
    first = run()
    with pytest.raises(JobFailedError, match=r"died \(status 3\)"):
        run("os._exit(3)")
    assert run() != first


def test_a_jobs_standard_input_is_not_the_pipe_of_its_tasks(run):
    assert run("assert os.path.samestat(os.fstat(0), os.stat(os.devnull))")


MAIN_PROCESS = """
from pathlib import Path
from maples.job import Job
from maples.runner.pool import Pool

Pool(1).run(Path("script.py"), Job({}, {"file": Path("out")}, {}, {}), print)
"""


def test_a_busy_worker_ends_when_the_main_process_is_killed(tmp_path):
    script = "import os, time\ndef run(job):\n    print(os.getpid(), flush=True)\n    time.sleep(100)\n"
    (tmp_path / "script.py").write_text(script)
    with subprocess.Popen([sys.executable, "-c", MAIN_PROCESS], cwd=tmp_path, stderr=subprocess.PIPE) as main:
        assert psutil.Process(int(main.stderr.readline())).is_running()
        main.kill()
        main.communicate(timeout=30)  # the worker holds the same standard error open for as long as it lives
