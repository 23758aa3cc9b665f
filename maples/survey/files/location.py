"""From a path that a user wrote to the file on disk, and to the bytes that it stands for.

The Snakefile imports this: no numerical library here.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from maples.errors import MaplesError
from maples.survey.files.archive import Archive, is_workbook, is_zip
from maples.survey.files.content import Content, reading


def locate(path: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """The file on disk, and for `FILE.zip/NAME` the name within it. Any other path is returned as it is."""
    path = Path(path).expanduser()
    for parent in path.parents:
        if os.path.isfile(parent):  # noqa: PTH113 (Path.is_file raises in a folder that may not be entered)
            return parent, path.relative_to(parent).as_posix()
    return path, None


def file_on_disk(path: str | os.PathLike[str]) -> Path:
    """The file to look for, to take the checksum of, and to name as a rule's input."""
    return locate(path)[0]


class Located(NamedTuple):
    content: Content
    archive: Archive | None
    """The archive that it lies in."""
    part: str | None
    """The `NAME` of `FILE.RData/NAME` or `FILE.xlsx/NAME`."""


def open_path(
    path: str | os.PathLike[str], role: str, default: Callable[[Archive], str] = Archive.the_data_file
) -> Located:
    """`role` is what a message calls the file. `default` picks from an archive if the path does not."""
    file, inner = locate(path)
    with reading(file):
        if not file.is_file():
            problem = "is a folder" if file.is_dir() else "does not exist"
            raise MaplesError(
                f"The {role} {file} {problem}. Check the path; it was read as {file.resolve()}."
            )
        content = Content.of(file)
        if not is_zip(content) or is_workbook(content):
            return Located(content.decompressed(), None, inner)
        archive = Archive(file)
        name, part = archive.find(inner) if inner else (default(archive), None)
        return Located(archive.content(name), archive, part)
