"""What the terminal shows. The whole of Snakemake's log is in `.snakemake/log/`, and with `--verbose`."""

import codecs
import io
import logging
import sys
import time
from collections.abc import Callable, Iterable

from maples.runner.disk import disk_trouble, read_only_results
from maples.runner.internals import protected_files, snakemakes_logger

_SECONDS_APART = 2.0
_FOR_EACH_JOB = ("job_info", "job_started", "job_finished", "group_info", "shellcmd")
_CHATTER = (
    "Select jobs to execute",
    "Exiting because a job execution failed",
    "Job failed, going on with independent jobs",
    "Keeping incomplete output",
    "WorkflowError:\nAt least one job did not complete",
)
_NO_RECORD = "Failed to set marker file"
_PLAIN_SIGNS = {"→": "->", "×": "x", "÷": "/", "–": "-", "—": "-", "−": "-", "…": "...", "≤": "<=", "≥": ">="}


def allow_any_encoding() -> None:
    """Let messages through a console that is not UTF-8, such as a redirected one on Windows."""
    codecs.register_error("maples", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="maples")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Letters are escaped: a look-alike would name another file, or another of a survey's values."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(str.maketrans(_PLAIN_SIGNS))
    return text.encode("ascii", "backslashreplace").decode(), error.end


def tell_disk_trouble_plainly() -> None:
    """One sentence in place of Snakemake's traceback, where the disk is full or read-only."""
    logging.raiseExceptions = False  # on a full disk, each line of the log would get a traceback too
    snakemakes_logger().addFilter(_reword_disk_trouble)


def _reword_disk_trouble(record: logging.LogRecord) -> bool:
    if record.levelno >= logging.ERROR and str(vars(record).get("event")) == "error":
        files = protected_files(sys.exception())
        if trouble := read_only_results(files) if files else disk_trouble(sys.exception()):
            record.msg, record.args = f"Error: {trouble}", ()
    return True


class Console(logging.Filter):
    """Progress in place of ten lines for each of hundreds of jobs, and no traceback for bad input."""

    def __init__(self, explains: Callable[[Iterable[str]], bool]) -> None:
        """`explains` tells whether a failed job's logs hold a message, which the run will end with."""
        super().__init__()
        self._explains = explains
        self._shown = time.monotonic()
        self._told_of_disk = False
        self.trouble = ""
        """Why Snakemake could not record that a job has started, if that has happened. It would go on."""

    def filter(self, record: logging.LogRecord) -> bool:
        facts, text = vars(record), str(record.msg)
        event = str(facts.get("event"))
        if event == "progress":
            due = facts["done"] == facts["total"] or time.monotonic() - self._shown >= _SECONDS_APART
            if due:
                self._shown = time.monotonic()
            return bool(due)
        if trouble := disk_trouble(sys.exception()):
            if text.startswith(_NO_RECORD):
                self.trouble = trouble
            # Once, and at once: Snakemake may end without the closing words.
            show = event == "error" and not self._told_of_disk
            self._told_of_disk |= show
            return show
        if event == "job_error":
            return not (self._told_of_disk or self._explains(facts["log"]))
        if event == "group_error":
            return not self._explains(log for job in facts["job_error_info"] for log in job["log"])
        return not (event in _FOR_EACH_JOB or "JobFailedError" in text or text.startswith(_CHATTER))
