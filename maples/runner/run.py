"""One run of the workflow: it hands jobs to the workers, and tells the user how they went."""

import atexit
import contextlib
import logging
import signal
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

from maples.errors import MaplesError
from maples.job import Job
from maples.resources import ROOT
from maples.runner.closing import RunPlan, failure_text, interruption_text, success_text
from maples.runner.code import code_hash
from maples.runner.console import Console, allow_any_encoding, tell_disk_trouble_plainly
from maples.runner.internals import Invocation, clear_snakemakes_lock
from maples.runner.lock import take_lock
from maples.runner.pool import JobFailedError, Pool, available_cores
from maples.runner.state import STATE, unchanged_sources

_DETAILS = "\n\nRaised at:\n"


@cache
def _pool(size: int) -> Pool:
    """One for the process: Snakemake reads a module's rules anew for each `use rule`."""
    pool = Pool(size)
    atexit.register(pool.close)
    return pool


class Run:
    def __init__(self, invocation: Invocation, first_scripts: Sequence[str] = ()) -> None:
        """A worker loads `first_scripts`, and so their libraries, while Snakemake works out what to do."""
        self._invocation = invocation
        self._pool = _pool(min(invocation.cores, available_cores()))
        self._plan = RunPlan([], Path())
        self._failures: dict[Path, str] = {}
        self._console = Console(self._explains)
        self._lock: BinaryIO | None = None
        if not invocation.is_module:  # there, the process, the folder and its lock are the other workflow's
            allow_any_encoding()
            tell_disk_trouble_plainly()
            invocation.before_planning(self._claim_folder)
            if invocation.may_build and available_cores() > 1:
                self._pool.warm_up([ROOT / path for path in first_scripts])

    def _claim_folder(self) -> None:
        try:
            self._lock = take_lock(STATE / "lock") if self._invocation.wants_lock else None
        except MaplesError as error:
            sys.exit(f"Error: {error}")
        if self._lock:  # so no run is alive here, and a lock of Snakemake's is a dead one's
            clear_snakemakes_lock()

    def script(self, path: str) -> dict[str, str]:
        """A rule's parameter `script`, for a path from the top of the repository.

        It holds a fingerprint, so that the rule reruns when the script, a module that it imports, or a
        library changes.
        """
        return {"path": path, "code": code_hash(ROOT / path)}

    def job(self, inputs: Any, outputs: Any, params: Any, wildcards: Any, log: Any) -> None:
        """Run the script that the parameter `script` names, with what Snakemake gives a rule's `run:`."""
        settings = dict(params.items())
        script = ROOT / settings.pop("script")["path"]
        job = Job(_paths(inputs), _paths(outputs), settings, dict(wildcards.items()))
        try:
            self._run_on_planned_files(script, job, [Path(file) for file in inputs])
        except JobFailedError as error:
            self._invocation.keep_records_of_failed_jobs()  # as a module, `start` may not have been called
            self._failures[Path(log[0])] = error.for_terminal
            with contextlib.suppress(OSError):  # the disk may be full
                details = _DETAILS + error.details if error.details else "\n"
                Path(log[0]).write_text(f"{error}{details}", encoding="utf-8")
            raise

    def _run_on_planned_files(self, script: Path, job: Job, inputs: Sequence[Path]) -> None:
        if self._console.trouble:  # without its record, a result would never be rebuilt for new settings
            raise JobFailedError(self._console.trouble)
        try:
            with unchanged_sources(inputs):
                self._pool.run(script, job, self._say)
        except MaplesError as error:
            for path in job.output.values():  # Snakemake keeps a failed job's outputs in our profiles
                path.unlink(missing_ok=True)
            raise JobFailedError(str(error)) from None

    def start(self, logger: logging.Logger) -> None:
        self._plan = RunPlan(self._invocation.planned_jobs(), self._invocation.placed("results/"))
        for log in self._plan.logs:
            log.unlink(missing_ok=True)
        if not self._invocation.verbose:
            for handler in logger.handlers:
                if not isinstance(handler, logging.FileHandler):
                    handler.addFilter(self._console)
        self._invocation.lift_submission_limit()
        self._invocation.keep_records_of_failed_jobs()
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._interrupt)

    def finish(self, succeeded: bool) -> None:
        interrupted = self._pool.closed
        self._pool.close()
        if succeeded:
            self._say(success_text(self._plan))
        elif interrupted:
            print(interruption_text(self._plan), file=sys.stderr)
        else:
            messages = {log: message for log in self._plan.logs if (message := self._message(log))}
            print(failure_text(self._plan, messages), file=sys.stderr)

    def _interrupt(self, *_: object) -> None:
        # Snakemake waits for its running jobs, which may take minutes.
        self._pool.close()
        raise KeyboardInterrupt

    def _message(self, log: Path) -> str:
        """Why the job with this log failed. Of a job on a cluster, only the log can tell."""
        if log in self._failures:
            return self._failures[log]
        return log.read_text(encoding="utf-8").split(_DETAILS)[0].strip() if log.exists() else ""

    def _explains(self, logs: Iterable[str]) -> bool:
        return any(self._message(Path(log)) for log in logs)

    def _say(self, text: str) -> None:
        if not self._invocation.quiet:
            print(text, file=sys.stderr, flush=True)


def _paths(files: Any) -> dict[str, Any]:
    return {name: Path(f) if isinstance(f, str) else [Path(each) for each in f] for name, f in files.items()}
