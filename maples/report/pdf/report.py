"""A country's PDF: its first page, its contents, its other sections, and then those of the appendix."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from string import ascii_uppercase

from reportlab.platypus import Flowable

from maples.report.country import CountryReport
from maples.report.pdf.breaks import on_a_new_page, on_one_page
from maples.report.pdf.columns import column_tables
from maples.report.pdf.document import PageOf, Plot, heading, write_document
from maples.report.pdf.text import ALERT, BULLET, CAPTION, SMALL, TITLE, paragraph, table
from maples.report.section import (
    Bullets,
    Cell,
    Contents,
    Heading,
    Link,
    NumberColumns,
    Part,
    Picture,
    TextTable,
)

Story = Iterator[Flowable]
_APPENDIX, _FEWEST_FOR_CONTENTS = "Appendix", 3


def _anchor(country: CountryReport, link: Link) -> str:
    """The heading that a link leads to, or nothing if this PDF lacks it."""
    if link.country != country.key or link.section not in country.sections:
        return ""
    chapter = f"section{list(country.sections).index(link.section)}"
    if not link.place:
        return chapter
    for number, part in enumerate(country.sections[link.section].parts):
        if isinstance(part, Heading) and part.place and _agree(part.place, link.place):
            return f"{chapter}-{number}"
    return ""


def _agree(one: Mapping[str, str], other: Mapping[str, str]) -> bool:
    return all(one[key] == other[key] for key in one.keys() & other.keys())


def _anchors(country: CountryReport, rows: Sequence[Sequence[Cell]]) -> dict[tuple[int, int], str]:
    return {
        (row, column): anchor
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, Link) and (anchor := _anchor(country, cell))
    }


def _contents(country: CountryReport, contents: Contents) -> Flowable:
    anchors = _anchors(country, contents.rows)
    pages = {row: PageOf(anchor) for (row, _), anchor in anchors.items()}
    rows = [[*map(str, cells), pages.get(row, "")] for row, cells in enumerate(contents.rows)]
    return table([*contents.header, "Page"], rows, contents.left, anchors)


def _part(country: CountryReport, part: Part) -> Story:
    if isinstance(part, TextTable | Bullets | NumberColumns) and part.caption:
        yield paragraph(part.caption, CAPTION)
    match part:
        case str():
            yield paragraph(part)
        case Bullets():
            yield from (paragraph(item, BULLET) for item in part.items)
        case TextTable():
            header, rows, left = part.text()
            texts = [list(map(str, cells)) for cells in rows]
            yield table(header if any(header) else (), texts, left, _anchors(country, rows))
        case Contents():
            yield _contents(country, part)
        case NumberColumns():
            yield from column_tables(part.headings, part.columns)
        case Picture():
            yield Plot(part.png.with_suffix(".pdf"))
            if part.caption:
                yield paragraph(part.caption, SMALL)


def _titles(country: CountryReport) -> dict[str, str]:
    """By the section's name. Those of the appendix have a letter."""
    titles = {name: section.title for name, section in country.sections.items()}
    appended = [name for name, section in country.sections.items() if section.appendix]
    lettered = zip(ascii_uppercase, appended, strict=False)
    return titles | {name: f"{_APPENDIX} {letter}. {titles[name]}" for letter, name in lettered}


def _section(country: CountryReport, name: str, title: str) -> Story:
    section, anchor = country.sections[name], _anchor(country, Link(title, country.key, name))
    outline = (_APPENDIX, section.title) if section.appendix else (section.title,)
    yield heading(title, anchor, outline, chapter=True)
    for number, part in enumerate(section.parts):
        if isinstance(part, Heading):
            yield heading(part.text, f"{anchor}-{number}", (*outline, *(part.outline or [part.text])))
        else:
            yield from _part(country, part)


def _table_of_contents(country: CountryReport, titles: Mapping[str, str]) -> Story:
    yield heading("Contents", "contents", ("Contents",), chapter=True)
    rows = [[Link(title, country.key, name)] for name, title in titles.items()]
    yield _contents(country, Contents(["Chapter"], rows, left=1))


def write_pdf(country: CountryReport, path: Path) -> None:
    title, titles = f"{country.label}: family and fertility events", _titles(country)
    story = [paragraph(title, TITLE), *map(paragraph, filter(None, [country.source]))]
    # What is in the appendix is not what most readers came for, and its own notes say the same.
    appended = [alert for each in country.sections.values() if each.appendix for alert in each.alerts]
    story += [paragraph(alert, ALERT) for alert in country.alerts if alert not in appended]
    after_opening = next((name for name, each in country.sections.items() if not each.opening), None)
    first_appended = next((name for name, each in country.sections.items() if each.appendix), None)
    for name, section in country.sections.items():
        if name == after_opening and len(titles) >= _FEWEST_FOR_CONTENTS:
            story += _table_of_contents(country, titles)
        flowables = list(_section(country, name, titles[name]))
        if name == first_appended:
            story += on_a_new_page(flowables)
        else:
            story += on_one_page(flowables) if section.unbroken else flowables
    write_document(story, title, country.synthetic, path)
