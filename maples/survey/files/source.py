"""What every format offers: the names of its columns, and then the cells of those that are needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from maples.survey.files.cells import Cells

NO_HEADER = (
    "Its first row does not name the columns: add a header, or for fixed-width text give its `dictionary` "
    "(--dictionary)."
)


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

    @property
    def has_header(self) -> bool:
        """If not, the names are one person's values, and must not be quoted."""
        return sum(name[:1].isalpha() for name in self.names) > len(self.names) / 2
