"""The pool with its real workers, on small scripts."""

import pytest

from maples.job import Job
from maples.runner.pool import JobFailedError, Pool

SCRIPT = """
import os
from maples import progress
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
    assert run("print('stray')") == run("progress._last = -9; progress.report('half')", heard.append)
    assert heard == ["half"]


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
