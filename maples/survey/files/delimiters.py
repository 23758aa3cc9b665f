"""Where a table's header is, and what separates its cells. No numerical library here."""

import csv
from collections.abc import Collection, Iterable, Sequence
from itertools import product
from typing import Any

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.decoding import trim

HEADER_WITHIN = 100
"""Rows that may stand above the header."""
_SEPARATORS = "\t,;| "


def header_score(cells: Sequence[str], expected: Collection[str]) -> tuple[int, int]:
    """How much a row looks like the header: its expected names, and its names of any kind."""
    names = {name.lower() for name in map(trim, cells) if name[:1].isalpha() or name[:1] == "_"}
    return len(names.intersection(expected)), len(names)


def records(lines: Iterable[str], separator: str) -> Any:
    """A `csv.reader`. A blank as the separator stands for any number of them."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
    cleaned = (line.strip() + "\n" if separator == " " else line.rstrip("\x1a") for line in lines)
    return csv.reader(cleaned, delimiter=separator, skipinitialspace=True)


def split_lines(lines: Sequence[str], separator: str) -> list[list[str]]:
    """The cells of each line that has any. A line stands alone, so a stray quote in a title does no harm."""
    rows: list[list[str]] = [next(records([line], separator), []) for line in lines]
    return [row for row in rows if any(map(trim, row))]


def find_header(lines: Sequence[str], expected: Collection[str], file: str) -> tuple[int, str]:
    """The header's place among a file's first lines, and the separator."""
    if not any(line.strip() for line in lines):
        raise MaplesError(f"{file} is empty: it has no header and no rows. Check that it was saved whole.")

    def score(choice: tuple[int, str]) -> tuple[int, bool, int]:
        top, separator = choice
        if separator not in lines[top] or not (header := split_lines([lines[top]], separator)):
            return 0, False, 0
        known, names = header_score(header[0], expected)
        below = split_lines(lines[top + 1 : top + 3], separator)
        return known, all(0 <= len(row) - len(header[0]) <= 1 for row in below), names

    return max(product(range(min(len(lines), HEADER_WITHIN)), _SEPARATORS), key=score)
