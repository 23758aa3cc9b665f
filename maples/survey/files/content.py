"""The bytes of a file, plain, compressed or in an archive, and their format. No numerical library here."""

import bz2
import gzip
import io
import lzma
import re
import tempfile
import warnings
import weakref
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from maples.errors import MaplesError
from maples.survey.files import limits

_HELD_BYTES = 128 * 2**20
"""A packed file up to this size is unpacked once, into memory. A larger one is unpacked as it is read."""
_SIGNATURES = {
    "parquet": rb"PAR1",
    "zip": rb"PK\x03\x04|PK\x05\x06",
    "sav": rb"\$FL[23]",
    # After 200 bytes of greeting and a table of 256 characters, in lines of 80.
    "por": rb"(?s:.{300,480})SPSSPORT",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "r": rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00|A\r?\n[23]\r?\n[0-9]{6}\r?\n",
    "xls": rb"\xd0\xcf\x11\xe0",
    "other archive": rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[ \x00]",
    "page": rb"(?i:\s*<(!doctype html|html))",
    "dictionary": rb"(?i:\s*(infile |infix )?dictionary\b[^{\n]*\{)",
}


def _open_zstd(file: IO[bytes]) -> Any:
    import pyarrow

    return io.BufferedReader(pyarrow.CompressedInputStream(file, "zstd"))


_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd": _open_zstd,
}


@dataclass(frozen=True, eq=False)
class Content:
    name: str
    """For messages."""
    stream: Callable[[], AbstractContextManager[IO[bytes]]]
    path: Path | None = None
    """Where exactly these bytes lie on disk. None if they are packed."""

    @classmethod
    def of(cls, path: Path) -> "Content":
        limits.check(path.stat().st_size, limits.FILE_BYTES, "bytes", str(path))
        return cls(str(path), lambda: path.open("rb"), path)

    @cached_property
    def start(self) -> bytes:
        """The first bytes, which tell the format."""
        with self.stream() as file:
            return file.read(4096)

    def decompressed(self) -> "Content":
        opener = next((opener for mark, opener in _COMPRESSIONS.items() if re.match(mark, self.start)), None)
        if opener is None:
            return self

        @contextmanager
        def stream() -> Iterator[IO[bytes]]:
            with self.stream() as packed, opener(packed) as file:
                yield file

        return Content(self.name, stream)

    @cached_property
    def held(self) -> bytes | None:
        """All the bytes, if they are packed and few enough to keep in memory."""
        if self.path:
            return None
        with self.stream() as file:
            everything = file.read(_HELD_BYTES + 1)
        return everything if len(everything) <= _HELD_BYTES else None

    def open(self) -> AbstractContextManager[IO[bytes]]:
        return self.stream() if self.held is None else io.BytesIO(self.held)

    def blocks(self) -> Iterator[bytes]:
        """The bytes in turn, up to the limit for a packed file."""
        size = 0
        with self.open() as file:
            while block := file.read(limits.LINE_BYTES):
                size += len(block)
                if not self.path:
                    limits.check_unpacked(size, self.name)
                yield block

    def size(self) -> int:
        """Found without keeping the bytes, so that a file past the limit fills neither memory nor disk."""
        return self.path.stat().st_size if self.path else sum(map(len, self.blocks()))

    def seekable(self) -> str | IO[bytes]:
        """A path or a file, for a library that jumps about in it."""
        if self.path:
            return str(self.path)
        if self.held is not None:
            return io.BytesIO(self.held)
        self._copy.seek(0)
        return self._copy

    @cached_property
    def _copy(self) -> IO[bytes]:
        """It has no name, only its owner may read it, and it goes with the process, however that ends."""
        size = self.size()
        copy = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, copy.close)
        try:
            copy.writelines(self.blocks())
            copy.flush()
        except OSError as error:
            raise MaplesError(
                f"{self.name} needs {size:,} bytes in {tempfile.gettempdir()} to be unpacked "
                f"({error.strerror}). Unpack it first, or set TMPDIR to a folder with room."
            ) from None
        return copy


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Whatever goes wrong with a file becomes an error for its user."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and formats, which are not read
            yield
    except (MaplesError, MemoryError, ImportError):
        raise
    except PermissionError:
        raise MaplesError(f"{name} may not be read. Check its permissions, and close it in Excel.") from None
    except Exception as error:
        # Damaged files fail in many ways, and a library's own message may quote a row.
        raise MaplesError(
            f"{name} cannot be read: it is damaged or cut short ({type(error).__name__}). "
            "Download or save it again."
        ) from error


def kind_of(content: Content) -> str:
    """The format. The first bytes tell it: names often do not."""
    return next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, content.start)), "text")
