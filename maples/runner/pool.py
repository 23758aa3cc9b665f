"""Warm worker processes for the workflow's jobs: starting a Python costs more than most jobs do.

`concurrent.futures` does not serve here: one dead worker fails every job in its pool, its workers outlive
a killed parent, and without `fork` each of them would import Snakemake again.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import psutil

from maples.job import Job
from maples.resources import PACKAGE

# One worker runs on each core, so further threads inside a worker would only compete.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

_MOST_BYTES_KEPT = 480 * 2**20
"""Python does not hand back all the memory of a large job, and the next job's would come on top."""

_Worker = subprocess.Popen[bytes]


class JobFailedError(Exception):
    def __init__(self, message: str, details: str = "", for_terminal: str = "") -> None:
        """Logs get `message`, Snakemake's own too. Only `for_terminal` may quote a survey's cell."""
        super().__init__(message)
        self.details = details
        self.for_terminal = for_terminal or message


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """At most `size` workers, each started when it is first needed. `run` may be called from many threads."""

    def __init__(self, size: int) -> None:
        # Last in, first out: the worker that has done most has the most libraries loaded.
        self._idle: queue.LifoQueue[_Worker | None] = queue.LifoQueue()
        self._vacancies = threading.Semaphore(size)
        self._started: list[_Worker] = []
        self._lock = threading.Lock()
        self.closed = False

    def run(self, script: Path, job: Job, on_progress: Callable[[str], None]) -> None:
        # The job goes to the first that is free: a busy worker may end before a new one has loaded.
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            self.warm_up([script])
            worker = self._idle.get()
        try:
            if worker is None or worker.poll() is not None:
                worker = self._start()
            answer = _ask(worker, script, job, on_progress)
            _end_if_bloated(worker)
        finally:
            self._idle.put(worker)
        if answer[0] == "died":
            raise JobFailedError(
                f"The worker building {next(iter(job.output.values()))} died (status {answer[1]}). "
                "If memory ran out, use fewer `--cores`. Run again to finish the rest."
            )
        if answer[0] == "failed":
            raise JobFailedError(*answer[1:])

    def warm_up(self, scripts: Sequence[Path]) -> None:
        """If there is room, start a worker. It is given jobs once it has loaded these scripts."""
        if self._vacancies.acquire(blocking=False):
            threading.Thread(target=self._add_worker, args=[scripts], daemon=True).start()

    def _add_worker(self, scripts: Sequence[Path]) -> None:
        worker = None
        # Whatever goes wrong here does so again when a job takes this place, and is reported then.
        with contextlib.suppress(JobFailedError, OSError):
            worker = self._start()
            for script in scripts:
                _ask(worker, script, None, print)
        self._idle.put(worker)

    def _start(self) -> _Worker:
        environment = {**os.environ, **_ONE_THREAD}
        if not any(part in ("site-packages", "dist-packages") for part in PACKAGE.parts):
            # A checkout: the workers must run this copy of the package, whatever else is installed.
            paths = [str(PACKAGE.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
            environment["PYTHONPATH"] = os.pathsep.join(paths)
        with self._lock:
            if self.closed:
                raise JobFailedError("The run was interrupted.")
            # -P keeps a user's own `numpy.py` or `maples/` in the working folder from being imported.
            command = [sys.executable, "-P", "-m", "maples.runner.worker", str(os.getpid())]
            worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
            self._started.append(worker)
        return worker

    def close(self) -> None:
        """End every worker, busy or not."""
        with self._lock:
            self.closed = True
        for worker in self._started:
            worker.kill()
        for worker in self._started:
            with contextlib.suppress(subprocess.TimeoutExpired):
                worker.wait(timeout=5)


def _end_if_bloated(worker: _Worker) -> None:
    """The next job then starts a new one."""
    with contextlib.suppress(psutil.Error):
        if worker.poll() is None and psutil.Process(worker.pid).memory_info().rss > _MOST_BYTES_KEPT:
            worker.kill()
            worker.wait()


def _ask(
    worker: _Worker, script: Path, job: Job | None, on_progress: Callable[[str], None]
) -> tuple[Any, ...]:
    """Have a script run, or only loaded if there is no job. The answer is "done", "failed" or "died"."""
    assert worker.stdin and worker.stdout
    try:
        worker.stdin.write(pickle.dumps((script, job)))
        worker.stdin.flush()
        while (answer := pickle.load(worker.stdout))[0] == "progress":
            on_progress(answer[1])
    except (EOFError, OSError, pickle.UnpicklingError):
        worker.kill()
        return "died", worker.wait()
    return tuple(answer)
