"""A small table that a user gives beside a survey, such as official statistics, as downloaded or saved.

Text needs no numerical library, since the config is checked each time the Snakefile is read.
"""

import math
import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from maples.errors import MaplesError
from maples.survey.files.archive import is_workbook
from maples.survey.files.content import Content, kind_of, reading
from maples.survey.files.decoding import SPACES, all_lines, trim
from maples.survey.files.delimiters import HEADER_WITHIN, find_header, records
from maples.survey.files.location import open_path
from maples.survey.files.sheets import UNCOMPUTED, UNCOMPUTED_PROBLEM, find_sheet, rows_below

_MISSING = {"", "na", "n/a", "nan", ".", "..", "...", "…", ":"}
_EUROSTAT_KEYS = re.compile(r'"?(\w+(?:,\w+)+)\\[\w ]+"?(?=[\t;,]|$)')
r"""The first heading of Eurostat's TSV, `freq,unit,age,geo\TIME_PERIOD`. Spreadsheets keep it whole."""


class SideRow(NamedTuple):
    number: int
    """As an editor shows it."""
    cells: list[str]


@dataclass(frozen=True)
class SideTable:
    file: str
    titles: list[str]
    """The lines above the header, in text."""
    header: list[str]
    """In lower case."""
    rows: list[SideRow]
    """Those that are not empty, with their cells trimmed."""

    def records(self, columns: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's number and its cells in these columns. A missing column or a ragged row is refused."""
        for column in columns:
            if self.header.count(column) != 1:
                raise MaplesError(
                    f"{self.file} has {'more than one' if column in self.header else 'no'} column "
                    f"'{column}'. Its header must name each of these once: {', '.join(columns)}."
                )
        places = {column: self.header.index(column) for column in columns}
        width, last = len(self.header), max(places.values())
        for number, cells in self.rows:
            if any(cells[width:]) or len(cells) <= last:
                raise MaplesError(
                    f"{self.file}, row {number}: {len(cells)} cells, but the header has {width}. "
                    "Look for a missing cell, or a decimal comma in a file that commas separate."
                )
            yield number, {column: cells[place] for column, place in places.items()}


def read_side_table(path: str | os.PathLike[str], expected: Collection[str]) -> SideTable:
    """Delimited text or a workbook, packed or not. The header is the row with most `expected` names."""
    content, _, sheet = open_path(path, "file")
    with reading(content.name):
        if is_workbook(content):
            return _with_keys_apart(_from_workbook(content, expected, sheet))
        if kind_of(content) != "text" or sheet:
            raise MaplesError(f"{path} is neither delimited text nor an .xlsx workbook. Save it as CSV.")
        return _with_keys_apart(_from_text(content, expected))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def cell_number(cell: str) -> float:
    """0.85 from "0.85", "0,85" or "85%". NaN if the cell holds no finite number."""
    digits = cell.removesuffix("%").strip(SPACES).replace(",", ".").replace("−", "-")
    if not re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?", digits):
        return math.nan
    return float(digits) / (100 if cell.endswith("%") else 1)


def _from_text(content: Content, expected: Collection[str]) -> SideTable:
    lines = all_lines(content)
    top, separator = _eurostat_header(lines) or find_header(lines, expected, content.name)
    reader = records(lines[top:], separator)
    header = [trim(name).lower() for name in next(reader)]
    rows = [SideRow(top + reader.line_num, [trim(cell) for cell in cells]) for cells in reader]
    rows = [row for row in rows if any(row.cells)]
    if rows and all(row.cells[0] == str(n) and len(row.cells) > len(header) for n, row in enumerate(rows, 1)):
        header = ["", *header]  # R's write.table gives its row numbers no heading
    return SideTable(content.name, [line.strip() for line in lines[:top] if line.strip()], header, rows)


def _eurostat_header(lines: Sequence[str]) -> tuple[int, str] | None:
    """Its place and the separator, which is not the comma between the keys."""
    for top, line in enumerate(lines[:HEADER_WITHIN]):
        if keys := _EUROSTAT_KEYS.match(line):
            return top, line[keys.end() : keys.end() + 1].strip("\r\n") or "\t"
        if (keys := _EUROSTAT_KEYS.search(line)) and (before := line[keys.start() - 1]) in "\t;,":
            return top, before
    return None


def _with_keys_apart(table: SideTable) -> SideTable:
    """Eurostat's column of keys as one column for each."""
    place = next((place for place, name in enumerate(table.header) if _EUROSTAT_KEYS.match(name)), None)
    header = [name.partition("\\time")[0] for name in table.header]
    if place is None:
        return replace(table, header=header)

    def apart(cells: list[str]) -> list[str]:
        return [key for at, cell in enumerate(cells) for key in (cell.split(",") if at == place else [cell])]

    header[place] = header[place].strip('"').partition("\\")[0]
    rows = [SideRow(number, apart(cells)) for number, cells in table.rows]
    return replace(table, header=apart(header), rows=rows)


def _from_workbook(content: Content, expected: Collection[str], sheet: str | None) -> SideTable:
    header, rows = find_sheet(content, expected, sheet), []
    for number, values in enumerate(rows_below(content, header), start=header.top + 2):
        for name, value in zip(header.names, values, strict=False):
            if value is UNCOMPUTED and name.lower() in expected:
                raise MaplesError(f"{content.name}, column '{name}', row {number}: {UNCOMPUTED_PROBLEM}")
        cells = [
            "" if value is None else "=" if value is UNCOMPUTED else trim(str(value)) for value in values
        ]
        if any(cells):
            rows.append(SideRow(number, cells + [""] * (len(header.names) - len(cells))))
    return SideTable(content.name, [], [name.lower() for name in header.names], rows)
