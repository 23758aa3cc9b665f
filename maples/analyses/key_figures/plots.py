"""Key figures as dots with their intervals, in one panel for each."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.key_figures.indicators import INDICATORS
from maples.analyses.life_tables.indicators import LEVELS
from maples.arrays import Floats
from maples.report import words
from maples.report.labels import shorten
from maples.report.palette import COLOURS, INK, MARKERS
from maples.report.sheet.layout import LEFT, PanelPlace, key_across, notice_sheet
from maples.report.sheet.sheet import WIDTH, Dots, Mark, Panel, Ribbon, Scale, Sheet, Stroke, heading
from maples.report.sheet.ticks import linear_ticks

_SUBTITLE = "Period figures, with 95% intervals"
_MOST_COLUMNS = 4
_MOST_DOTS = 120
"""Down the picture. With many countries, only the first panels are drawn."""
# The layout, in inches.
_TOP, _LEFT, _RIGHT, _ABOVE_KEY = 0.72, 1.32, 0.18, 0.27
_BETWEEN_COLUMNS, _BETWEEN_ROWS = 0.2, 0.46
_LOWEST_ROW, _DOT = 0.14, 0.068


class _DotLook(NamedTuple):
    colour: str
    shape: str
    size: float = 3.5
    hollow: bool = False


_SEX_LOOKS = {"women": _DotLook(COLOURS[1], MARKERS[0]), "men": _DotLook(COLOURS[0], MARKERS[1], hollow=True)}
_LEVEL_LOOKS = {
    ALL: _DotLook(INK, MARKERS[0], size=4.5),
    **{
        level: _DotLook(COLOURS[number], MARKERS[1 + number % (len(MARKERS) - 1)])
        for number, level in enumerate(LEVELS)
    },
}
_LEVEL_NAMES = {level: words.level("EDU", level) for level in _LEVEL_LOOKS}


def plot_by_education(figures: pd.DataFrame, title: str) -> Sheet:
    """One country: a row for each level of education, and a dot for each sex."""
    return _dot_plot(figures, title, "education", _LEVEL_NAMES, "sex", _SEX_LOOKS)


def plot_by_country(figures: pd.DataFrame, title: str, labels: Mapping[str, str]) -> Sheet:
    """One sex: a row for each country, and a dot for each level of education."""
    synthetic = set(figures.loc[figures["synthetic"], "country"])
    marked = set() if figures["synthetic"].all() else synthetic
    names = {key: shorten(label, 20) + "\n(synthetic)" * (key in marked) for key, label in labels.items()}
    return _dot_plot(figures, title, "country", names, "education", _LEVEL_LOOKS)


def _dot_plot(
    figures: pd.DataFrame,
    title: str,
    rows_by: str,
    row_names: Mapping[str, str],
    dots_by: str,
    looks: Mapping[str, _DotLook],
) -> Sheet:
    synthetic = bool(figures["synthetic"].all())
    figures = figures[figures["value"].notna()]
    if figures.empty:
        return notice_sheet(title, "The survey supports none of the key figures.", synthetic)
    rows = [key for key in row_names if key in set(figures[rows_by])]
    dots = [key for key in looks if key in set(figures[dots_by])]
    shown = [name for name in INDICATORS if name in set(figures["indicator"])]
    shown = shown[: _MOST_COLUMNS * max(_MOST_DOTS // (len(rows) * len(dots)), 1)]

    # The rows lie at the heights 0, -1, -2 and so on, and a row's dots one under another around that.
    in_row = {dot: (number - (len(dots) - 1) / 2) / (len(dots) + 0.6) for number, dot in enumerate(dots)}
    heights = -(figures[rows_by].map(rows.index) + figures[dots_by].map(in_row)).to_numpy(float)
    estimates = np.column_stack([figures[["value", "lower", "upper"]].to_numpy(float), heights])
    indicator_of, dot_of = figures["indicator"].to_numpy(), figures[dots_by].to_numpy()

    names = [row_names[key] for key in rows]
    row_height = max(_LOWEST_ROW * (1 + any("\n" in name for name in names)), _DOT * (len(dots) + 0.3))
    panels = []
    for name, place in zip(shown, _places(len(shown), len(rows) * row_height), strict=True):
        indicator = INDICATORS[name]
        own = estimates * [indicator.scale, indicator.scale, indicator.scale, 1]
        x = _value_scale(own[indicator_of == name, :3])
        marks = {dot: _marks(own[(indicator_of == name) & (dot_of == dot)], x, looks[dot]) for dot in dots}
        panels.append(_panel(place, indicator.label, x, names, [mark for dot in dots for mark in marks[dot]]))

    entries = [(_LEVEL_NAMES.get(dot, dot), marks[dot][1:]) for dot in dots]
    key, bottom = key_across(entries, LEFT if len(dots) > 4 else _LEFT, place.top + place.height + _ABOVE_KEY)
    panels[-1] = replace(panels[-1], key=key)
    return Sheet(bottom + 0.08, heading(title, _SUBTITLE, synthetic), panels)


def _value_scale(values: Floats) -> Scale:
    low, high = np.nanmin(values), np.nanmax(values)
    margin = 0.06 * (high - low or abs(high) or 1)
    low, high = low - margin, high + margin
    return Scale(low, high, linear_ticks(low, high, 5), text_size=7)


def _marks(estimates: Floats, x: Scale, look: _DotLook) -> list[Mark]:
    """The intervals without an upper limit, which run dotted to the edge; then the others, and the dots."""
    value, lower, upper, height = estimates.T

    def lines(start: Floats, end: Floats, dashes: tuple[float, ...] = ()) -> Stroke:
        gaps, level = np.full_like(start, np.nan), np.where(np.isnan(start + end), np.nan, height)
        points = np.column_stack([start, end, gaps]).ravel(), np.column_stack([level, level, gaps]).ravel()
        return Stroke(*points, look.colour, dashes, width=0.8)

    to_the_edge = lines(lower, np.where(np.isnan(upper), x.high, np.nan), dashes=(1, 1.65))
    inside = [Dots(value, height, "#ffffff", look.shape, look.size)] if look.hollow else []
    return [to_the_edge, lines(lower, upper), *inside, Dots(value, height, *look)]


def _panel(place: PanelPlace, title: str, x: Scale, row_names: list[str], marks: list[Mark]) -> Panel:
    """Every other row is shaded, and the rows are named at the left of the sheet."""
    heights = [-float(row) for row in range(len(row_names))]
    shades = [
        Ribbon(np.array([x.low, x.high]), np.full(2, row - 0.5), np.full(2, row + 0.5), "#f2f2f2", opacity=1)
        for row in heights[::2]
    ]
    ticks, names = (heights, row_names) if place.left == _LEFT else ([], [])
    y = Scale(heights[-1] - 0.5, 0.5, ticks, names=names, text_size=7, ruled=False)
    return Panel(*place, x, y, [*shades, *marks], title=title, title_size=6.5)


def _places(count: int, height: float) -> list[PanelPlace]:
    columns = math.ceil(count / math.ceil(count / _MOST_COLUMNS))
    width = (WIDTH - _LEFT - _RIGHT - (columns - 1) * _BETWEEN_COLUMNS) / columns
    return [
        PanelPlace(
            _LEFT + column * (width + _BETWEEN_COLUMNS), _TOP + row * (height + _BETWEEN_ROWS), width, height
        )
        for row, column in (divmod(number, columns) for number in range(count))
    ]
