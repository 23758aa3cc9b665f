"""Which file on disk a survey's path stands for. The Snakefile imports this: no numerical library here."""

import os
from pathlib import Path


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
