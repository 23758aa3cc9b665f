"""What a project folder remembers between runs, beside Snakemake's own records."""

import contextlib
import hashlib
import json
import shutil
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from maples.errors import MaplesError

STATE = Path(".snakemake") / "maples"


def take_lock() -> BaseFileLock | None:
    """Claim the working folder for as long as the result is held.

    The system frees this lock when its process ends, however that happens. Whoever gets it therefore knows
    that a lock of Snakemake's is a dead run's, and may clear it.
    """
    STATE.mkdir(parents=True, exist_ok=True)
    lock = FileLock(STATE.resolve() / "lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise MaplesError(
            f"Another run is already working in {Path.cwd()} and holds its lock. "
            "Wait until it has finished, or stop it, and then run again."
        ) from None
    except NotImplementedError:
        return None  # a file system without locks: Snakemake's own lock stays in charge
    shutil.rmtree(STATE.parent / "locks", ignore_errors=True)
    return lock


def records_stamp() -> Path:
    """A file as old as Snakemake's records.

    Without its records Snakemake cannot tell which options made a result, and takes it as up to date. As an
    input of the first steps, this file has all results rebuilt that are older than the records.
    """
    stamp = STATE / "records"
    if not stamp.exists():
        STATE.mkdir(parents=True, exist_ok=True)
        stamp.touch()
    return stamp


@cache
def checksum(path: Path) -> str:
    """A file's SHA-256, or "" if it cannot be read. It is worked out again only when the file was touched.

    Its time alone would not do: a corrected survey out of an archive is often older than the results.
    """
    try:
        status = path.stat()
        identity = [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
        note = STATE / f"checksum-{hashlib.sha256(bytes(path)).hexdigest()[:16]}.json"
        with contextlib.suppress(OSError, ValueError):
            known_identity, digest = json.loads(note.read_text(encoding="utf-8"))
            if known_identity == identity:
                return str(digest)
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
    with contextlib.suppress(OSError):
        STATE.mkdir(parents=True, exist_ok=True)
        note.write_text(json.dumps([identity, digest]), encoding="utf-8")
    return str(digest)
