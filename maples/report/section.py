"""A chapter that a further analysis adds to a country's PDF and to the page."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd


@dataclass(frozen=True, eq=False)
class Table:
    caption: str
    cells: pd.DataFrame
    """Shown as it is: headings in words, numbers already formatted as text."""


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
