"""Where panels and keys go on a sheet, and the parts that plots have in common. Lengths are in inches."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from maples.arrays import Floats
from maples.report.palette import COLOURS, DASHES, RULE
from maples.report.sheet.sheet import KEY_ROW, WIDTH, Lettering, Mark, PanelKey, Scale, Sheet, Stroke, heading
from maples.report.words import shorten, width_in_letters

LEFT, _TOP, _RIGHT, _GAP = 0.68, 0.78, 0.15, 0.72
_KEY_SAMPLE, _KEY_LETTER, _WIDEST_KEY = 0.45, 0.057, 6.2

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


def key_across(entries: Iterable[KeyEntry], left: float, top: float) -> tuple[PanelKey, float]:
    """A key across the sheet in as few rows as will do, and where it ends."""
    listed = [(shorten(label, 45), marks) for label, marks in entries]
    widths = [_KEY_SAMPLE + _KEY_LETTER * width_in_letters(label) for label, _ in listed]
    for rows in range(1, len(listed) + 1):
        columns = [max(widths[start : start + rows]) for start in range(0, len(listed), rows)]
        if sum(columns) <= _WIDEST_KEY:
            break
    return PanelKey(listed, left, top, len(columns)), top + KEY_ROW * rows


def key_in_corner(entries: Sequence[KeyEntry], place: PanelPlace) -> PanelKey:
    """At the top right of a panel."""
    width = _KEY_SAMPLE + _KEY_LETTER * max(width_in_letters(label) for label, _ in entries)
    return PanelKey(entries, place.left + place.width - width, place.top, backed=True)


def numbered_line(number: int, x: Floats, y: Floats) -> Stroke:
    """In the colour and the dashes of a panel's line of that number."""
    return Stroke(x, y, COLOURS[number % len(COLOURS)], DASHES[number % len(DASHES)])


def rules(x: Scale, y: Scale) -> list[Mark]:
    """A pale line across the panel at each tick of `y`."""
    return [Stroke(np.array([x.low, x.high]), np.full(2, tick), RULE, width=0.4) for tick in y.ticks]


def notice_sheet(title: str, reason: str, synthetic: bool) -> Sheet:
    """In place of a plot that has nothing to show."""
    return Sheet(1.0, [*heading(title, "", synthetic), Lettering(reason, WIDTH / 2, 0.7, align="center")])
