"""Delimited text, plain or gzipped.

Arrow reads a regular file quickly. Any other goes through the `csv` module, which can tell an empty row
from a ragged one and knows its line numbers.
"""

import codecs
import csv
import gzip
import io
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.cells import Cells, as_text, trim
from maples.survey.files.source import HEADER_WITHIN, Source, header_score

_SEPARATORS = "\t,;| "
_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class _Text:
    path: Path
    gzipped: bool
    encoding: str = "utf-8-sig"
    separator: str = "\t"
    header_lines: int = 0
    width: int = 0

    def binary(self) -> Any:
        return gzip.open(self.path) if self.gzipped else self.path.open("rb")

    def open(self) -> io.TextIOWrapper:
        # Bytes that are no UTF-8 pass through, and are decoded cell by cell.
        errors = "surrogateescape" if self.encoding == "utf-8-sig" else "strict"
        return io.TextIOWrapper(self.binary(), self.encoding, errors)

    def records(self, lines: Any) -> Any:
        spaced = self.separator == " "
        cleaned = (line.strip() + "\n" if spaced else line.rstrip("\x1a") for line in lines)
        return csv.reader(cleaned, delimiter=self.separator, skipinitialspace=True)


def open_text(path: Path, gzipped: bool, expected: Collection[str]) -> Source:
    text = _Text(path, gzipped)
    with text.binary() as file:
        text = replace(text, encoding=_encoding(file.read(4096), path))
    lines = _measure(text)
    text, names = _find_header(text, expected)
    limits.check_shape(None, len(names), str(path))

    def read(places: Sequence[int]) -> list[Cells]:
        table = _read_regular(text, places, lines - text.header_lines) or _read_any(text, places)
        return [_cells(column) for column in table]

    return Source(str(path), names, read, lambda row: next(islice(_rows(text), row, None))[0])


def _encoding(start: bytes, path: Path) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" not in start:
        return "utf-8-sig"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    raise MaplesError(
        f"{path} is in no format that maples reads. Save it as delimited text, .dta, .sav, .sas7bdat, "
        ".xlsx or Parquet."
    )


def _measure(text: _Text) -> int:
    """The number of lines. A file past a limit is refused here, before any of it is kept."""
    name, size, feeds, returns, last = str(text.path), 0, 0, 0, b"\n"
    with text.binary() as file:
        while block := file.read(limits.LINE_BYTES):
            codes = np.frombuffer(block, dtype=np.uint8)
            found = [int(np.count_nonzero(codes == ord(end))) for end in "\n\r"]
            if not any(found) and len(block) == limits.LINE_BYTES:
                limits.check(len(block) + 1, limits.LINE_BYTES, "bytes in a line", name)
            size, feeds, returns, last = size + len(block), feeds + found[0], returns + found[1], block[-1:]
            limits.check(max(feeds, returns) - 1, limits.ROWS, "rows", name)
            if text.gzipped:
                limits.check(size, limits.UNPACKED_BYTES, "bytes once unpacked", name, "Unpack it first.")
    return int(max(feeds, returns)) + (last not in b"\r\n")


def _find_header(text: _Text, expected: Collection[str]) -> tuple[_Text, list[str]]:
    sample, size = [], 0
    with text.open() as file:
        for line in islice(file, 2000):
            sample.append(line)
            if (size := size + len(line)) > limits.LINE_BYTES:
                break
    if not "".join(sample).strip():
        raise MaplesError(
            f"{text.path} is empty: it has no header and no rows. Check that it was saved whole."
        )

    def split(separator: str, lines: Sequence[str]) -> list[list[str]]:
        reader = replace(text, separator=separator)
        rows: list[list[str]] = [next(reader.records([line]), []) for line in lines]
        return [row for row in rows if any(map(trim, row))]

    def score(choice: tuple[int, str]) -> tuple[int, bool, int]:
        top, separator = choice
        if separator not in sample[top] or not (header := split(separator, [sample[top]])):
            return 0, False, 0
        known, names = header_score(header[0], expected)
        below = split(separator, sample[top + 1 : top + 3])
        return known, all(0 <= len(row) - len(header[0]) <= 1 for row in below), names

    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
    top, separator = max(product(range(min(len(sample), HEADER_WITHIN)), _SEPARATORS), key=score)
    header = next(iter(split(separator, [sample[top]])), [""])
    names = [trim(as_text(name.encode("utf-8", "surrogateescape"))) for name in header]
    if rows := split(separator, sample[top + 1 :]):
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
    if text.separator == " " or text.encoding != "utf-8-sig":
        return None
    wanted = [str(place) for place in places]
    try:
        with pa.input_stream(text.path, compression="gzip" if text.gzipped else None) as stream:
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
                    column_types=dict.fromkeys(wanted, pa.dictionary(pa.int32(), pa.binary())),
                ),
            )
    except pa.ArrowException:
        return None
    return list(table.columns) if table.num_rows == rows else None


def _rows(text: _Text) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line number. An empty row counts, as in Arrow, if it has all of its cells."""
    with text.open() as file:
        records = text.records(islice(file, text.header_lines, None))
        line = text.header_lines + 1
        for row in records:
            lines = text.header_lines + records.line_num + 1 - line
            if lines > 1 and any(cell.count(text.separator) >= text.width - 1 for cell in row):
                raise MaplesError(
                    f"{text.path}, row {line}: a quotation mark is opened and not closed, so the rows below "
                    "are taken for one cell. Close it, or remove it."
                )
            if len(row) == text.width:
                yield line, row
            elif any(map(trim, row)):
                raise MaplesError(
                    f"{text.path}, row {line}: this row is ragged, with {len(row)} cells where the header "
                    f"has {text.width} columns. Look for a lost or added separator, and save the file again."
                )
            line += lines


def _read_any(text: _Text, places: Sequence[int]) -> list[Any]:
    rows = (row for _, row in _rows(text))
    chunks: list[list[Any]] = [[] for _ in places]
    while batch := list(islice(rows, max(_CELLS_AT_ONCE // text.width, 1))):
        for column, place in zip(chunks, places, strict=True):
            cells = [row[place].encode("utf-8", "surrogateescape") for row in batch]
            column.append(pa.array(cells, pa.binary()).dictionary_encode())
    return [pa.chunked_array(column, pa.dictionary(pa.int32(), pa.binary())) for column in chunks]


def _cells(column: Any) -> Cells:
    whole = column.combine_chunks()
    try:
        values = whole.dictionary.cast(pa.string()).to_pandas()
    except pa.ArrowInvalid:
        values = pd.Series([as_text(value) for value in whole.dictionary.to_pylist()], dtype="str")
    return Cells(whole.indices.to_numpy(), values)
