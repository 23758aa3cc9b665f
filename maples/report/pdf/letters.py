"""Text on a reportlab canvas, each letter in a font that has it."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

from anyascii import anyascii
from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from maples.report.palette import BOLD_FONT, FALLBACK_FONT, REGULAR_FONT

# By default reportlab also spells each stream in ASCII, which is slow and makes it a quarter longer.
rl_config.useA85 = False


@cache
def _font(path: Path) -> TTFont:
    font = TTFont(path.stem, path, asciiReadable=False)  # so that only the letters in use are embedded
    pdfmetrics.registerFont(font)
    return font


REGULAR, BOLD = _font(REGULAR_FONT).fontName, _font(BOLD_FONT).fontName


def _can_print(letter: str) -> bool:
    if letter.isascii():
        return True
    # reportlab would set right-to-left scripts backwards.
    backwards = unicodedata.bidirectional(letter) in ("R", "AL")
    return not backwards and any(
        ord(letter) in _font(path).face.charToGlyph for path in (REGULAR_FONT, FALLBACK_FONT)
    )


def legible(text: str) -> str:
    """`text`, in which each word that would come out as boxes or backwards is spelt in Latin letters."""
    if text.isascii():
        return text
    return re.sub(r"\S+", lambda word: word[0] if all(map(_can_print, word[0])) else anyascii(word[0]), text)


def runs(text: str, font: str) -> list[tuple[str, str]]:
    """`text` on one line, cut into pieces with the font of each. The fallback is loaded only if needed."""
    line = legible(" ".join(text.split()))
    if line.isascii():
        return [(font, line)]
    glyphs = _font(REGULAR_FONT).face.charToGlyph
    pieces = groupby(line, lambda letter: ord(letter) in glyphs)
    return [(font if known else _font(FALLBACK_FONT).fontName, "".join(run)) for known, run in pieces]


@lru_cache(maxsize=4096)
def width_of(text: str, size: float, font: str = REGULAR) -> float:
    return sum(pdfmetrics.stringWidth(run, name, size) for name, run in runs(text, font))


def draw_line(
    canvas: Canvas, x: float, y: float, text: str, size: float, room: float = math.inf, font: str = REGULAR
) -> None:
    """Draw `text`, cut short if it is wider than `room`."""
    while width_of(text, size, font) > room:
        text = text[: min(len(text) - 2, 200)] + "…"
    line = canvas.beginText(x, y)
    for name, run in runs(text, font):
        line.setFont(name, size)
        line.textOut(run)
    canvas.drawText(line)
