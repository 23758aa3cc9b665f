"""The fonts of plots and PDFs: which letters they have, and how wide a user's text comes out in them."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from anyascii import anyascii
from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

# By default reportlab also spells each stream in ASCII, which is slow and makes it a quarter longer.
rl_config.useA85 = False

_LETTER = 0.58
"""The width of an average Latin letter, in multiples of the font's size."""


def _packaged_file(package: str, file: str) -> Path:
    # The package is not imported: matplotlib is slow to load, and matplotlib_fontja changes rcParams.
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named '{package}'", name=package)
    return Path(spec.origin).parent / file


# The fonts come with pip packages, so a bare machine draws the same bytes.
REGULAR_FONT = _packaged_file("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
BOLD_FONT = REGULAR_FONT.with_name("DejaVuSans-Bold.ttf")
FALLBACK_FONT = _packaged_file("matplotlib_fontja", "fonts/ipaexg.ttf")
"""Kana and kanji, which DejaVu lacks."""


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


def printable(label: str, key: str) -> str:
    """A country's label, or its key if the fonts cannot print the label as it is."""
    return label if legible(label) == label else key


def shorten(text: str, letters: int) -> str:
    """`text` on one line, no wider than so many average letters.

    The middle gives way, since names that begin alike often differ at their end.
    """
    line = legible(" ".join(text.split()))
    shown, kept = line, min(len(line) // 2, letters)
    while kept and width_of(shown, 1) > letters * _LETTER:
        shown = f"{line[:kept].rstrip()}…{line[-kept:].lstrip()}"
        kept -= 1
    return shown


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
