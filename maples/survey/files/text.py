"""Delimited text, packed or not.

Arrow reads a regular file quickly. Any other goes through the `csv` module, which can tell an empty row
from a ragged one and knows its line numbers.
"""

import csv
from array import array
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.cells import Cells, Source
from maples.survey.files.content import Content
from maples.survey.files.decoding import UTF8, encoding_of, mended, open_lines, trim
from maples.survey.files.delimiters import find_header, records, split_lines

_CELLS_AT_ONCE = 1_000_000
_CELLS_HELD_AS_TEXT = 5_000_000


@dataclass(frozen=True)
class _Text:
    content: Content
    encoding: str
    separator: str = "\t"
    header_lines: int = 0
    width: int = 0


def open_text(content: Content, expected: Collection[str]) -> Source:
    text = _Text(content, encoding_of(content))
    lines = count_lines(content)
    text, names = _with_header(text, expected)
    limits.check_shape(None, len(names), content.name)

    is_regular = False

    def read(places: Sequence[int]) -> list[Cells]:
        nonlocal is_regular
        table = _read_regular(text, places, lines - text.header_lines)
        is_regular = table is not None
        return [Cells.of_bytes(column) for column in table or _read_any(text, places)]

    @cache
    def line_numbers() -> Sequence[int]:
        return array("q", (line for line, _ in _rows(text)))

    def row_number(row: int) -> int:
        return text.header_lines + row + 1 if is_regular else line_numbers()[row]

    return Source(content.name, names, read, row_number)


def _with_header(text: _Text, expected: Collection[str]) -> tuple[_Text, list[str]]:
    sample, size = [], 0
    with open_lines(text.content) as file:
        for line in islice(file, 2000):
            sample.append(line)
            if (size := size + len(line)) > limits.LINE_BYTES:
                break
    top, separator = find_header(sample, expected, text.content.name)
    header = next(iter(split_lines([sample[top]], separator)), [""])
    names = [trim(mended(name)) for name in header]
    if rows := split_lines(sample[top + 1 :], separator):
        names = _fit_header(names, rows, sample[top + 1])
    return replace(text, separator=separator, header_lines=top + 1, width=len(names)), names


def _fit_header(names: list[str], rows: list[list[str]], first_line: str) -> list[str]:
    """R's write.table gives its row names no heading, and some programs end each row with a separator."""
    widths = {len(row) for row in rows[:20]}
    if widths == {len(names) - 1} and not names[-1]:
        return names[:-1]
    if widths != {len(names) + 1}:
        return names
    distinct = len({row[0] for row in rows}) == len(rows)
    quoted_alone = first_line.startswith('"') and first_line.count('"') < 2 * len(names)
    filled = any(trim(row[-1]) for row in rows)
    return ["", *names] if distinct and (filled or quoted_alone) else names if filled else [*names, ""]


def _read_regular(text: _Text, places: Sequence[int], rows: int) -> list[Any] | None:
    """The columns, if each line below the header is one whole row."""
    if text.separator == " " or text.encoding != UTF8:
        return None
    wanted = [str(place) for place in places]
    # Encoding each block saves memory, but the ids of a long file are then hashed again to join the blocks.
    by_block = rows * len(wanted) > _CELLS_HELD_AS_TEXT
    cell_type = pa.dictionary(pa.int32(), pa.binary()) if by_block else pa.binary()
    try:
        with _arrow_stream(text.content) as stream:
            table = arrow_csv.read_csv(
                stream,
                arrow_csv.ReadOptions(
                    use_threads=False,
                    block_size=2 * limits.LINE_BYTES,
                    skip_rows=text.header_lines,
                    column_names=[str(place) for place in range(text.width)],
                ),
                arrow_csv.ParseOptions(delimiter=text.separator),
                arrow_csv.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, cell_type),
                ),
            )
    except pa.ArrowException:
        return None
    if table.num_rows != rows:
        return None
    return [column if by_block else column.dictionary_encode() for column in table.columns]


def _arrow_stream(content: Content) -> Any:
    if content.path:
        return pa.input_stream(content.path, compression=None)
    return content.stream() if content.held is None else pa.BufferReader(content.held)


def _rows(text: _Text) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line number. An empty row counts, as in Arrow, if it has all of its cells."""
    with open_lines(text.content) as file, _refusing_endless_cells(text):
        rows = records(islice(file, text.header_lines, None), text.separator)
        line = text.header_lines + 1
        for row in rows:
            lines = text.header_lines + rows.line_num + 1 - line
            if lines > 1 and any(cell.count(text.separator) >= text.width - 1 for cell in row):
                raise MaplesError(
                    f"{text.content.name}, row {line}: a quotation mark is opened and not closed, so the "
                    "rows below are taken for one cell. Close it, or remove it."
                )
            if len(row) == text.width:
                yield line, row
            elif any(map(trim, row)):
                raise MaplesError(
                    f"{text.content.name}, row {line}: this row is ragged, with {len(row)} cells where the "
                    f"header has {text.width} columns. Look for a lost or added separator, and save the "
                    "file again."
                )
            line += lines


@contextmanager
def _refusing_endless_cells(text: _Text) -> Iterator[None]:
    """No line is past the limit, so a cell that is runs over many."""
    try:
        yield
    except csv.Error as error:
        if "field limit" not in str(error):
            raise
        raise MaplesError(
            f"{text.content.name}: a cell runs over many rows and past the limit of {limits.LINE_BYTES:,} "
            "bytes. Look for a quotation mark that is opened and not closed."
        ) from None


def _read_any(text: _Text, places: Sequence[int]) -> list[Any]:
    rows = (row for _, row in _rows(text))
    chunks: list[list[Any]] = [[] for _ in places]
    while batch := list(islice(rows, max(_CELLS_AT_ONCE // text.width, 1))):
        for column, place in zip(chunks, places, strict=True):
            cells = [row[place].encode("utf-8", "surrogateescape") for row in batch]
            column.append(pa.array(cells, pa.binary()).dictionary_encode())
    return [pa.chunked_array(column, pa.dictionary(pa.int32(), pa.binary())) for column in chunks]


def count_lines(content: Content, lines_in_a_row: int = 1) -> int:
    """A file past a limit is refused here, before any of its rows is kept."""
    feeds, returns, last, unfinished = 0, 0, b"\n", 0
    for block in content.blocks():
        codes = np.frombuffer(block, dtype=np.uint8)
        found = [int(np.count_nonzero(codes == ord(end))) for end in "\n\r"]
        # No block is longer than the limit, so a line that is has begun in an earlier one.
        first_end = min((at for at in map(block.find, b"\n\r") if at >= 0), default=len(block))
        limits.check(unfinished + first_end, limits.LINE_BYTES, "bytes in a line", content.name)
        unfinished = len(block) - 1 - max(map(block.rfind, b"\n\r")) + (0 if any(found) else unfinished)
        feeds, returns, last = feeds + found[0], returns + found[1], block[-1:]
        limits.check((max(feeds, returns) - 1) // lines_in_a_row, limits.ROWS, "rows", content.name)
    return max(feeds, returns) + (last not in b"\r\n")
