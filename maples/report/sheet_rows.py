"""The rows of a workbook's long sheets.

XlsxWriter makes the workbook, with its formats and headers. But it takes longer over two million cells than
all the fits do. So it gets one row of blanks for each sheet, and the real rows are put in that row's place.
The markup is that of ECMA-376, part 1, section 18.3.1.4.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import IO, Literal, NamedTuple
from xml.sax.saxutils import escape

from maples.output import from_cell

MOST_CHARACTERS = 32_767
"""Of a cell."""
# What XML cannot hold is spelt as _x0001_, and so is the start of a text that looks like such a spelling.
_SPELT_OUT = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

Kind = Literal["number", "truth", "text"]


class Rows(NamedTuple):
    cells: Sequence[Sequence[str]]
    """As a CSV file spells them."""
    kinds: Sequence[Kind]
    """Of each column."""
    heights: Sequence[int] = ()
    """In points, if they are not the usual one."""


def fill_sheets(outline: IO[bytes], rows: Mapping[int, Rows], path: Path) -> None:
    """Copy the workbook to `path`. `rows` are by the sheet's number, from 1."""
    parts = {f"xl/worksheets/sheet{number}.xml": own for number, own in rows.items()}
    with (
        zipfile.ZipFile(outline) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as part:
                if name in parts:
                    part.writelines(
                        piece.encode() for piece in _filled(source.read(name).decode(), parts[name])
                    )
                else:
                    part.write(source.read(name))


def _filled(sheet: str, rows: Rows) -> Iterator[str]:
    blanks, end = sheet.rindex("<row "), sheet.index("</sheetData>")
    styles = re.findall(r'<c r="\w+" s="(\d+)"/>', sheet[blanks:end])
    columns = list(zip(rows.kinds, styles, strict=True))
    markup = cache(_cell)
    yield sheet[:blanks]
    for at, row in enumerate(rows.cells):
        height = f' ht="{rows.heights[at]}" customHeight="1"' if rows.heights else ""
        yield f'<row r="{at + 2}"{height}>{"".join(map(markup, row, columns))}</row>'
    yield sheet[end:]


def _cell(cell: str, column: tuple[Kind, str]) -> str:
    kind, style = column
    if not cell:
        return "<c/>"
    if kind == "number":
        return f'<c s="{style}"><v>{cell}</v></c>'
    if kind == "truth":
        return f'<c s="{style}" t="b"><v>{int(cell == "true")}</v></c>'
    text = _SPELT_OUT.sub(lambda found: f"_x{ord(found[0]):04X}_", from_cell(cell)[:MOST_CHARACTERS])
    return f'<c s="{style}" t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
