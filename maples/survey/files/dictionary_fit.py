"""Whether a dictionary belongs to a file. A wrong one would cut it into digits all the same."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from maples.arrays import Flags
from maples.errors import MaplesError
from maples.survey.files.content import Content
from maples.survey.files.decoding import open_lines
from maples.survey.files.dictionary import Dictionary, FixedColumn

Characters = NDArray[np.uint8]
"""Rows × positions."""

_SAMPLE_ROWS = 300
_BLANK = ord(" ")
_IN_A_NUMBER = np.isin(np.arange(256), list(b" 0123456789+-.,eE"))


@dataclass(frozen=True)
class LineShape:
    """What the first rows show of one of a row's lines."""

    width: int
    """By the dictionary."""
    length: int
    """Of a full line in the file."""
    whole_lengths: Flags
    """By length, whether a line may end there. Some programs strip the blanks at a line's end."""
    counts_letters: bool
    """Stata counts bytes. But a file that was saved again as UTF-8 has one position for each letter."""

    def matrix(self, lines: Sequence[str]) -> Characters:
        width = self.width
        raw = b"".join(_positions(line, self.counts_letters)[:width].ljust(width) for line in lines)
        return np.frombuffer(raw, np.uint8).reshape(len(lines), width)

    def first_ragged(self, lines: Sequence[str]) -> int | None:
        """A line that has lost or gained characters. Its missing dates would be read as "never"."""
        lengths = [len(line if line.isascii() else _positions(line, self.counts_letters)) for line in lines]
        for row in np.flatnonzero(~self.whole_lengths.take(lengths, mode="clip")).tolist():
            filled = len(_positions(lines[row].rstrip(), self.counts_letters))
            only_more_blanks = filled <= self.length <= lengths[row]
            if filled and not only_more_blanks:
                return int(row)
        return None


def _positions(line: str, counts_letters: bool) -> bytes:
    return line.encode("cp1252", "replace") if counts_letters else line.encode("utf-8", "surrogateescape")


def lines_of(content: Content, dictionary: Dictionary) -> Iterator[str]:
    with open_lines(content) as file:
        for line in islice(file, dictionary.skipped, None):
            yield line.rstrip("\n\x1a")


def check_fit(content: Content, dictionary: Dictionary) -> list[LineShape]:
    """Refuse a dictionary that is for another file, judging by the first rows."""
    sample = list(islice(lines_of(content, dictionary), _SAMPLE_ROWS * dictionary.lines))
    if not any(map(str.strip, sample)):
        raise MaplesError(f"{content.name} is empty: it has no rows. Check that it was saved whole.")
    shapes = []
    for line in range(dictionary.lines):
        lines = [text for text in sample[line :: dictionary.lines] if text.strip()]
        columns = dictionary.on_line(line)
        shapes.append(shape := _shape(lines, columns))
        if problem := _misfit(lines, shape, columns):
            raise MaplesError(
                f"The dictionary {dictionary.file} does not fit {content.name}: {problem}. "
                "Give the dictionary that was released with this very file."
            )
    return shapes


def _shape(lines: Sequence[str], columns: Sequence[FixedColumn]) -> LineShape:
    width = max((column.end for column in columns), default=0)
    if not lines:
        return LineShape(width, width, np.ones(1, dtype=bool), counts_letters=False)
    full = max([width, *(len(line) for line in lines if line.isascii())])
    counts_letters = max(len(_positions(line, False)) for line in lines) > full >= max(map(len, lines))
    lengths = np.array([len(_positions(line, counts_letters)) for line in lines])
    usual = int(np.bincount(lengths).argmax())
    is_even = (lengths == usual).mean() > 0.9 and (usual >= width or usual == lengths.max())
    length = usual if is_even else int(lengths.max())

    whole = np.zeros(max(length, width) + 2, dtype=bool)  # the last place stands for any longer line
    if is_even and any(line.endswith(" ") for line in lines):
        whole[length] = True
        return LineShape(width, length, whole, counts_letters)
    # The blanks may have been stripped. Where nearly all lines are full, only two columns may be absent.
    last_two = sorted(column.start for column in columns)[-2:]
    shortest = min(last_two, default=0) if is_even and length >= width else 0
    whole[shortest:-1] = True
    whole[-1] = length > width and not is_even
    within_number = [at for column in columns if column.numeric for at in range(column.start + 1, column.end)]
    if np.isin(lengths, within_number).sum() < 2:  # numbers are set flush right
        whole[within_number] = False
    whole[length] = True
    return LineShape(width, length, whole, counts_letters)


def _misfit(lines: Sequence[str], shape: LineShape, columns: Sequence[FixedColumn]) -> str | None:
    """Why these are not the columns of these lines. A dictionary may well leave some columns out."""
    if not lines:
        return None
    lengths = f"it describes lines of {shape.width:,} characters, and the file's have {shape.length:,}"
    are_stripped = len(set(map(len, lines))) > 1 and not any(line.endswith(" ") for line in lines)
    if shape.length < (shape.width / 4 if are_stripped else shape.width):
        return lengths
    if not (numeric := [column for column in columns if column.numeric]):
        return None
    if np.mean([any(map(str.isalpha, lines[0][c.start : c.end].replace("NA", ""))) for c in numeric]) > 0.5:
        return "its first line has words where numbers belong, and text with a header needs no dictionary"
    garbled = _garbled(shape.matrix(lines), numeric)
    # Among many columns a few odd ones are the survey's own, and are refused only if they are used.
    if garbled.mean() <= (0.05 if shape.length == shape.width else 0.01):
        return None
    first = numeric[int(garbled.argmax())]
    where = f"positions {first.start + 1}–{first.end} do not hold a number for '{first.name}'"
    return where if shape.length == shape.width else f"{lengths}; {where}"


def _garbled(matrix: Characters, columns: Sequence[FixedColumn]) -> Flags:
    """Which columns hold parts of their neighbours: "1 2", both "1 " and " 1", or mostly no numbers."""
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
    points = count((matrix == ord(".")) | (matrix == ord(",")))
    no_number = has_digit & ((count(~_IN_A_NUMBER[matrix]) > 0) | (points > 1))
    return np.asarray(
        (words > 1).any(axis=0)
        | (flush_left.any(axis=0) & flush_right.any(axis=0))
        | (no_number.sum(axis=0) > has_digit.sum(axis=0) / 2)
    )
