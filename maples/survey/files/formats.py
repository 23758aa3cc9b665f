"""Open a survey of any format. The first bytes tell which it is: names often do not."""

import gzip
import warnings
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.binary import open_frame, open_parquet, open_statistical, open_workbook
from maples.survey.files.cells import Cells
from maples.survey.files.source import Source
from maples.survey.files.text import open_text

_SIGNATURES = {
    b"\x1f\x8b": "gzip",
    b"PAR1": "parquet",
    b"PK\x03\x04": "zip",
    b"$FL2": "sav",
    b"$FL3": "sav",
    b"<stata_dta>": "dta",
    bytes(12) + b"\xc2\xea\x81\x60": "sas7bdat",
    b"\xd0\xcf\x11\xe0": "xls",
    **{bytes([release, order, 1]): "dta" for release in range(104, 116) for order in (1, 2)},
}


def open_source(
    source: str | PathLike[str] | pd.DataFrame,
    expected: Collection[str] = (),
    dictionary: str | PathLike[str] | None = None,
) -> Source:
    """`expected` are lower-case names of columns, which help to find a header below title rows."""
    if isinstance(source, pd.DataFrame):
        return open_frame(source)
    if not isinstance(source, str | PathLike):
        raise MaplesError(f"A survey is a file's path or a DataFrame, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.is_file():
        problem = "is a folder" if path.is_dir() else "does not exist"
        raise MaplesError(
            f"The survey file {path} {problem}. Check the path; it was read as {path.resolve()}."
        )
    with _reading(path):
        opened = _open(path, expected)

    def read(places: Sequence[int]) -> list[Cells]:
        with _reading(path):
            return opened.read(places)

    return replace(opened, read=read)


def _kind(start: bytes) -> str:
    return next((kind for signature, kind in _SIGNATURES.items() if start.startswith(signature)), "text")


def _open(path: Path, expected: Collection[str]) -> Source:
    limits.check(path.stat().st_size, limits.FILE_BYTES, "bytes", str(path))
    with path.open("rb") as file:
        kind = _kind(file.read(16))
    if kind == "gzip":
        with gzip.open(path) as packed:
            if _kind(packed.read(16)) != "text":
                raise MaplesError(f"{path}: only delimited text can be read gzipped. Unpack it first.")
    if kind in ("text", "gzip"):
        return open_text(path, kind == "gzip", expected)
    if kind == "parquet":
        return open_parquet(path)
    if kind == "xls":
        raise MaplesError(f"{path} is an old or password-protected workbook. Save it as .xlsx or CSV.")
    if kind != "zip":
        return open_statistical(path, kind)
    with zipfile.ZipFile(path) as archive:
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise MaplesError(f"{path} is an archive, not a survey. Unpack it, or save it as .xlsx or CSV.")
    return open_workbook(path, expected)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and formats, which are not read
            yield
    except (MaplesError, MemoryError):
        raise
    except PermissionError:
        raise MaplesError(f"{path} may not be read. Check its permissions, and close it in Excel.") from None
    except Exception as error:
        # Damaged files fail in many ways, and a library's own message may quote a row.
        raise MaplesError(
            f"{path} cannot be read: it is damaged or cut short ({type(error).__name__}). "
            "Download or save it again."
        ) from error
