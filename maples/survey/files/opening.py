"""From a path that a user wrote to the bytes that it stands for. No numerical library here."""

import os
from collections.abc import Callable
from typing import NamedTuple

from maples.errors import MaplesError
from maples.survey.files.archive import Archive, is_workbook, is_zip
from maples.survey.files.content import Content, reading
from maples.survey.files.location import locate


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
