"""Paragraphs and tables of the PDF, in which any text stays text."""

from collections.abc import Mapping, Sequence
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, FrameBreak, Paragraph, Table

from maples.report.fonts import BOLD, REGULAR, runs, width_of
from maples.report.palette import COLOURS, INK, RULE, WARNING

WIDTH = 504
"""Points: seven inches, like the plots."""
_PADDING, _ROW, _ROWS_KEPT_TOGETHER = 4, 11.5, 16


def _style(font: str, size: float, **more: object) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.3 * size, **{"textColor": INK, **more})


TITLE = _style(BOLD, 19, spaceAfter=8)
CHAPTER = _style(BOLD, 14, spaceBefore=18, spaceAfter=5)
SUBCHAPTER = _style(BOLD, 11, spaceBefore=14, spaceAfter=4)
CAPTION = _style(BOLD, 8, spaceBefore=9, spaceAfter=3)
BODY = _style(REGULAR, 8, spaceAfter=4)
BULLET = _style(REGULAR, 8, spaceAfter=2, leftIndent=10, bulletFontName=REGULAR, bulletFontSize=8)
SMALL = _style(REGULAR, 6.5, spaceBefore=3, spaceAfter=3)
ALERT = _style(BOLD, 9, spaceAfter=6, textColor=WARNING)
_CELL = {False: _style(REGULAR, 7), True: _style(REGULAR, 7, alignment=TA_RIGHT)}


def as_markup(text: str, style: ParagraphStyle) -> str:
    return "".join(
        escape(run) if font == style.fontName else f'<font name="{font}">{escape(run)}</font>'
        for font, run in runs(text, style.fontName)
    )


def paragraph(text: str, style: ParagraphStyle = BODY, anchor: str = "") -> Paragraph:
    """With `anchor`, it is a link to that heading."""
    markup = as_markup(text, style)
    if anchor:
        markup = f'<a href="#{anchor}" color="{COLOURS[0]}">{markup}</a>'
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


class _Table(Table):
    def split(self, width: float, height: float) -> list[Flowable]:
        """Rows that are held back for the next page would otherwise follow at once, under a second header."""
        parts: list[Flowable] = super().split(width, height)
        return [parts[0], FrameBreak(), *parts[1:]] if len(parts) > 1 else parts


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[str | Flowable]],
    left: int = 1,
    anchors: Mapping[tuple[int, int], str] | None = None,
) -> Table:
    """A table whose first `left` columns are aligned left, the others right. An empty header is left out.

    `anchors` makes links of some cells, by their place in `rows`.
    """
    cells = [list(row) for row in (header, *rows) if row]
    texts = [[cell for cell in column if isinstance(cell, str)] for column in zip(*cells, strict=True)]
    measured = {text: width_of(text, 7) + 2 * _PADDING + 0.1 for column in texts for text in set(column)}
    wanted = [max(measured[text] for text in column) for column in texts]
    widths = wanted
    if sum(wanted) > WIDTH:
        words = [max(" ".join(column).split(), key=len, default="") for column in texts]
        least = [width_of(word, 7) + 2 * _PADDING + 2 for word in words]
        # Headings wrap before the cells under them do.
        under = [max((measured[text] for text in column[bool(header) :]), default=0) for column in texts]
        widths = _fit(least, under)
    for number, row in enumerate(cells, start=-1 if header else 0):
        for column, cell in enumerate(row):
            if not cell or not isinstance(cell, str):
                continue
            anchor = anchors.get((number, column), "") if anchors else ""
            # A paragraph links, wraps and changes font, but is ten times slower than a string.
            if anchor or measured[cell] > widths[column] or runs(cell, "") != [("", cell)]:
                row[column] = paragraph(cell, _CELL[column >= left], anchor)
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
    flowable = _Table(
        cells,
        widths,
        style=style,
        repeatRows=int(bool(header)),
        rowSplitRange=(3, -3),
        hAlign="LEFT",
        spaceAfter=3,
    )
    flowable.least_height = _ROW * (min(len(cells), _ROWS_KEPT_TOGETHER) + 1)
    return flowable
