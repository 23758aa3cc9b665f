"""The files that are read beside a survey's own. The Snakefile imports this: no numerical library here."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from maples.names import local_path
from maples.survey.files.location import file_on_disk


def with_paths(reading: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Checked settings, with the relative paths under `dictionary` and `linked` starting at `folder`."""
    located = dict(reading)
    if reading.get("dictionary"):
        located["dictionary"] = str(local_path(reading["dictionary"], folder))
    if reading.get("linked"):
        located["linked"] = {
            name: {part: str(local_path(path, folder)) for part, path in files.items()}
            for name, files in reading["linked"].items()
        }
    return located


def companion_files(reading: Mapping[str, Any]) -> list[Path]:
    """The dictionaries and linked files that checked settings name, as they lie on disk."""
    paths = [reading.get("dictionary")]
    for files in (reading.get("linked") or {}).values():
        paths += files.values()
    return list(dict.fromkeys(file_on_disk(path) for path in paths if path))
