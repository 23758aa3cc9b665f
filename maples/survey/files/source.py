"""What every format offers: the names of its columns, and then the cells of those that are needed."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from maples.survey.files.cells import Cells, trim

HEADER_WITHIN = 100
"""Rows that may stand above the header."""


@dataclass(frozen=True)
class Source:
    file: str
    names: Sequence[str]
    read: Callable[[Sequence[int]], list[Cells]]
    """The columns at these places."""
    row_number: Callable[[int], int] = (1).__add__
    """The number under which the user finds a row: in text its line, in a workbook its row."""


def header_score(cells: Sequence[str], expected: Collection[str]) -> tuple[int, int]:
    """How much a row looks like the header: its expected names, and its names of any kind."""
    names = {name.lower() for name in map(trim, cells) if name[:1].isalpha() or name[:1] == "_"}
    return len(names.intersection(expected)), len(names)
