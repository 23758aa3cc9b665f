"""A sheet as a vector PDF and a PNG. Drawn by reportlab, which is several times as quick as matplotlib."""

import io
import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import Canvas

from maples.arrays import Floats
from maples.report.palette import INK
from maples.report.pdf.letters import BOLD, REGULAR, draw_line, width_of
from maples.report.raster import write_plot
from maples.report.sheet.sheet import (
    INCH,
    KEY_ROW,
    KEY_TEXT,
    TITLE_ABOVE,
    WIDTH,
    X_LABEL_BELOW,
    Y_LABEL_LEFT,
    Dots,
    Mark,
    Panel,
    PanelKey,
    Ribbon,
    Scale,
    Sheet,
    Stroke,
)

_TICK, _KEY_SAMPLE = 3.5, 20
_ALIGNMENT = {"left": 0, "center": 0.5, "right": 1}
# Markers one unit across, as PDF paths: m moves, l draws a line, c a Bézier curve, re a rectangle, h closes.
_SHAPES = {
    "o": ".5 0 m .5 .67 -.5 .67 -.5 0 c -.5 -.67 .5 -.67 .5 0 c h",
    "s": "-.45 -.45 .9 .9 re",
    "D": "0 .65 m .65 0 l 0 -.65 l -.65 0 l h",
    "v": "0 -.6 m .55 .45 l -.55 .45 l h",
    "^": "0 .5 m .5 -.5 l -.5 -.5 l h",
    "P": "-.6 -.2 1.2 .4 re -.2 -.6 .4 1.2 re",
}
_colour = cache(HexColor)


def _stretches(*lines: Floats) -> Iterator[slice]:
    """The runs of places at which all of these have a value."""
    known = np.isfinite(lines).all(axis=0)
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False))
    return map(slice, edges[::2], edges[1::2])


def _path(x: Floats, y: Floats) -> str:
    """Written here, as reportlab's paths spend most of a plot's time on formatting numbers."""
    first, *others = (f"{across:.2f} {up:.2f}" for across, up in zip(x.tolist(), y.tolist(), strict=True))
    return f"{first} m " + "".join(f"{point} l " for point in others)


def _draw_mark(canvas: Canvas, mark: Mark, x: Floats, y: Floats, y_upper: Floats) -> None:
    """Draw in the look of `mark` at these points of the page. Only a ribbon uses `y_upper`."""
    canvas.saveState()
    canvas.setStrokeColor(_colour(mark.colour))
    canvas.setFillColor(_colour(mark.colour), mark.opacity if isinstance(mark, Ribbon) else None)
    if isinstance(mark, Stroke):
        canvas.setLineWidth(mark.width)
        canvas.setDash([length * mark.width for length in mark.dashes])
        paths = [_path(x[run], y[run]) + "S" for run in _stretches(y)]
    elif isinstance(mark, Ribbon):
        paths = [
            _path(np.r_[x[run], x[run][::-1]], np.r_[y[run], y_upper[run][::-1]]) + "f"
            for run in _stretches(y, y_upper)
        ]
    else:
        canvas.setLineWidth(0.6 / mark.size)
        shape = f"{_SHAPES[mark.shape]} {'S' if mark.hollow else 'f'}"
        paths = [
            f"q {mark.size} 0 0 {mark.size} {across:.2f} {up:.2f} cm {shape} Q"
            for across, up in zip(x.tolist(), y.tolist(), strict=True)
        ]
    canvas.addLiteral("\n".join(paths))
    canvas.restoreState()


def _along(scale: Scale, values: Floats, length: float) -> Floats:
    """How far values lie along an axis of this length. What is far off the scale is brought nearer."""
    low, high = scale.low, scale.high
    if scale.log:
        values, low, high = np.log(np.maximum(values, 1e-300)), math.log(low), math.log(high)
    return length * np.clip((values - low) / (high - low), -50, 50)


def _write(
    canvas: Canvas, text: str, x: float, y: float, size: float, align: str, font: str = REGULAR
) -> None:
    if text:
        draw_line(canvas, x - _ALIGNMENT[align] * width_of(text, size, font), y, text, size, font=font)


def _draw_marks(canvas: Canvas, panel: Panel, width: float, height: float) -> None:
    edge = canvas.beginPath()
    edge.rect(0, 0, width, height)
    for mark in panel.marks:
        x = _along(panel.x, mark.x, width)
        if isinstance(mark, Dots):
            inside = (mark.y >= panel.y.low) & (mark.y <= panel.y.high)
            y = _along(panel.y, mark.y[inside], height)
            _draw_mark(canvas, mark, x[inside], y, y)
            continue
        lower, upper = (mark.lower, mark.upper) if isinstance(mark, Ribbon) else (mark.y, mark.y)
        canvas.saveState()
        canvas.clipPath(edge, stroke=0)
        _draw_mark(canvas, mark, x, _along(panel.y, lower, height), _along(panel.y, upper, height))
        canvas.restoreState()


def _draw_x_axis(canvas: Canvas, scale: Scale, width: float) -> None:
    places = _along(scale, np.array(scale.ticks), width)
    if scale.ruled:
        canvas.lines([(0, 0, width, 0), *((x, 0, x, -_TICK) for x in places)])
    for text, x in zip(scale.tick_texts, places, strict=True):
        _write(canvas, text, x, -_TICK - 1.2 * scale.text_size, scale.text_size, "center")
    _write(canvas, scale.label, width / 2, -X_LABEL_BELOW * INCH - 6, 8, "center")


def _draw_y_axis(canvas: Canvas, scale: Scale, height: float) -> None:
    places, size = _along(scale, np.array(scale.ticks), height), scale.text_size
    if scale.ruled:
        canvas.lines([(0, 0, 0, height), *((0, y, -_TICK, y) for y in places)])
    for text, y in zip(scale.tick_texts, places, strict=True):
        lines = text.split("\n")
        for number, line in enumerate(lines):
            middle = y + 1.15 * size * ((len(lines) - 1) / 2 - number)
            _write(canvas, line, -_TICK - 2.5, middle - 0.36 * size, size, "right")
    canvas.saveState()
    canvas.rotate(90)
    _write(canvas, scale.label, height / 2, Y_LABEL_LEFT * INCH + 2, 8, "center")
    canvas.restoreState()


def _draw_panel(canvas: Canvas, panel: Panel) -> None:
    width, height = panel.width * INCH, panel.height * INCH
    canvas.saveState()
    canvas.translate(panel.left * INCH, -panel.top * INCH - height)
    _draw_marks(canvas, panel, width, height)
    canvas.setLineWidth(0.6)
    _draw_x_axis(canvas, panel.x, width)
    _draw_y_axis(canvas, panel.y, height)
    _write(canvas, panel.title, 0, height + TITLE_ABOVE * INCH, panel.title_size, "left")
    canvas.restoreState()


def _draw_key(canvas: Canvas, key: PanelKey) -> None:
    rows = math.ceil(len(key.entries) / key.columns)
    columns = [key.entries[start : start + rows] for start in range(0, len(key.entries), rows)]
    widths = [_KEY_SAMPLE + 12 + max(width_of(label, KEY_TEXT) for label, _ in column) for column in columns]
    left = key.left * INCH
    for column, width in zip(columns, widths, strict=True):
        for row, (label, marks) in enumerate(column):
            middle = -(key.top + (row + 0.5) * KEY_ROW) * INCH
            for mark in marks:
                x = np.array([0.5] if isinstance(mark, Dots) else [0, 1]) * _KEY_SAMPLE + left
                y, half = np.full(len(x), middle), 3 if isinstance(mark, Ribbon) else 0
                _draw_mark(canvas, mark, x, y - half, y + half)
            _write(canvas, label, left + _KEY_SAMPLE + 4, middle - 2.4, KEY_TEXT, "left")
        left += width


def _as_pdf(sheet: Sheet) -> bytes:
    file = io.BytesIO()
    canvas = Canvas(file, (WIDTH * INCH, sheet.height * INCH), invariant=True, initialFontName=REGULAR)
    canvas.setCreator("maples")
    canvas.setTitle(sheet.texts[0].text)
    canvas.translate(0, sheet.height * INCH)
    canvas.setLineJoin(1)
    for text in sheet.texts:
        canvas.setFillColor(text.colour)
        font = BOLD if text.bold else REGULAR
        _write(canvas, text.text, text.x * INCH, -text.baseline * INCH, text.size, text.align, font)
    canvas.setFillColor(INK)
    for panel in sheet.panels:
        _draw_panel(canvas, panel)
        if panel.key:
            _draw_key(canvas, panel.key)
    canvas.save()
    return file.getvalue()


def save_sheet(sheet: Sheet, png: Path, pdf: Path) -> None:
    write_plot(_as_pdf(sheet), png, pdf)
