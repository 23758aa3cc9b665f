"""Key figures as dots with their intervals, in one panel for each."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maples.analyses.everyone import ALL
from maples.analyses.key_figures.indicators import INDICATORS
from maples.analyses.life_tables.indicators import LEVELS
from maples.report import words
from maples.report.palette import COLOURS, INK, MARKERS
from maples.report.style import WIDTH, blank_figure, head_figure, notice, shorten, styled

_SUBTITLE = "Period figures, with 95% intervals"
_MOST_COLUMNS = 4
_MOST_DOTS = 120
"""Down the picture. With many countries, only the first panels are drawn."""
# The layout, in inches.
_TOP, _BOTTOM, _LEFT, _RIGHT = 0.72, 0.5, 1.32, 0.18
_BETWEEN_COLUMNS, _BETWEEN_ROWS = 0.2, 0.46
_LOWEST_ROW, _DOT = 0.14, 0.068

_SEX_STYLES: dict[str, dict[str, Any]] = {
    "women": {"color": COLOURS[1], "marker": MARKERS[0]},
    "men": {"color": COLOURS[0], "marker": MARKERS[1], "markerfacecolor": "white"},
}
_LEVEL_STYLES: dict[str, dict[str, Any]] = {
    ALL: {"color": INK, "marker": MARKERS[0], "markersize": 4},
    **{
        level: {"color": COLOURS[number], "marker": MARKERS[1 + number % (len(MARKERS) - 1)]}
        for number, level in enumerate(LEVELS)
    },
}
_LEVEL_NAMES = {level: words.level("EDU", level) for level in _LEVEL_STYLES}


def plot_by_education(figures: pd.DataFrame, title: str) -> Figure:
    """One country: a row for each level of education, and a dot for each sex."""
    return _dot_plot(figures, title, "education", _LEVEL_NAMES, "sex", _SEX_STYLES)


def plot_by_country(figures: pd.DataFrame, title: str, labels: Mapping[str, str]) -> Figure:
    """One sex: a row for each country, and a dot for each level of education."""
    synthetic = set(figures.loc[figures["synthetic"], "country"])
    marked = set() if figures["synthetic"].all() else synthetic
    names = {key: shorten(label, 20) + "\n(synthetic)" * (key in marked) for key, label in labels.items()}
    return _dot_plot(figures, title, "country", names, "education", _LEVEL_STYLES)


@styled
def _dot_plot(
    figures: pd.DataFrame,
    title: str,
    rows_by: str,
    row_names: Mapping[str, str],
    dots_by: str,
    dot_styles: Mapping[str, Mapping[str, Any]],
) -> Figure:
    synthetic = bool(figures["synthetic"].all())
    figures = figures[figures["value"].notna()]
    if figures.empty:
        return notice(title, "The survey supports none of the key figures.", synthetic)
    rows = [key for key in row_names if key in set(figures[rows_by])]
    dots = [key for key in dot_styles if key in set(figures[dots_by])]
    shown = [name for name in INDICATORS if name in set(figures["indicator"])]
    shown = shown[: _MOST_COLUMNS * max(_MOST_DOTS // (len(rows) * len(dots)), 1)]

    two_lines = any("\n" in row_names[key] for key in rows)
    row_height = max(_LOWEST_ROW * (1 + two_lines), _DOT * (len(dots) + 0.3))
    figure, panels = _panels(len(shown), len(rows) * row_height, [row_names[key] for key in rows])
    head_figure(figure, title, _SUBTITLE, synthetic)
    row_place = {key: place for place, key in enumerate(rows)}
    offsets = (np.arange(len(dots)) - (len(dots) - 1) / 2) / (len(dots) + 0.6)
    for name, axes in zip(shown, panels, strict=True):
        indicator, open_ended = INDICATORS[name], []
        axes.set_title(indicator.label, size=6.5)
        for dot, offset in zip(dots, offsets, strict=True):
            own = figures[(figures["indicator"] == name) & (figures[dots_by] == dot)]
            value, lower, upper = own[["value", "lower", "upper"]].to_numpy().T * indicator.scale
            place = own[rows_by].map(row_place).to_numpy(float) + offset
            axes.hlines(place, lower, upper, color=dot_styles[dot]["color"], linewidth=0.8)
            axes.plot(value, place, linestyle="", markeredgewidth=0.7, **dot_styles[dot])
            no_upper = np.isnan(upper) & ~np.isnan(lower)
            open_ended += [(*line, dot) for line in zip(place[no_upper], lower[no_upper], strict=True)]
        _draw_open_intervals(axes, open_ended, dot_styles)

    handles = [Line2D([], [], linewidth=0.8, **dot_styles[dot]) for dot in dots]
    figure.legend(handles, [_LEVEL_NAMES.get(dot, dot) for dot in dots], loc="lower center", ncols=len(dots))
    return figure


def _draw_open_intervals(
    axes: Axes, intervals: list[tuple[float, float, str]], dot_styles: Mapping[str, Mapping[str, Any]]
) -> None:
    """Those without an upper limit run dotted to the panel's edge. Each is a place, a limit and a dot."""
    if not intervals:
        return
    places, lowers, dots = zip(*intervals, strict=True)
    left, right = axes.get_xlim()
    axes.set_xlim(min(left, *lowers), right)
    colours = [dot_styles[dot]["color"] for dot in dots]
    axes.hlines(places, lowers, right, colors=colours, linewidth=0.8, linestyles="dotted")


def _panels(count: int, panel_height: float, row_names: list[str]) -> tuple[Figure, list[Axes]]:
    """Empty panels in a grid, with every other row shaded and the rows named at the left."""
    grid_rows = math.ceil(count / _MOST_COLUMNS)
    columns = math.ceil(count / grid_rows)
    height = _TOP + grid_rows * panel_height + (grid_rows - 1) * _BETWEEN_ROWS + _BOTTOM
    width = (WIDTH - _LEFT - _RIGHT - (columns - 1) * _BETWEEN_COLUMNS) / columns
    figure, panels = blank_figure(height), []
    for number in range(count):
        grid_row, column = divmod(number, columns)
        left = _LEFT + column * (width + _BETWEEN_COLUMNS)
        bottom = height - _TOP - panel_height - grid_row * (panel_height + _BETWEEN_ROWS)
        axes = figure.add_axes((left / WIDTH, bottom / height, width / WIDTH, panel_height / height))
        for row in range(0, len(row_names), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="#f2f2f2", linewidth=0, zorder=0)
        axes.set_ylim(len(row_names) - 0.5, -0.5)
        names = [] if column else row_names
        axes.set_yticks(range(len(names)), names)
        axes.tick_params(labelsize=7, length=2, left=False)
        axes.spines["left"].set_visible(False)
        axes.xaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
        panels.append(axes)
    return figure, panels
