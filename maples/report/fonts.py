"""The fonts of plots and PDFs. They come with pip packages, so a bare machine draws the same bytes."""

import unicodedata
from functools import cache
from pathlib import Path

from maples.report.packaged import packaged_file

REGULAR = packaged_file("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
BOLD = REGULAR.with_name("DejaVuSans-Bold.ttf")
FALLBACK = packaged_file("matplotlib_fontja", "fonts/ipaexg.ttf")
"""Kana and kanji, which DejaVu lacks."""


@cache
def _letters(font: Path) -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(font, lazy=True) as opened:
        return frozenset(opened.getBestCmap())


def _can_print(letter: str) -> bool:
    if letter.isascii():
        return True
    # reportlab would set right-to-left scripts backwards.
    backwards = unicodedata.bidirectional(letter) in ("R", "AL")
    return not backwards and any(ord(letter) in _letters(font) for font in (REGULAR, FALLBACK))


def printable(label: str, key: str) -> str:
    """A country's label, or its key if the label would come out as boxes or backwards."""
    return label if all(map(_can_print, label)) else key
