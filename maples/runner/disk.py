"""A full disk or a read-only folder, told in one sentence however the error was wrapped on its way."""

import errno
import os
from collections.abc import Sequence
from pathlib import Path

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_READ_ONLY = (errno.EROFS, errno.EACCES, errno.EPERM)
_REMEDY = "Allow writing there, or run in a copy of the project."


def disk_trouble(error: BaseException | None) -> str:
    """Empty if neither is behind this error."""
    seen = []
    while error is not None and error not in seen:
        if isinstance(error, OSError) and error.errno in _FULL:
            cause = os.strerror(error.errno)
            return f"The results cannot be written: {cause}. Free some disk space and run again."
        if isinstance(error, OSError) and error.errno in _READ_ONLY and error.filename:
            path = Path(os.fsdecode(error.filename)).absolute()
            records = " Snakemake keeps its records there, even with `-n`." * (".snakemake" in path.parts)
            return f"{path} cannot be written: {os.strerror(error.errno)}.{records} {_REMEDY}"
        seen.append(error)
        error = error.__cause__ or error.__context__
    return ""


def read_only_results(files: Sequence[str]) -> str:
    return f"{Path(files[0]).absolute()} has to be rebuilt, but is read-only. Nothing was changed. {_REMEDY}"
