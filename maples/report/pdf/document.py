"""Pages, bookmarks and page numbers, and the plots, which are placed as they are and not drawn again."""

import hashlib
import io
import re
from contextlib import closing
from itertools import groupby
from pathlib import Path

import pypdfium2
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Paragraph

from maples.report.fonts import BOLD, REGULAR, draw_line
from maples.report.palette import INK, SYNTHETIC, WARNING
from maples.report.pdf.breaks import HEIGHT, with_page_breaks
from maples.report.pdf.text import CHAPTER, SUBCHAPTER, WIDTH, as_markup

_LEFT, _BOTTOM = (A4[0] - WIDTH) / 2, 48
_TALLEST_PLOT, _UNDER_PLOT = 660, 24
_SMALLEST_PLOT = 0.6
"""As a share of its full size."""


class _Heading(Paragraph):
    """Notes how high on its page it was drawn, for the links that lead to it."""

    def draw(self) -> None:
        self.top = self.canv.absolutePosition(0, self.height)[1]
        super().draw()


def heading(text: str, anchor: str, outline: tuple[str, ...] = (), chapter: bool = False) -> Paragraph:
    """A heading that links may lead to. `outline` places its bookmark: ("A", "b") is b under A."""
    style = CHAPTER if chapter else SUBCHAPTER
    flowable = _Heading(as_markup(text, style), style)
    flowable.bookmark = anchor, outline
    return flowable


class PageOf(Flowable):
    """The number of a later heading's page, as a link. It is a PDF form, filled in when that page comes."""

    def __init__(self, anchor: str) -> None:
        super().__init__()
        self.anchor, self.width, self.height = anchor, 16, 9

    def draw(self) -> None:
        self.canv.doForm(self.anchor)
        self.canv.linkRect("", self.anchor, (0, 0, self.width, self.height), relative=1, thickness=0)


class Plot(Flowable):
    """Keeps room for a one-page vector PDF. It shrinks a little rather than leave a page nearly empty."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.source = path.read_bytes()
        with closing(pypdfium2.PdfDocument(self.source)) as plot:
            self.size = plot.get_page_size(0)
        self.full_scale = self.scale = min(1, WIDTH / self.size[0], _TALLEST_PLOT / self.size[1])
        self.least_height, self.spaceBefore = self.size[1] * self.scale + _UNDER_PLOT, 4
        self.page, self.corner = 0, (0.0, 0.0)
        self.tail = 0.0
        """The height of what follows it, if that is too little for a last page of its own."""

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        fitting = [(height - under) / self.size[1] for under in (_UNDER_PLOT + self.tail, _UNDER_PLOT)]
        legible = (scale for scale in fitting if scale >= _SMALLEST_PLOT * self.full_scale)
        self.scale = min(next(legible, self.full_scale), self.full_scale)
        self.width, self.height = self.size[0] * self.scale, self.size[1] * self.scale
        return self.width, self.height

    def draw(self) -> None:
        self.page, self.corner = self.canv.getPageNumber() - 1, self.canv.absolutePosition(0, 0)


class _Document(BaseDocTemplate):
    def __init__(self, file: io.BytesIO, title: str, synthetic: bool) -> None:
        super().__init__(file, pagesize=A4, title=title, author="", subject="", creator="maples", lang="en")
        self.invariant, self.initialFontName = True, REGULAR
        self._synthetic = synthetic
        self._outline: tuple[str, ...] = ()
        frame = Frame(_LEFT, _BOTTOM, WIDTH, HEIGHT, 0, 0, 0, 0)
        self.addPageTemplates(PageTemplate(frames=[frame], onPage=self._margins))

    def _margins(self, canvas: Canvas, _: BaseDocTemplate) -> None:
        canvas.saveState()
        canvas.setFillColor(INK)
        draw_line(canvas, _LEFT, 28, self.title, 7, WIDTH - 60)
        canvas.setFont(REGULAR, 7)
        canvas.drawRightString(_LEFT + WIDTH, 28, f"Page {canvas.getPageNumber()}")
        if self._synthetic:
            canvas.setFillColor(WARNING)
            canvas.setFont(BOLD, 8)
            canvas.drawRightString(_LEFT + WIDTH, A4[1] - 34, SYNTHETIC)
        canvas.restoreState()

    def afterFlowable(self, flowable: Flowable) -> None:
        if not hasattr(flowable, "bookmark"):
            return
        canvas, (anchor, outline) = self.canv, flowable.bookmark
        top = flowable.top + 12
        for depth, entry in enumerate(outline):
            if outline[: depth + 1] != self._outline[: depth + 1]:
                canvas.bookmarkPage(f"{anchor}.{depth}", fit="XYZ", top=top)
                canvas.addOutlineEntry(entry, f"{anchor}.{depth}", depth, closed=True)
        self._outline = outline or self._outline
        canvas.bookmarkPage(anchor, fit="XYZ", top=top)
        canvas.showOutline()
        page = canvas.getPageNumber()
        canvas.beginForm(anchor, 0, 0, 16, 9)
        canvas.setFont(REGULAR, 7)
        canvas.drawRightString(16, 2, str(page))
        canvas.endForm()


def write_document(story: list[Flowable], title: str, synthetic: bool, path: Path) -> None:
    plots = [flowable for flowable in story if isinstance(flowable, Plot)]
    text = io.BytesIO()
    _Document(text, title, synthetic).build(with_page_breaks(story))
    with closing(pypdfium2.PdfDocument(text.getvalue())) as document:
        for number, on_page in groupby(plots, lambda plot: plot.page):
            page = document[number]
            for plot in on_page:
                with closing(pypdfium2.PdfDocument(plot.source)) as source:
                    placed = source.page_as_xobject(0, document).as_pageobject()
                placed.transform(pypdfium2.PdfMatrix().scale(plot.scale, plot.scale).translate(*plot.corner))
                page.insert_obj(placed)
            page.gen_content()  # slow, as it goes through the whole document
        document.save(whole := io.BytesIO())
    path.write_bytes(_with_steady_id(whole.getvalue()))


def _with_steady_id(pdf: bytes) -> bytes:
    """PDFium draws the second half of a file's identifier at random. A digest of the rest replaces it."""
    body, keyword, trailer = pdf.rpartition(b"trailer")
    digest = hashlib.sha256(body).hexdigest()[:32].upper().encode()
    return body + keyword + re.sub(rb"(?<=><)[0-9A-F]{32}(?=>\])", digest, trailer)
