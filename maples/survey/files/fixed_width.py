"""Fixed-width text with a dictionary.

The lines become a matrix of bytes, and a column is a slice of it. pandas' `read_fwf` takes a line that is cut
short for empty cells, and reads no rows of several lines.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from maples.errors import MaplesError
from maples.survey.files.cells import Cells, Source
from maples.survey.files.content import Content
from maples.survey.files.dictionary import Dictionary, FixedColumn
from maples.survey.files.dictionary_fit import Characters, LineShape, check_fit, lines_of
from maples.survey.files.text import count_lines

_BYTES_AT_ONCE = 8 * 2**20
_EXACT_DIGITS = 15
"""A longer number stays text, since a float would round an id."""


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
    return Source(content.name, names, read, row_number, dictionary.descriptions)


def _matrices(
    content: Content, dictionary: Dictionary, shapes: Sequence[LineShape]
) -> Iterator[list[Characters]]:
    """Some rows at a time, as a matrix for each of a row's lines."""
    step, lines, number = dictionary.lines, lines_of(content, dictionary), dictionary.skipped + 1
    rows_at_once = max(_BYTES_AT_ONCE // sum(max(shape.length, shape.width, 50) for shape in shapes), 1)
    while batch := list(islice(lines, rows_at_once * step)):
        if over := len(batch) % step:
            if any(map(str.strip, batch[-over:])):
                raise _ragged(content, dictionary, number + len(batch) - 1)
            del batch[-over:]
        for line, shape in enumerate(shapes):
            if (row := shape.first_ragged(batch[line::step])) is not None:
                raise _ragged(content, dictionary, number + row * step + line)
        yield [shape.matrix(batch[line::step]) for line, shape in enumerate(shapes)]
        number += len(batch)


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
