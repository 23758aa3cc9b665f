"""The rows of an Excel workbook. No numerical library here, until one is opened."""

import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from typing import Any, NamedTuple

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.archive import listed
from maples.survey.files.content import Content
from maples.survey.files.decoding import trim
from maples.survey.files.delimiters import HEADER_WITHIN, header_score

UNCOMPUTED = object()
"""Stands for a formula whose value is not stored. Programs that write workbooks do not compute them."""
UNCOMPUTED_PROBLEM = (
    "this cell is a formula with no stored value. Open the workbook in Excel or LibreOffice and save it, "
    "so that its formulas are computed."
)
_SHEET_ROWS = 2**20
_FORMULA = re.compile(rb"[<:]f[ >/]")


class SheetHeader(NamedTuple):
    sheet: int
    top: int
    """The header's row, from 0."""
    names: list[str]


def find_sheet(content: Content, expected: Collection[str], title: str | None = None) -> SheetHeader:
    """The header that fits best, in the sheet of this title or in any."""
    with zipfile.ZipFile(content.seekable()) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
    limits.check(size, limits.WORKBOOK_BYTES, "bytes once unpacked", content.name, "Save it as CSV.")
    with _sheets(content, values=True) as sheets:
        chosen = [n for n, sheet in enumerate(sheets) if not title or sheet.title.lower() == title.lower()]
        if not chosen:
            titles = listed(sheet.title for sheet in sheets)
            raise MaplesError(f"{content.name} has no sheet '{title}'. Choose from: {titles}.")
        headers = [
            SheetHeader(number, top, ["" if cell is None else trim(str(cell)) for cell in row])
            for number in chosen
            for top, row in enumerate(islice(sheets[number].values, HEADER_WITHIN))
        ]
    return max(
        headers, key=lambda header: header_score(header.names, expected), default=SheetHeader(0, 0, [])
    )


def rows_below(content: Content, header: SheetHeader) -> Iterator[list[Any]]:
    """The values of each row. An error is its text, such as "#N/A"."""
    with ExitStack() as stack:

        def rows(values: bool) -> Iterator[Any]:
            sheet = stack.enter_context(_sheets(content, values))[header.sheet]
            return islice(sheet.rows, header.top + 1, _SHEET_ROWS)

        if not _has_formulas(content):
            yield from ([cell.value for cell in row] for row in rows(values=True))
            return
        # openpyxl gives either the formulas or their values. A formula that gave "" has the type of text.
        for stored, written in zip(rows(values=True), rows(values=False), strict=True):
            yield [
                UNCOMPUTED
                if (cell.value, cell.data_type, entry.data_type) == (None, "n", "f")
                else cell.value
                for cell, entry in zip(stored, written, strict=True)
            ]


def _has_formulas(content: Content) -> bool:
    with zipfile.ZipFile(content.seekable()) as archive:
        for name in (name for name in archive.namelist() if "sheets/" in name):
            with archive.open(name) as file:
                block = b""
                while more := file.read(2**20):
                    if _FORMULA.search(block := block[-2:] + more):
                        return True
    return False


@contextmanager
def _sheets(content: Content, values: bool) -> Iterator[list[Any]]:
    from openpyxl import load_workbook

    # Given a path, openpyxl would judge the file by its name.
    with content.open() as file, closing(load_workbook(file, read_only=True, data_only=values)) as book:
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs write wrong ones
        yield book.worksheets
