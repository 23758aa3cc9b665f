"""Names from a config that become paths."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path

from maples.errors import MaplesError

_FOLDER = re.compile(r"\w(?:[\w '-]{0,58}\w)?")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def local_path(written: str, folder: Path) -> Path:
    """A path from a config, which may have been written on Windows. A relative one starts at `folder`."""
    return folder / Path(written.replace("\\", "/")).expanduser()


def check_folder_name(name: str, where: str, taken: Collection[str] = ()) -> None:
    """Refuse a name that would not be one plain folder on every system."""
    if not _FOLDER.fullmatch(name):
        raise MaplesError(
            f"{where}: {name!r} cannot name a folder. Use at most 60 letters, digits, '_' and '-', and put "
            "the name that you want to show in `label`."
        )
    if name.casefold() in taken or _WINDOWS_DEVICE.fullmatch(name):
        raise MaplesError(
            f"{where}: the name '{name}' is reserved. Choose another, and show it with `label`."
        )


def check_distinct(names: Iterable[str], where: str) -> None:
    """Refuse names that differ in letter case alone: on macOS and Windows they would share a folder."""
    seen: dict[str, str] = {}
    for name in names:
        if name.casefold() in seen:
            raise MaplesError(f"{where}: '{seen[name.casefold()]}' and '{name}' are the same name. Keep one.")
        seen[name.casefold()] = name
