"""The comparison as a picture."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.official.comparison import outside_band, schedules
from maples.report.style import line_style, new_figure, notice, shorten, styled

MOST_PANELS = 9


@styled
def plot_comparison(table: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    title = f"{label}: survey and official rates"
    panels = list(schedules(table).items())[:MOST_PANELS]
    if not panels:
        return notice(title, "There is nothing to compare.", synthetic)
    columns = 1 if len(panels) == 1 else 2 if len(panels) <= 4 else 3
    rows = math.ceil(len(panels) / columns)
    figure, grid = new_figure(title, rows, columns, synthetic=synthetic, height=0.9 + 2.2 * rows, bottom=0.75)
    for (name, own), axes in zip(panels, grid, strict=False):
        _draw(axes, own)
        axes.set(title=shorten(name, 26), xlabel="Age")
    for axes in grid[len(panels) :]:
        axes.remove()
    for axes in grid[: len(panels) : columns]:
        axes.set_ylabel("Yearly rate")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="lower center", ncols=3)
    return figure


def _draw(axes: Axes, rows: pd.DataFrame) -> None:
    age, survey, official = rows["age"].to_numpy(float), line_style(0), line_style(1)
    axes.fill_between(age, rows["lower"], rows["upper"], color=survey["color"], alpha=0.15, linewidth=0)
    axes.plot(age, rows["survey"], label="Survey, with its 95% band", **survey)
    axes.plot(age, rows["official"], label="Official", **official)
    outside = rows["age"].isin([age for ages in outside_band(rows) for age in ages]).to_numpy(bool)
    axes.plot(age[outside], rows["official"][outside], "o", color=official["color"], label="Outside the band")
    axes.set_ylim(0, 1.35 * rows[["survey", "official"]].max(axis=None) or 0.1)
    axes.grid(axis="y")
