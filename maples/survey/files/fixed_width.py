"""Fixed-width text with a dictionary.

Any dictionary cuts any file into digits, so a wrong one has to be caught here. pandas' `read_fwf` cannot do
that, nor read rows of several lines. Here the lines become a matrix of bytes, and a column is a slice of it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from maples.arrays import Flags
from maples.errors import MaplesError
from maples.survey.files.cells import Cells
from maples.survey.files.content import Content
from maples.survey.files.decoding import open_lines
from maples.survey.files.dictionary import Dictionary, FixedColumn
from maples.survey.files.lines import count_lines
from maples.survey.files.source import Source

Characters = NDArray[np.uint8]
"""Rows × positions."""

_BLANK = ord(" ")
_BYTES_AT_ONCE = 8 * 2**20
_SAMPLE_ROWS = 300
_EXACT_DIGITS = 15
"""A longer number stays text, since a float would round an id."""
_IN_A_NUMBER = np.isin(np.arange(256), list(b" 0123456789+-.,eE"))


def open_fixed_width(content: Content, dictionary: Dictionary) -> Source:
    count_lines(content, dictionary.lines)
    shapes = check_fit(content, dictionary)

    def read(places: Sequence[int]) -> list[Cells]:
        columns = [dictionary.columns[place] for place in places]
        chunks: list[list[Any]] = [[] for _ in columns]
        for matrices in _matrices(content, dictionary, shapes):
            for column, parts in zip(columns, chunks, strict=True):
                parts.append(_encoded(matrices[column.line][:, column.start : column.end]))
        return [_cells(column, parts) for column, parts in zip(columns, chunks, strict=True)]

    def row_number(row: int) -> int:
        return dictionary.skipped + row * dictionary.lines + 1

    names = [column.name for column in dictionary.columns]
    return Source(content.name, names, read, row_number, dictionary.file)


@dataclass(frozen=True)
class _LineShape:
    """What the first rows show of one of a row's lines."""

    width: int
    """By the dictionary."""
    length: int
    """Of a full line in the file."""
    padded: bool
    """Whether blanks fill each line up. If not, a line ends with its last value."""
    counts_letters: bool
    """Stata counts bytes. But a file that was saved again as UTF-8 has one position for each letter."""

    def matrix(self, lines: Sequence[str]) -> Characters:
        width = self.width
        raw = b"".join(self.encode(line)[:width].ljust(width) for line in lines)
        return np.frombuffer(raw, np.uint8).reshape(len(lines), width)

    def encode(self, line: str) -> bytes:
        if self.counts_letters:
            return line.encode("cp1252", "replace")
        return line.encode("utf-8", "surrogateescape")


def _lines(content: Content, dictionary: Dictionary) -> Iterator[str]:
    with open_lines(content) as file:
        for line in islice(file, dictionary.skipped, None):
            yield line.rstrip("\n\x1a")


def check_fit(content: Content, dictionary: Dictionary) -> list[_LineShape]:
    """Refuse a dictionary that is for another file, judging by the first rows."""
    sample = list(islice(_lines(content, dictionary), _SAMPLE_ROWS * dictionary.lines))
    if not any(map(str.strip, sample)):
        raise MaplesError(f"{content.name} is empty: it has no rows. Check that it was saved whole.")
    shapes = []
    for line in range(dictionary.lines):
        lines = [text for text in sample[line :: dictionary.lines] if text.strip()]
        shapes.append(shape := _shape(lines, dictionary.width(line)))
        if problem := _misfit(lines, shape, dictionary.on_line(line)):
            raise MaplesError(
                f"The dictionary {dictionary.file} does not fit {content.name}: {problem}. "
                "Give the dictionary that was released with this very file."
            )
    return shapes


def _shape(lines: Sequence[str], width: int) -> _LineShape:
    letters = [len(line) for line in lines]
    sizes = [len(line.encode("utf-8", "surrogateescape")) for line in lines]
    full = max((len(line) for line in lines if line.isascii()), default=width)
    counts_letters = max(sizes, default=0) > max(full, width) >= max(letters, default=0)
    lengths = letters if counts_letters else sizes
    usual = max(set(lengths), key=lengths.count, default=0)
    padded = any(line.endswith(" ") for line in lines) and lengths.count(usual) > 0.9 * len(lines)
    return _LineShape(width, usual if padded else max(lengths, default=0), padded, counts_letters)


def _misfit(lines: Sequence[str], shape: _LineShape, columns: Sequence[FixedColumn]) -> str | None:
    """Why these are not the columns of these lines. A dictionary may well leave some columns out."""
    lengths = f"it describes lines of {shape.width:,} characters, and the file's have {shape.length:,}"
    all_alike = len({len(line) for line in lines}) == 1
    if lines and shape.length < (shape.width if all_alike or shape.padded else shape.width / 2):
        return lengths
    numeric = [column for column in columns if column.numeric]
    if not lines or not numeric:
        return None
    garbled = _garbled(shape.matrix(lines), numeric)
    # Where the lengths agree, a few odd columns are the survey's own, and are refused only if they are used.
    if garbled.mean() <= (0.05 if shape.length == shape.width else 0):
        return None
    first = numeric[int(garbled.argmax())]
    where = f"positions {first.start + 1}–{first.end} do not hold a number for '{first.name}'"
    return where if shape.length == shape.width else f"{lengths}; {where}"


def _garbled(matrix: Characters, columns: Sequence[FixedColumn]) -> Flags:
    """Which columns hold parts of their neighbours: "1 2", both "1 " and " 1", or mostly letters."""
    starts, ends = np.array([(column.start, column.end) for column in columns]).T

    def count(marked: Flags, offset: int = 0) -> NDArray[np.int32]:
        """By row and column, the marked positions from the column's start + offset to its end."""
        running = np.pad(marked.cumsum(axis=1, dtype=np.int32), ((0, 0), (1, 0)))
        return running[:, ends] - running[:, starts + offset]

    filled = matrix != _BLANK
    after_blank = filled & ~np.roll(filled, 1, axis=1)
    words = count(after_blank, offset=1) + filled[:, starts]
    has_digit = count((matrix >= ord("0")) & (matrix <= ord("9"))) > 0  # a lone "." may stand anywhere
    flush_left = has_digit & filled[:, starts] & ~filled[:, ends - 1]
    flush_right = has_digit & ~filled[:, starts] & filled[:, ends - 1]
    lettered = has_digit & (count(~_IN_A_NUMBER[matrix]) > 0)
    return np.asarray(
        (words > 1).any(axis=0)
        | (flush_left.any(axis=0) & flush_right.any(axis=0))
        | (lettered.sum(axis=0) > has_digit.sum(axis=0) / 2)
    )


def _matrices(
    content: Content, dictionary: Dictionary, shapes: Sequence[_LineShape]
) -> Iterator[list[Characters]]:
    """Some rows at a time, as a matrix for each of a row's lines."""
    step, lines, number = dictionary.lines, _lines(content, dictionary), dictionary.skipped + 1
    rows_at_once = max(_BYTES_AT_ONCE // sum(max(shape.length, shape.width, 50) for shape in shapes), 1)
    while batch := list(islice(lines, rows_at_once * step)):
        if over := len(batch) % step:
            if any(map(str.strip, batch[-over:])):
                raise _ragged(content, dictionary, number + len(batch) - 1)
            del batch[-over:]
        for line, shape in enumerate(shapes):
            if (row := _first_ragged(batch[line::step], shape, dictionary.on_line(line))) is not None:
                raise _ragged(content, dictionary, number + row * step + line)
        yield [shape.matrix(batch[line::step]) for line, shape in enumerate(shapes)]
        number += len(batch)


def _first_ragged(lines: Sequence[str], shape: _LineShape, columns: Sequence[FixedColumn]) -> int | None:
    """A line that has lost or gained characters. Its missing dates would be read as "never"."""
    lengths = np.array([len(line if line.isascii() else shape.encode(line)) for line in lines], dtype=int)
    if shape.padded:
        ragged = lengths != shape.length
    else:
        too_long = (lengths > shape.width) & (shape.length <= shape.width)
        in_a_number = [at for c in columns if c.numeric for at in range(c.start + 1, c.end)]
        ragged = too_long | (np.isin(lengths, in_a_number) & (shape.length not in in_a_number))
    for row in np.flatnonzero(ragged).tolist():
        only_more_blanks = len(shape.encode(lines[row].rstrip())) <= shape.length <= lengths[row]
        if lines[row].strip() and not only_more_blanks:
            return int(row)
    return None


def _ragged(content: Content, dictionary: Dictionary, number: int) -> MaplesError:
    return MaplesError(
        f"{content.name}, row {number}: this row is cut short or too long, so the dictionary "
        f"{dictionary.file} does not fit it. Download the file again."
    )


def _encoded(characters: Characters) -> Any:
    rows, width = characters.shape
    cells = pa.Array.from_buffers(pa.binary(width), rows, [None, pa.py_buffer(characters.tobytes())])
    return cells.cast(pa.binary()).dictionary_encode()


def _cells(column: FixedColumn, chunks: Sequence[Any]) -> Cells:
    """As in Stata, 007 in a numeric column is 7, and decimals are implied where none are written."""
    cells = Cells.of_bytes(pa.chunked_array(chunks))
    if not column.numeric or (column.width > _EXACT_DIGITS and not column.decimals):
        return cells
    numbers = cells.numbers
    if column.decimals:
        numbers = np.where(cells.text.str.contains("[.,]"), numbers, numbers / 10**column.decimals)
    values = pd.Series(numbers)
    if (is_text := np.isnan(numbers) & ~cells.empty).any():
        values = values.astype(object).mask(is_text, cells.text)
    places, distinct = pd.factorize(values)
    return Cells(places[cells.codes], pd.Series(distinct))
