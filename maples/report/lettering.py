"""Text and keys of a figure, measured in the style's font and made to fit. Lengths are in points."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.textpath import text_to_path

LINE = 1.3
"""The height of a line of text, in multiples of the font's size."""

Key = Sequence[tuple[str, Any]]
"""Each label, and the artist, or the tuple of artists, that it explains."""


def font_of(size: Any) -> FontProperties:
    """The style's font in one of its sizes, such as `legend.fontsize`."""
    return FontProperties(size=rcParams[size])


@lru_cache(maxsize=4096)
def _line_width(line: str, font: FontProperties, file: str) -> float:
    """`file` is part of the cache's key: which font `serif` means depends on the style."""
    return float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0])


def text_width(text: str, font: FontProperties) -> float:
    return max((_line_width(line, font.copy(), findfont(font)) for line in text.splitlines()), default=0)


def text_height(text: str, font: FontProperties) -> float:
    return len(text.splitlines()) * LINE * font.get_size_in_points()


def wrapped(text: str, room: float, font: FontProperties) -> str:
    """In as many lines as it needs. A word that is wider than the room loses its middle."""
    if text_width(text, font) <= room:
        return text
    lines = []
    for paragraph in text.splitlines():
        lines.append("")
        for word in paragraph.split():
            if lines[-1] and text_width(f"{lines[-1]} {word}", font) > room:
                lines.append("")
            lines[-1] = f"{lines[-1]} {_within(word, room, font)}".lstrip()
    return "\n".join(lines)


def _within(word: str, room: float, font: FontProperties) -> str:
    shown, kept = word, len(word) // 2
    while kept > 1 and text_width(shown, font) > room:
        kept -= 1
        shown = f"{word[:kept]}…{word[-kept:]}"
    return shown


def key_columns(key: Key, room: float) -> tuple[list[str], int, float]:
    """The labels, the number of columns and the height of a key in as few rows as fit into `room`."""
    if not key:
        return [], 0, 0
    font = font_of("legend.fontsize")
    size = font.get_size_in_points()
    sample = size * (rcParams["legend.handlelength"] + rcParams["legend.handletextpad"])
    border, between = 2 * size * rcParams["legend.borderpad"], size * rcParams["legend.columnspacing"]
    labels = [wrapped(label, room - border - sample, font) for label, _ in key]
    widths = np.array([sample + text_width(label, font) for label in labels])
    for rows in range(1, len(key) + 1):
        columns = math.ceil(len(key) / rows)
        # matplotlib fills one column after another, as array_split does.
        if sum(own.max() + between for own in np.array_split(widths, columns)) - between + border <= room:
            break
    spacing = size * rcParams["legend.labelspacing"]
    heights = np.array([text_height(label, font) - 0.15 * size + spacing for label in labels])
    return labels, columns, border + max(own.sum() for own in np.array_split(heights, columns)) - spacing
