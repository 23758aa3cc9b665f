"""A section of the reports. An analysis saves one as a file, and the PDF and the page lay it out.

A section's name is that of its file, `NAME.section.json`, or of its folder, `NAME/section.json`.
Any text in it may be a `Note`. That is saved as a record, and gets the config's labels when it is loaded.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from maples.errors import MaplesError
from maples.notes.note import with_notes, with_records
from maples.output import read_json, write_json

MISSING = "–"
"""In a table's cell that has no figure."""


def pvalue_text(value: float | None) -> str:
    if value is None or math.isnan(value):
        return MISSING
    # Rounded down, so that what is significant never prints as 0.050.
    return "< 0.001" if value < 0.001 else f"{math.floor(value * 1000 + 1e-9) / 1000:.3f}"


@dataclass(frozen=True)
class Link:
    """A table's cell that leads to a section. It is plain text in a report that lacks its target."""

    text: str
    country: str
    section: str
    """The section's name."""
    place: Mapping[str, str] = field(default_factory=dict)
    """Where in that section: see `Heading.place` and `Interactive`."""

    def __str__(self) -> str:
        return self.text


Cell = str | Link


@dataclass(frozen=True, eq=False)
class TextTable:
    caption: str
    cells: pd.DataFrame
    """Shown as it is: headings in words, numbers already formatted as text. A cell may be a `Link`."""
    left: int = 1
    """How many columns hold words, and are aligned left."""

    @classmethod
    def of_rows(
        cls, caption: str, header: Sequence[str], rows: Sequence[Sequence[Cell]], left: int
    ) -> "TextTable":
        return cls(caption, pd.DataFrame(rows, columns=pd.Index(header, dtype=object), dtype=object), left)

    def text(self) -> tuple[list[str], list[list[Cell]], int]:
        """The headings, the rows and `left`."""
        rows = [[_cell(value) for value in row] for row in self.cells.to_numpy(object)]
        return [name if isinstance(name, str) else str(name) for name in self.cells.columns], rows, self.left


def _cell(value: object) -> Cell:
    if isinstance(value, str | Link):
        return value
    return "" if pd.isna(value) else str(value)


@dataclass(frozen=True)
class Picture:
    caption: str
    png: Path
    """From the section's folder. The same picture lies beside it as a vector PDF, with the suffix `.pdf`."""


@dataclass(frozen=True)
class Heading:
    text: str
    outline: Sequence[str] = ()
    """Its bookmark under the section's, if not its text: ("TR1", "women") is an entry under an entry."""
    place: Mapping[str, str] = field(default_factory=dict)
    """A link leads to the first heading that agrees with it on all the keys that both have."""


@dataclass(frozen=True)
class Bullets:
    caption: str
    items: Sequence[str]


@dataclass(frozen=True)
class Contents:
    """A table whose rows each hold a link. In print, a last column gives the page that it leads to."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    left: int


@dataclass(frozen=True)
class NumberColumns:
    """A long table in small print, for the PDF alone. The first column is repeated if it has to be cut."""

    caption: str
    headings: Sequence[str]
    columns: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Interactive:
    """For the page alone. Its author answers for the escaping of users' text.

    The script runs after page.js, whose functions it may call, and finds a link's `place` in the address.
    """

    html: str
    style: str
    script: str


Part = str | TextTable | Picture | Heading | Bullets | Contents | NumberColumns | Interactive


@dataclass(frozen=True)
class Section:
    title: str
    parts: tuple[Part, ...]
    """In reading order. A string is a paragraph of plain text."""
    opening: bool = False
    """If so, it comes before all else: on the first page of a PDF, or the first screen of the page."""
    on_page: bool = True
    """False for a country's section whose content the page has in a section across the countries."""
    alerts: Sequence[str] = ()
    """Warnings for the head of the country's report."""
    closing: bool = False
    """If so, it comes after the results and the description of the survey."""
    unbroken: bool = False
    """If so, the PDF starts it where all of it has room."""
    appendix: bool = False
    """If so, the PDF has it in its appendix."""
    empty: bool = False
    """If so, its parts are sentences on why it has no results. They go to the description of the survey."""


def section_name(path: Path) -> str | None:
    """None if the file is no section."""
    if path.name == "section.json":
        return path.parent.name
    return path.name.removesuffix(".section.json") if path.name.endswith(".section.json") else None


_PLAIN_PARTS = {kind.__name__: kind for kind in (Heading, Bullets, NumberColumns, Interactive)}


def _saved_part(part: Part) -> Any:
    if isinstance(part, str):
        return part
    if isinstance(part, Picture):
        return {"caption": part.caption, "png": part.png.as_posix()}
    if isinstance(part, TextTable):
        header, rows, left = part.text()
        cells = [[cell if isinstance(cell, str) else asdict(cell) for cell in row] for row in rows]
        return {"caption": part.caption, "header": header, "rows": cells, "left": left}
    return {"kind": type(part).__name__, **(asdict(part) if isinstance(part, Contents) else vars(part))}


def _loaded_part(saved: Any, folder: Path) -> Part:
    if isinstance(saved, str):
        return saved
    if "png" in saved:
        return Picture(saved["caption"], folder / saved["png"])
    kind = saved.pop("kind", None)
    if kind in _PLAIN_PARTS:
        return _PLAIN_PARTS[kind](**saved)
    saved["rows"] = [
        [cell if isinstance(cell, str) else Link(**cell) for cell in row] for row in saved["rows"]
    ]
    return Contents(**saved) if kind == Contents.__name__ else TextTable.of_rows(**saved)


def save_section(section: Section, path: Path) -> None:
    saved = {**vars(section), "parts": [_saved_part(part) for part in section.parts]}
    write_json(with_records(saved), path, indent=None)


def load_section(path: Path) -> Section:
    saved = with_notes(read_json(path))
    return Section(**saved | {"parts": tuple(_loaded_part(part, path.parent) for part in saved["parts"])})


def load_sections(files: Sequence[Path]) -> dict[str, Section]:
    """The sections among a rule's input files, by name. Their pictures have to be among them too."""
    sections = {name: load_section(file) for file in files if (name := section_name(file))}
    pictures = [
        part.png for section in sections.values() for part in section.parts if isinstance(part, Picture)
    ]
    if undeclared := {file for png in pictures for file in (png, png.with_suffix(".pdf"))} - set(files):
        raise MaplesError(
            f"{min(undeclared)} is shown in a section, so its analysis must declare it for the reports."
        )
    return sections
