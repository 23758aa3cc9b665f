"""One run of the workflow: it hands jobs to the workers, and tells the user how they went."""

import atexit
import contextlib
import logging
import signal
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from maples.job import Job
from maples.resources import script_path
from maples.runner.closing import failure_text, success_text
from maples.runner.console import Console
from maples.runner.pool import JobFailedError, Pool, available_cores

_DETAILS = "\n\nRaised at:\n"


class Run:
    def __init__(self, cores: int | None) -> None:
        self._pool = Pool(min(cores or 1, available_cores()))
        self._failures: dict[Path, str] = {}
        self._planned: Counter[str] = Counter()
        self._outputs: set[str] = set()
        self._logs: list[Path] = []
        self._quiet = False
        atexit.register(self._pool.close)

    def warm_up(self, scripts: Iterable[str]) -> None:
        """Let a spare core import the libraries while Snakemake works out what to do."""
        if available_cores() > 1:
            self._pool.warm_up(map(script_path, scripts))

    def script(self, name: str, inputs: Any, outputs: Any, params: Any, wildcards: Any, log: Any) -> None:
        """Run a script (see `script_path`) with what Snakemake gives a rule's `run:`."""
        job = Job(_paths(inputs), _paths(outputs), dict(params.items()), dict(wildcards.items()))
        try:
            self._pool.run(script_path(name), job, self._say)
        except JobFailedError as error:
            self._failures[Path(log[0])] = str(error)
            with contextlib.suppress(OSError):  # the disk may be full
                details = _DETAILS + error.details if error.details else "\n"
                Path(log[0]).write_text(f"{error}{details}", encoding="utf-8")
            raise

    def start(self, workflow: Any, logger: logging.Logger) -> None:
        for job in workflow.dag.needrun_jobs():
            self._planned[job.rule.name] += 1
            self._outputs.update(map(str, job.output))
            self._logs += map(Path, job.log)
        for log in self._logs:
            log.unlink(missing_ok=True)

        self._quiet = any(str(topic) == "all" for topic in workflow.output_settings.quiet or ())
        if not workflow.output_settings.verbose:
            for handler in logger.handlers:
                if not isinstance(handler, logging.FileHandler):
                    handler.addFilter(Console(self._explains))
        if workflow.local_exec:
            # Snakemake's limit on submissions is meant for clusters. Each of its rounds sets a timer for
            # another, so that on a long run the scheduler would come to take a core for itself.
            workflow.scheduler.job_rate_limiter = None
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._interrupt)

    def finish(self, succeeded: bool) -> None:
        interrupted = self._pool.closed
        self._pool.close()
        if succeeded:
            self._say(success_text(self._planned, self._outputs))
        elif interrupted:
            print("\nInterrupted. Run the same command again to finish.", file=sys.stderr)
        else:
            messages = {log: message for log in self._logs if (message := self._message(log))}
            print(failure_text(messages, self._outputs), file=sys.stderr)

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
        if not self._quiet:
            print(text, file=sys.stderr, flush=True)


def _paths(files: Any) -> dict[str, Any]:
    return {name: Path(f) if isinstance(f, str) else [Path(each) for each in f] for name, f in files.items()}
