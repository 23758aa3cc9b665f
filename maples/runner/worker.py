"""A warm process that runs one script after another: `python -m maples.runner.worker`.

Tasks arrive as pickles on standard input, and answers leave on standard output.
"""

import contextlib
import errno
import gc
import os
import pickle
import queue
import runpy
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from maples import progress
from maples.errors import MaplesError
from maples.job import Job


def _collect_garbage_seldom() -> None:
    """By default Python searches all the imported libraries for cycles, again and again."""
    gc.freeze()
    gc.set_threshold(20_000, 5, 5)


@cache
def _script(path: Path) -> Callable[[Job], None]:
    run: Callable[[Job], None] = runpy.run_path(str(path))["run"]
    _collect_garbage_seldom()
    return run


def run_script(script: Path, job: Job) -> None:
    """Run a script. Its outputs get their names only when all of them are whole."""
    drafts = {name: path.with_name(f".part-{path.name}") for name, path in job.output.items()}
    try:
        _script(script)(replace(job, output=drafts))
        for name, draft in drafts.items():
            draft.replace(job.output[name])
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def describe(error: BaseException, job: Job) -> tuple[str, str]:
    """A message for the user, and details for the log."""
    if isinstance(error, MaplesError):
        return str(error), ""
    folder = next(iter(job.output.values())).parent
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"The results cannot be written: {os.strerror(error.errno)}. Free some disk space and run again.",
            "",
        )
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or folder}: {error.strerror}. Put that right and run again.", ""
    if isinstance(error, MemoryError):
        return f"There was not enough memory to build {folder}. Run again with fewer `--cores`.", ""
    # An exception's own text may quote a survey's rows, so the log gets only where it was raised.
    return (
        f"A fault in maples ({type(error).__name__}) stopped the work on {folder}. "
        "Please report it, with the log.",
        "".join(traceback.format_tb(error.__traceback__)),
    )


def main() -> None:
    # Ctrl-C is for the main process, which then ends its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _collect_garbage_seldom()
    tasks_in, answers = (os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # a stray print must not end up among the answers
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        # The pipe closes however the main process ends, kill -9 included; no worker outlives it.
        with contextlib.suppress(Exception):
            while True:
                tasks.put(pickle.load(tasks_in))
        os._exit(0)

    def answer(*message: object) -> None:
        try:
            answers.write(pickle.dumps(message))
            answers.flush()
        except OSError:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    progress.send_to(lambda text: answer("progress", text))
    while True:
        script, job = tasks.get()
        if job is None:  # only load it; a fault will show when it is run
            with contextlib.suppress(Exception):
                _script(script)
            answer("done")
            continue
        try:
            run_script(script, job)
        except Exception as error:
            if os.environ.get("MAPLES_DEBUG"):
                traceback.print_exc(file=sys.stderr)
            answer("failed", *describe(error, job))
        else:
            answer("done")


if __name__ == "__main__":
    main()
