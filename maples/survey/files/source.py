"""What every format offers: the names of its columns, and then the cells of those that are needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from maples.survey.files.cells import Cells


@dataclass(frozen=True)
class Source:
    file: str
    names: Sequence[str]
    read: Callable[[Sequence[int]], list[Cells]]
    """The columns at these places."""
    row_number: Callable[[int], int] = (1).__add__
    """The number under which the user finds a row: in text its line, in a workbook its row."""
    dictionary: str | None = None
    """The dictionary by which fixed-width text is read."""
