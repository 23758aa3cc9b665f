"""Bytes → text, in whichever encoding a file was saved. No numerical library here."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.content import Content

UTF8 = "utf-8-sig"
SPACES = " \t\r\n\xa0\u202f\u2009\u3000\u200b\ufeff"


def trim(text: str) -> str:
    return text.strip(SPACES + "\"'")


def decode(raw: bytes) -> str:
    """One cell or label. Each is decoded by itself, since real files mix UTF-8 with a code page."""
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def mended(text: str) -> str:
    """Text from `open_lines`, with the bytes that were no UTF-8 decoded after all."""
    return text if text.isascii() else decode(text.encode("utf-8", "surrogateescape"))


def encoding_of(content: Content) -> str:
    start = content.start
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" not in start:
        return UTF8
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    raise MaplesError(
        f"{content.name} is in no format that maples reads. Save it as delimited text, or a survey also as "
        ".dta, .sav, .sas7bdat, .rds, .xlsx or Parquet."
    )


@contextmanager
def open_lines(content: Content) -> Iterator[io.TextIOWrapper]:
    """The text, whatever its line ends. Bytes that are no UTF-8 pass through, to be `mended` cell by cell."""
    encoding = encoding_of(content)
    errors = "surrogateescape" if encoding == UTF8 else "strict"
    with content.open() as file, io.TextIOWrapper(file, encoding, errors) as lines:
        yield lines


def all_lines(content: Content) -> list[str]:
    """Of a small file, decoded."""
    limits.check(content.size(), limits.SIDE_FILE_BYTES, "bytes", content.name)
    with open_lines(content) as lines:
        return [mended(line) for line in lines]
