"""A zip as downloaded. Its files are read from within it: no name in it is ever used as a path."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.content import Content

_PACKED = r"(\.(gz|bz2|xz|zst))?$"
_DATA = re.compile(
    rf"(?i)\.(dta|z?sav|por|sas7bdat|rds|rda|rdata|parquet|xlsx|csv|tsv|tab|dat|raw|asc){_PACKED}"
)
_PERHAPS_DATA = re.compile(rf"(?i)(\.txt|^[^.]+){_PACKED}")
_DOCUMENT = re.compile(
    r"(?i)(read.?me|lisez|leggimi|code.?book|dictionar|labels|licen[cs]e|citation|manifest|questionnaire"
    r"|variables|var.?list|metadata|documentation|changelog|terms|notes)[^.]*(\.(txt|csv|tsv|xlsx))?$"
)
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^./]|~\$)|/$")
"""What a Mac or an open workbook leaves behind, and folders."""
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_ENCRYPTED = 0x1


def is_zip(content: Content) -> bool:
    return content.start.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(content: Content) -> bool:
    """A workbook is a zip too."""
    if not is_zip(content):
        return False
    with zipfile.ZipFile(content.seekable()) as archive:
        return any(name.startswith("xl/workbook.") for name in archive.namelist())


def listed(names: Iterable[str]) -> str:
    """Names from within a file, for a message."""
    shown = ["".join(filter(str.isprintable, name))[-100:] for name in names]
    return ", ".join(shown[:20]) + (", …" if len(shown) > 20 else "") or "nothing"


def _base(name: str) -> str:
    return name.rpartition("/")[2]


class Archive:
    def __init__(self, path: Path) -> None:
        self.path = path
        with zipfile.ZipFile(path) as archive:
            entries = [(entry.filename.replace("\\", "/"), entry) for entry in archive.infolist()]
        self._entries = {name: entry for name, entry in entries if not _LITTER.search(name)}

    @property
    def names(self) -> list[str]:
        return list(self._entries)

    def data_files(self) -> list[str]:
        """The files that are no documentation, by their names. Any `.txt` comes last."""
        names = [name for name in self.names if not _DOCUMENT.search(_base(name))]
        data = [name for name in names if _DATA.search(name)]
        return data or [name for name in names if _PERHAPS_DATA.search(_base(name))]

    def the_data_file(self) -> str:
        found = self.data_files() or [name for name in self.names if _DATA.search(name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise MaplesError(
                f"{self.path} holds several data files: {listed(found)}. Choose one, as in "
                f"{self.path}/{listed(found[:1])}"
            )
        if not self.names:
            raise MaplesError(f"{self.path} is an empty archive. Download or save it again.")
        raise MaplesError(
            f"{self.path} holds no data file that maples reads, but {listed(self.names)}. If the survey is "
            f"one of these, name it as {self.path}/NAME; if it is in a further archive, unpack this one."
        )

    def find(self, wanted: str) -> tuple[str, str | None]:
        """The file that a user means, who may leave out its folders and write it in any case.

        Also what follows its name, which chooses a table in an R file.
        """
        for name, rest in ((wanted, None), wanted.rpartition("/")[::2]):
            exact = [known for known in self.names if known == name]
            found = exact or [k for k in self.names if f"/{k}".lower().endswith(f"/{name}".lower())]
            if len(found) == 1:
                return found[0], rest
            if found:
                raise MaplesError(f"{self.path} holds several files '{name}'. Choose from: {listed(found)}.")
        raise MaplesError(
            f"{self.path} holds no file '{wanted}'. Choose from: {listed(self.data_files() or self.names)}."
        )

    def content(self, name: str) -> Content:
        entry, shown = self._entries[name], f"{self.path}/{listed([name])}"
        if entry.flag_bits & _ENCRYPTED:
            raise MaplesError(
                f"{self.path} is password-protected. Unpack it with its password, and name the unpacked file."
            )
        if entry.compress_type not in _METHODS:
            raise MaplesError(f"{self.path} is compressed in a way that maples cannot read. Unpack it first.")
        limits.check_unpacked(entry.file_size, shown)

        @contextmanager
        def stream() -> Iterator[IO[bytes]]:
            with zipfile.ZipFile(self.path) as archive, archive.open(entry) as file:
                yield file

        return Content(shown, stream).decompressed()
