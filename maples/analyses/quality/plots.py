"""The birth ratios and the P/F ratios, with their flags."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maples.analyses.quality.parity import GROUPS, WIDTH
from maples.analyses.quality.result import groups
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, log_scale, new_figure, notice
from maples.report.palette import WARNING
from maples.report.style import colour, dot_style, ink, line_width, marker, styled

_PANELS = {
    "birth_ratio": ("Births ÷ those of the neighbouring years", "Year before the interview", 1),
    "pf_ratio": ("Children ever born ÷ those of recent rates (P/F)", "Age", WIDTH),
}
"""The title, the axis and the step along it."""


@styled
def plot_ratios(table: pd.DataFrame, label: str | None, synthetic: bool) -> Figure:
    title = shorten(f"{label}: data quality", 110) if label else "Data quality"
    shown = [indicator for indicator in _PANELS if (table["indicator"] == indicator).any()]
    if not shown:
        return notice(title, "The survey dates too few births for birth ratios and P/F ratios.", synthetic)

    figure, panels = new_figure(len(shown))
    lines = groups(table[table["indicator"].isin(shown)])
    for axes, indicator in zip(panels, shown, strict=True):
        _draw_ratios(axes, indicator, lines)
    key = [(shorten(name, 40), Line2D([], [], **_dots(number))) for number, name in enumerate(lines)]
    if any(rows["flagged"].any() for rows in lines.values()):
        key.append(("flagged", Line2D([], [], **_ring())))
    rows = in_rows(panels, 2, least_width=26)
    for row in rows:
        row[0].set_ylabel("Ratio")
    return arrange(figure, Titles(title, synthetic, "95% intervals"), rows, key=key, tall=0.8 * len(rows))


def _dots(number: int) -> dict:
    return dot_style(colour(number), marker(number), 1.3)


def _ring() -> dict:
    return dot_style(WARNING, "o", 3, hollow=True) | {"markeredgewidth": line_width(0.8)}


def _draw_ratios(axes: Axes, indicator: str, lines: Mapping[str, pd.DataFrame]) -> None:
    title, across, step = _PANELS[indicator]
    drawn = [rows[rows["indicator"] == indicator] for rows in lines.values()]
    # At least from 2/3 to 3/2, so that ratios near 1 look so. One wide interval must not flatten the rest.
    everything = pd.concat(drawn)
    reach = np.clip(1.15 * max(everything["value"].max(), 1 / max(everything["value"].min(), 0.1)), 1.5, 12)
    for number, rows in enumerate(drawn):
        place = rows["at"].to_numpy(float) + 0.6 * step * ((number + 0.5) / len(drawn) - 0.5)
        value = np.clip(rows["value"].to_numpy(), 1 / reach, reach)
        axes.vlines(place, rows["lower"], rows["upper"], color=colour(number), linewidth=line_width(0.5))
        axes.plot(place, value, clip_on=False, **_dots(number))
        axes.plot(place[rows["flagged"]], value[rows["flagged"]], clip_on=False, **_ring())
    axes.axhline(1, color=ink(), linewidth=line_width(0.4), zorder=1)
    log_scale(axes, 1 / reach, reach)
    axes.set(title=title, xlabel=across)
    if indicator == "pf_ratio":
        axes.set_xticks(GROUPS, [f"{age}–{age + WIDTH - 1}" for age in GROUPS])
        axes.set_xlim(GROUPS[0] - WIDTH / 2, GROUPS[-1] + WIDTH / 2)
