"""Where panels and keys go on a sheet, and the parts that plots have in common. Lengths are in inches."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from maples.arrays import Floats
from maples.report.labels import shorten
from maples.report.palette import COLOURS, DASHES, RULE
from maples.report.pdf.letters import width_of
from maples.report.sheet.sheet import (
    INCH,
    KEY_ROW,
    KEY_TEXT,
    WIDTH,
    Lettering,
    Mark,
    PanelKey,
    Scale,
    Sheet,
    Stroke,
    heading,
)

LEFT, _TOP, _RIGHT, _GAP = 0.68, 0.78, 0.15, 0.72
_KEY_SAMPLE, _WIDEST_KEY = 0.45, 6.2

KeyEntry = tuple[str, Sequence[Mark]]


class PanelPlace(NamedTuple):
    left: float
    top: float
    width: float
    height: float


def grid(rows: int, columns: int, height: float, bottom: float) -> list[PanelPlace]:
    """Row by row, with room for each panel's title and axis labels, and `bottom` under the last row."""
    width = (WIDTH - LEFT - _RIGHT - _GAP * (columns - 1)) / columns
    each = (height - _TOP - bottom - _GAP * (rows - 1)) / rows
    return [
        PanelPlace(LEFT + column * (width + _GAP), _TOP + row * (each + _GAP), width, each)
        for row in range(rows)
        for column in range(columns)
    ]


def _entry_width(label: str) -> float:
    return _KEY_SAMPLE + width_of(label, KEY_TEXT) / INCH


def key_across(entries: Iterable[KeyEntry], left: float, top: float) -> tuple[PanelKey, float]:
    """A key across the sheet in as few rows as will do, and where it ends."""
    listed = [(shorten(label, 45), marks) for label, marks in entries]
    widths = [_entry_width(label) for label, _ in listed]
    for rows in range(1, len(listed) + 1):
        columns = [max(widths[start : start + rows]) for start in range(0, len(listed), rows)]
        if sum(columns) <= _WIDEST_KEY:
            break
    return PanelKey(listed, left, top, len(columns)), top + KEY_ROW * rows


def key_in_corner(entries: Sequence[KeyEntry], place: PanelPlace) -> PanelKey:
    """At the top right of a panel."""
    width = max(_entry_width(label) for label, _ in entries)
    return PanelKey(entries, place.left + place.width - width, place.top)


def numbered_line(number: int, x: Floats, y: Floats) -> Stroke:
    """In the colour and the dashes of a panel's line of that number."""
    return Stroke(x, y, COLOURS[number % len(COLOURS)], DASHES[number % len(DASHES)])


def rules(x: Scale, heights: Iterable[float]) -> list[Mark]:
    """A pale line across the panel at each of these values."""
    return [Stroke(np.array([x.low, x.high]), np.full(2, height), RULE, width=0.4) for height in heights]


def notice_sheet(title: str, reason: str, synthetic: bool) -> Sheet:
    """In place of a plot that has nothing to show."""
    return Sheet(1.0, [*heading(title, "", synthetic), Lettering(reason, WIDTH / 2, 0.7, align="center")])
