"""Key figures as dots with their intervals, in one panel for each."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.key_figures.indicators import INDICATORS, PAIRS
from maples.arrays import Floats
from maples.multistate.indicators import LEVELS
from maples.notes.labels import level_label
from maples.options import ALL
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, new_figure, notice, round_ticks
from maples.report.lettering import font_of
from maples.report.palette import MARKERS
from maples.report.style import colour, dot_style, ink, line_width, pale, styled

_SUBTITLE = "What people have lived, and what today’s rates imply, with 95% intervals"
_MOST_COLUMNS = 4
_LINE_OF_TEXT, _DOT = 1.2, 0.58
"""The least heights, in multiples of the font's size."""

DotStyles = Mapping[str, dict[str, Any]]


@styled
def plot_by_education(figures: pd.DataFrame, title: str) -> Figure:
    """One country: a row for each level of education, and a dot for each sex."""
    hollow = dot_style(colour(0), "s", 1.1, hollow=True) | {"markerfacecolor": pale(ink(), 0)}
    styles = {"women": dot_style(colour(1), "o", 1.25), "men": hollow}
    names = {level: level_label("EDU", level) for level in (ALL, *LEVELS)}
    return _dot_plot(figures, title, "education", names, "sex", styles)


@styled
def plot_by_country(figures: pd.DataFrame, title: str, labels: Mapping[str, str]) -> Figure:
    """One sex: a row for each country, and a dot for each level of education."""
    synthetic = set(figures.loc[figures["synthetic"], "country"])
    marked = set() if figures["synthetic"].all() else synthetic
    names = {key: shorten(label, 20) + "\n(synthetic)" * (key in marked) for key, label in labels.items()}
    styles = {ALL: dot_style(ink(), MARKERS[0], 1.5)}
    for number, level in enumerate(LEVELS):
        styles[level] = dot_style(colour(number), MARKERS[1 + number % (len(MARKERS) - 1)], 1.2)
    return _dot_plot(figures, title, "country", names, "education", styles)


def _dot_plot(
    figures: pd.DataFrame,
    title: str,
    rows_by: str,
    row_names: Mapping[str, str],
    dots_by: str,
    styles: DotStyles,
) -> Figure:
    title, synthetic = shorten(title, 110), bool(figures["synthetic"].all())
    figures = figures[figures["value"].notna()]
    figures = figures[figures["indicator"].isin(_paired(set(figures["indicator"])))]
    if figures.empty:
        return notice(title, "The survey supports none of the key figures.", synthetic)
    rows = [key for key in row_names if key in set(figures[rows_by])]
    dots = [key for key in styles if key in set(figures[dots_by])]
    shown = _paired(set(figures["indicator"]))

    # The rows lie at the heights 0, -1, -2 and so on, and a row's dots one under another around that.
    in_row = {dot: (number - (len(dots) - 1) / 2) / (len(dots) + 0.6) for number, dot in enumerate(dots)}
    heights = -(figures[rows_by].map(rows.index) + figures[dots_by].map(in_row)).to_numpy(float)
    estimates = figures[["value", "lower", "upper"]].to_numpy(float)
    indicator_of, dot_of = figures["indicator"].to_numpy(), figures[dots_by].to_numpy()

    figure, panels = new_figure(len(shown))
    key = {}
    for axes, name in zip(panels, shown, strict=True):
        scaled = INDICATORS[name].scale * estimates
        # The two of a pair have one scale.
        pair = next(pair for pair in PAIRS if name in (pair.lived, pair.implied))
        about = f"{'Lived' if INDICATORS[name].is_lived else 'Today’s rates'}:\n{fill(pair.label, 24)}"
        _frame(axes, about, scaled[np.isin(indicator_of, [pair.lived, pair.implied])], len(rows))
        for dot in dots:
            own = (indicator_of == name) & (dot_of == dot)
            key[level_label("EDU", dot)] = _draw_dots(axes, scaled[own], heights[own], styles[dot])

    names, grid = [row_names[row] for row in rows], in_rows(panels, len(shown) // 2, least_width=13)
    for first, *_ in grid:
        first.set_yticks(-np.arange(len(rows)), names)
    row_height = max(_LINE_OF_TEXT * (1 + any("\n" in name for name in names)), _DOT * (len(dots) + 0.3))
    heading, tall = Titles(title, synthetic, _SUBTITLE), 0.25 + 0.3 * len(grid)
    return arrange(
        figure, heading, grid, key=list(key.items()), tall=tall, least_height=len(rows) * row_height
    )


def _paired(given: set[str]) -> list[str]:
    """The indicators of the first few pairs that have both figures: those lived, and then those implied.

    If no pair is whole, the first few that there are. No panel is left empty.
    """
    pairs = [pair for pair in PAIRS if {pair.lived, pair.implied} <= given][:_MOST_COLUMNS]
    halves = [name for pair in PAIRS for name in (pair.lived, pair.implied) if name in given]
    return [*(pair.lived for pair in pairs), *(pair.implied for pair in pairs)] or halves[:_MOST_COLUMNS]


def _frame(axes: Axes, title: str, values: Floats, rows: int) -> None:
    """A panel wide enough for these values, with every other row shaded."""
    low, high = np.nanmin(values), np.nanmax(values)
    margin = 0.06 * (high - low or abs(high) or 1)
    axes.set(xlim=(low - margin, high + margin), ylim=(0.5 - rows, 0.5), yticks=[])
    axes.set_title(title, size=font_of("legend.fontsize").get_size_in_points())
    round_ticks(axes.xaxis, 5)
    axes.spines["left"].set_visible(False)
    axes.tick_params(left=False)
    for row in range(0, rows, 2):
        axes.axhspan(-row - 0.5, -row + 0.5, color=pale(ink(), 0.055), linewidth=0, zorder=0)


def _draw_dots(
    axes: Axes, estimates: Floats, heights: Floats, style: dict[str, Any]
) -> tuple[Artist, Artist]:
    """An interval without an upper limit runs dotted to the edge."""
    value, lower, upper = estimates.T
    line: dict[str, Any] = {"color": style["color"], "linewidth": line_width(0.6)}
    closed, is_open = np.isfinite(lower + upper), np.isfinite(lower) & np.isnan(upper)
    if is_open.any():
        axes.hlines(heights[is_open], lower[is_open], axes.get_xlim()[1], linestyle=":", **line)
    intervals = axes.hlines(heights[closed], lower[closed], upper[closed], **line)
    (dots,) = axes.plot(value, heights, zorder=2.1, **style)
    return intervals, dots
