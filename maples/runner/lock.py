"""One run at a time in a project folder, and no lock left over from a killed one."""

import errno
import sys
from pathlib import Path
from typing import BinaryIO

from maples.errors import MaplesError
from maples.runner.disk import disk_trouble

_HELD_BY_ANOTHER = (errno.EAGAIN, errno.EWOULDBLOCK, errno.EACCES)

if sys.platform == "win32":
    import msvcrt

    def _lock(file: BinaryIO) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _lock(file: BinaryIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def take_lock(path: Path) -> BinaryIO | None:
    """Hold `path` for as long as the result stays open. None if its file system has no locks.

    The system frees this lock when its process ends, however that happens. (`filelock` would fall back on
    a marker file, which outlives a killed run.)
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("ab")
    except OSError as error:
        other = f"{path.absolute()} cannot be written: {error.strerror}. Put that right and run again."
        raise MaplesError(disk_trouble(error) or other) from None
    try:
        _lock(file)
    except OSError as error:
        file.close()
        if error.errno not in _HELD_BY_ANOTHER:
            return None
        raise MaplesError(
            f"Another run is already working in {Path.cwd()} and holds its lock. "
            "Wait until it has finished, or stop it, and then run again."
        ) from None
    return file
