"""Paragraphs and tables of the PDF, in which any text stays text."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Paragraph, Table

from maples.report import fonts
from maples.report.palette import INK, RULE, WARNING

WIDTH = 504
"""Points: seven inches, like the plots."""
_PADDING = 4


@cache
def _font(path: Path) -> TTFont:
    font = TTFont(path.stem, path)
    pdfmetrics.registerFont(font)
    return font


REGULAR, BOLD = _font(fonts.REGULAR).fontName, _font(fonts.BOLD).fontName


def _style(font: str, size: float, **more: object) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.3 * size, **{"textColor": INK, **more})


TITLE = _style(BOLD, 19, spaceAfter=8)
CHAPTER = _style(BOLD, 12, spaceBefore=14, spaceAfter=5, keepWithNext=True)
CAPTION = _style(BOLD, 8, spaceBefore=9, spaceAfter=3, keepWithNext=True)
LOOSE_CAPTION = _style(BOLD, 8, spaceBefore=9, spaceAfter=3)
"""For a long table, which may start under it and go on overleaf."""
BODY = _style(REGULAR, 8, spaceAfter=4)
BULLET = _style(REGULAR, 8, spaceAfter=2, leftIndent=10, bulletFontName=REGULAR, bulletFontSize=8)
SMALL = _style(REGULAR, 6.5, spaceBefore=3, spaceAfter=3)
ALERT = _style(BOLD, 9, spaceAfter=6, textColor=WARNING)
_CELL = {False: _style(REGULAR, 7), True: _style(REGULAR, 7, alignment=TA_RIGHT)}


def _runs(text: str, font: str) -> list[tuple[str, str]]:
    """`text` on one line, cut into pieces with the font of each. The fallback is loaded only if needed."""
    glyphs = _font(fonts.REGULAR).face.charToGlyph
    pieces = groupby(" ".join(text.split()), lambda letter: ord(letter) in glyphs)
    return [(font if known else _font(fonts.FALLBACK).fontName, "".join(run)) for known, run in pieces]


def width_of(text: str, size: float) -> float:
    return sum(pdfmetrics.stringWidth(run, font, size) for font, run in _runs(text, REGULAR))


def draw_line(canvas: Canvas, x: float, y: float, text: str, size: float, room: float) -> None:
    """Draw `text`, cut short if it is wider than `room`."""
    while width_of(text, size) > room:
        text = text[: min(len(text) - 2, 200)] + "…"
    line = canvas.beginText(x, y)
    for font, run in _runs(text, REGULAR):
        line.setFont(font, size)
        line.textOut(run)
    canvas.drawText(line)


def paragraph(text: str, style: ParagraphStyle = BODY) -> Paragraph:
    markup = "".join(
        escape(run) if font == style.fontName else f'<font name="{font}">{escape(run)}</font>'
        for font, run in _runs(text, style.fontName)
    )
    return Paragraph(markup, style, bulletText="•" if style is BULLET else None)


def _fit(least: list[float], wanted: list[float]) -> list[float]:
    """Each column as wide as it wants, or else the widest give way, down to their longest word."""
    if sum(least) > WIDTH:
        least = [0.0] * len(least)
    limit = float(WIDTH)
    while (
        sum(widths := [max(low, min(high, limit)) for low, high in zip(least, wanted, strict=True)]) > WIDTH
    ):
        limit *= 0.95
    return widths


def table(header: Sequence[str], rows: Sequence[Sequence[str | Flowable]], left: int = 1) -> Table:
    """A table whose first `left` columns are aligned left, the others right. An empty header is left out."""
    cells = [list(row) for row in (header, *rows) if row]
    texts = [[cell for cell in column if isinstance(cell, str)] for column in zip(*cells, strict=True)]
    measured = {text: width_of(text, 7) + 2 * _PADDING + 0.1 for column in texts for text in set(column)}
    wanted = [max(measured[text] for text in column) for column in texts]
    widths = wanted
    if sum(wanted) > WIDTH:
        words = [max(" ".join(column).split(), key=len, default="") for column in texts]
        widths = _fit([width_of(word, 7) + 2 * _PADDING + 2 for word in words], wanted)
    for row in cells:
        for column, cell in enumerate(row):
            # A paragraph wraps and changes font, but is ten times slower than a string.
            if isinstance(cell, str) and (measured[cell] > widths[column] or _runs(cell, "") != [("", cell)]):
                row[column] = paragraph(cell, _CELL[column >= left]) if cell else ""
    style: list[tuple[object, ...]] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, 7, 9.1),
        ("ALIGN", (left, 0), (-1, -1), "RIGHT"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 1.2) for side in ("TOP", "BOTTOM")),
        ("LINEBELOW", (0, 0), (-1, -1), 0.25, RULE),
    ]
    if header:
        style += [("LINEBELOW", (0, 0), (-1, 0), 0.6, INK), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
    return Table(cells, widths, style=style, repeatRows=int(bool(header)), hAlign="LEFT", spaceAfter=3)
