"""A chapter that a further analysis adds to a country's PDF and to the page."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd


@dataclass(frozen=True, eq=False)
class Table:
    caption: str
    cells: pd.DataFrame
    """Shown as it is: headings in words, numbers already formatted as text."""

    def text(self) -> tuple[list[str], list[list[str]]]:
        """The headings and the rows."""
        rows = [["" if pd.isna(cell) else str(cell) for cell in row] for row in self.cells.to_numpy(object)]
        return [str(name) for name in self.cells.columns], rows


@dataclass(frozen=True)
class Picture:
    caption: str
    png: Path
    """The same picture lies beside it as a one-page vector PDF, with the suffix `.pdf`."""


@dataclass(frozen=True)
class Section:
    title: str
    parts: tuple[str | Table | Picture, ...]
    """In reading order. A string is a paragraph of plain text."""
