"""The birth ratios and the P/F ratios, with their flags."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maples.analyses.quality.parity import GROUPS, WIDTH
from maples.misreporting.displacement import YEARS
from maples.notes.note import Note
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, log_scale, new_figure, notice
from maples.report.palette import WARNING
from maples.report.style import colour, dot_style, ink, line_width, marker, styled

_PANELS = {
    "birth_ratio": ("Birth ratio", "Year before the interview", 1),
    "pf_ratio": ("P/F ratio", "Age", WIDTH),
}
"""The title, the axis and the step along it."""


@styled
def plot_ratios(table: pd.DataFrame, label: str | None, synthetic: bool) -> Figure:
    title = shorten(f"{label}: data quality", 110) if label else "Data quality"
    shown = [indicator for indicator in _PANELS if (table["indicator"] == indicator).any()]
    if not shown:
        return notice(title, Note("quality.no_ratios"), synthetic)

    drawn = table[table["indicator"].isin(shown)]
    surveys = {str(name): own for name, own in drawn.groupby("survey", sort=False)}
    sexes = [sex for sex in ("women", "men") if sex in set(drawn["sex"])]
    figure, panels = new_figure(len(shown) * len(surveys))
    for axes, (name, indicator) in zip(panels, product(surveys, shown), strict=True):
        own = surveys[name][surveys[name]["indicator"] == indicator]
        _draw_ratios(axes, indicator, [own[own["sex"] == sex] for sex in sexes])
        axes.set_title(f"{shorten(name, 20)}: " * (len(surveys) > 1) + _PANELS[indicator][0])
    key = [(sex, Line2D([], [], **_dots(number))) for number, sex in enumerate(sexes)]
    if drawn["flagged"].any():
        key.append(("flagged", Line2D([], [], **_ring())))
    rows = in_rows(panels, len(shown), least_width=26)
    for row in rows:
        row[0].set_ylabel("Ratio")
    heading = Titles(title, synthetic, "95% intervals")
    return arrange(figure, heading, rows, key=key, tall=0.3 + 0.5 * len(rows))


def _dots(number: int) -> dict:
    return dot_style(colour(number), marker(number), 1.3)


def _ring() -> dict:
    return dot_style(WARNING, "o", 3, hollow=True) | {"markeredgewidth": line_width(0.8)}


def _draw_ratios(axes: Axes, indicator: str, drawn: Sequence[pd.DataFrame]) -> None:
    """`drawn` has the rows of each sex."""
    _, across, step = _PANELS[indicator]
    # At least from 2/3 to 3/2, so that ratios near 1 look so. One wide interval must not flatten the rest.
    values = np.maximum(pd.concat(drawn)["value"].to_numpy(), 0.1)
    reach = np.clip(1.15 * np.maximum(values, 1 / values).max(initial=1), 1.5, 12)
    for number, rows in enumerate(drawn):
        place = rows["at"].to_numpy(float) + 0.6 * step * ((number + 0.5) / len(drawn) - 0.5)
        value = np.clip(rows["value"].to_numpy(), 1 / reach, reach)
        axes.vlines(place, rows["lower"], rows["upper"], color=colour(number), linewidth=line_width(0.5))
        axes.plot(place, value, clip_on=False, **_dots(number))
        axes.plot(place[rows["flagged"]], value[rows["flagged"]], clip_on=False, **_ring())
    axes.axhline(1, color=ink(), linewidth=line_width(0.4), zorder=1)
    log_scale(axes, 1 / reach, reach)
    axes.set_xlabel(across)
    if indicator == "pf_ratio":
        axes.set_xticks(GROUPS, [f"{age}–{age + WIDTH - 1}" for age in GROUPS])
        axes.set_xlim(GROUPS[0] - WIDTH / 2, GROUPS[-1] + WIDTH / 2)
    else:
        axes.set_xlim(1, YEARS)
