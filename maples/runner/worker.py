"""A warm process that runs one script after another: `python -m maples.runner.worker ID_OF_THE_MAIN_PROCESS`.

Tasks arrive as pickles, and answers leave so, through the pipes that it was started with. It reads them
only between jobs: on Windows, a thread that waits on standard input can hang the first import of numpy
(https://github.com/numpy/numpy/issues/24290).
"""

import contextlib
import gc
import os
import pickle
import runpy
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import psutil

from maples.errors import MaplesError, for_log
from maples.job import Job, send_progress_to
from maples.runner.disk import disk_trouble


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
        return for_log(error), ""
    folder = next(iter(job.output.values())).parent
    if trouble := disk_trouble(error):
        return trouble, ""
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


def _end_with(process_id: int) -> None:
    """No worker outlives the main process, even if that is killed in the middle of a long job."""
    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(process_id)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(0)


def main() -> None:
    # Ctrl-C is for the main process, which then ends its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _collect_garbage_seldom()
    tasks, answers = (os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # a stray print must not end up among the answers
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # nor may a library wait on the tasks
    threading.Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()

    def answer(*message: object) -> None:
        try:
            answers.write(pickle.dumps(message))
            answers.flush()
        except OSError:
            os._exit(0)

    send_progress_to(lambda text: answer("progress", text))
    while True:
        try:
            script, job = pickle.load(tasks)
        except (EOFError, OSError, pickle.UnpicklingError):  # the main process has ended
            os._exit(0)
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
            answer("failed", *describe(error, job), str(error) if isinstance(error, MaplesError) else "")
        else:
            answer("done")


if __name__ == "__main__":
    main()
