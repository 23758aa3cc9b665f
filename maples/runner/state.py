"""What a project folder remembers between runs, beside Snakemake's own records."""

import contextlib
import json
import os
from collections.abc import Iterable, Iterator
from hashlib import sha256
from pathlib import Path

from maples.errors import MaplesError
from maples.versions import file_sha256

STATE = Path(".snakemake") / "maples"
_SOURCES = STATE / "sources"
_FORM_OF_STEPS = "3\n"
"""Raise it with a release that cannot read the files that the last one passed from step to step."""


def records_stamp() -> Path:
    """A file as old as Snakemake's records, and as this form of the steps' files.

    Without its records Snakemake cannot tell which options made a result, and takes it as up to date. As an
    input of the first steps, this file has all results rebuilt that are older than the records. It does the
    same for those of an earlier release, which `--rerun-triggers mtime` would take as current.
    """
    return _stamp(STATE / "records", _FORM_OF_STEPS)


def contents_stamp(name: str, files: Iterable[Path]) -> Path:
    """A file that lists the checksums of `files`, and is written anew only when one of them changes.

    It stands for a user's files among a rule's inputs. They would not do themselves: a corrected survey out
    of an archive is often older than the results, and one missing survey would stop every country.
    """
    # Each has its own folder: Snakemake lists a folder once, and would miss a stamp that is made later.
    listing = "".join(f"{checksum(file)}  {file}\n" for file in files)
    return _stamp(_SOURCES / _short(name) / "checksums", listing)


def _stamp(path: Path, text: str) -> Path:
    """A file that holds `text`, and is as old as that text."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        _write(path, text)
    return path


@contextlib.contextmanager
def unchanged_sources(inputs: Iterable[Path]) -> Iterator[None]:
    """Around a job: raise a MaplesError unless the files of the stamps among its inputs are as planned.

    Snakemake will record the job's results as those of the stamp. Made from another file, they would pass
    for current as soon as the planned one is put back.
    """
    stamps = [path for path in inputs if path.parent.parent == _SOURCES]
    lines = [line for stamp in stamps for line in stamp.read_text(encoding="utf-8").split("\n") if line]
    planned = {Path(file): digest for digest, file in (line.split("  ", 1) for line in lines)}
    before = {file: _identity(file) for file in planned}
    _refuse([file for file in planned if checksum(file) != planned[file]])
    try:
        yield
    finally:
        # Not by checksum, since it may have been replaced and put back meanwhile. This also explains a job
        # that failed on a file that was half copied.
        _refuse([file for file in planned if _identity(file) != before[file]])


def _refuse(changed: list[Path]) -> None:
    if changed:
        raise MaplesError(
            f"{changed[0]} was changed while the run was under way, so nothing that was read from it is "
            "kept. Run again once it is as you want it."
        ) from None


def _identity(path: Path) -> list[int] | None:
    """What changes whenever a file is written or replaced. None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]


def checksum(path: Path) -> str:
    """A file's SHA-256, or "" if it cannot be read. It is worked out again only when the file was touched."""
    note = STATE / f"checksum-{_short(str(path))}.json"
    if (identity := _identity(path)) is None:
        return ""
    try:
        with contextlib.suppress(OSError, ValueError):
            known_identity, digest = json.loads(note.read_text(encoding="utf-8"))
            if known_identity == identity:
                return str(digest)
        digest = file_sha256(path)
    except OSError:
        return ""
    with contextlib.suppress(OSError):
        _write(note, json.dumps([identity, digest]))
    return str(digest)


def _short(text: str) -> str:
    return sha256(os.fsencode(text)).hexdigest()[:16]


def _write(path: Path, text: str) -> None:
    """In one step, since a cluster's jobs read these files at the same time."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
