"""What of Snakemake's log the terminal shows. The whole of it is in `.snakemake/log/`, and `--verbose`."""

import logging
import time
from collections.abc import Callable, Iterable

_SECONDS_APART = 2.0
_FOR_EACH_JOB = ("job_info", "job_started", "job_finished", "group_info", "shellcmd")
_CHATTER = (
    "Select jobs to execute",
    "Exiting because a job execution failed",
    "Job failed, going on with independent jobs",
    "Keeping incomplete output",
    "WorkflowError:\nAt least one job did not complete",
)


class Console(logging.Filter):
    """Progress in place of ten lines for each of hundreds of jobs, and no traceback for bad input."""

    def __init__(self, explains: Callable[[Iterable[str]], bool]) -> None:
        """`explains` tells whether a failed job's logs hold a message, which the run will end with."""
        super().__init__()
        self._explains = explains
        self._shown = time.monotonic()

    def filter(self, record: logging.LogRecord) -> bool:
        facts, text = vars(record), str(record.msg)
        event = str(facts.get("event"))
        if event == "progress":
            due = facts["done"] == facts["total"] or time.monotonic() - self._shown >= _SECONDS_APART
            if due:
                self._shown = time.monotonic()
            return bool(due)
        if event == "job_error":
            return not self._explains(facts["log"])
        if event == "group_error":
            return not self._explains(log for job in facts["job_error_info"] for log in job["log"])
        return not (event in _FOR_EACH_JOB or "JobFailedError" in text or text.startswith(_CHATTER))
