"""A chapter that a further analysis adds to a country's PDF and to the page."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from maples.output import read_json, write_json


@dataclass(frozen=True, eq=False)
class Table:
    caption: str
    cells: pd.DataFrame
    """Shown as it is: headings in words, numbers already formatted as text."""
    left: int = 1
    """How many columns hold words, and are aligned left."""

    def text(self) -> tuple[list[str], list[list[str]], int]:
        """The headings, the rows and `left`."""
        rows = [["" if pd.isna(cell) else str(cell) for cell in row] for row in self.cells.to_numpy(object)]
        return [str(name) for name in self.cells.columns], rows, self.left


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


def save_section(section: Section, path: Path) -> None:
    """Pictures are named from the section's own folder."""

    def plain(part: str | Table | Picture) -> Any:
        if isinstance(part, Table):
            return dict(zip(("caption", "header", "rows", "left"), (part.caption, *part.text()), strict=True))
        return {"caption": part.caption, "png": part.png.name} if isinstance(part, Picture) else part

    write_json({"title": section.title, "parts": [plain(part) for part in section.parts]}, path)


def load_section(path: Path) -> Section:
    def part(entry: Any) -> str | Table | Picture:
        if isinstance(entry, str):
            return entry
        if "png" in entry:
            return Picture(entry["caption"], path.with_name(entry["png"]))
        return Table(entry["caption"], pd.DataFrame(entry["rows"], columns=entry["header"]), entry["left"])

    saved = read_json(path)
    return Section(saved["title"], tuple(map(part, saved["parts"])))
