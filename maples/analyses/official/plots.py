"""The comparison as a picture."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.official.comparison import MOST_PANELS, outside_band, schedules
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, new_figure, notice
from maples.report.lettering import Key
from maples.report.style import colour, dot_style, line_style, styled, swatch


@styled
def plot_comparison(table: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    title = f"{shorten(label, 60)}: survey and official rates"
    shown = list(schedules(table).items())[:MOST_PANELS]
    if not shown:
        return notice(title, "There is nothing to compare.", synthetic)
    figure, panels = new_figure(len(shown))
    for axes, (name, own) in zip(panels, shown, strict=True):
        key = _draw_schedule(axes, own)
        axes.set_title(shorten(name, 26))
    rows = in_rows(panels, 3)
    for row in rows:
        row[0].set_ylabel("Yearly rate")
    return arrange(figure, Titles(title, synthetic), rows, key=key)


def _draw_schedule(axes: Axes, rows: pd.DataFrame) -> Key:
    age, survey, lower, upper, official = (
        rows[["age", "survey", "lower", "upper", "official"]].to_numpy(float).T
    )
    axes.fill_between(age, lower, upper, color=colour(0), alpha=0.15, linewidth=0)
    (survey_line,) = axes.plot(age, survey, **line_style(0))
    (official_line,) = axes.plot(age, official, **line_style(1))
    outside = np.isin(age, [each for ages in outside_band(rows) for each in ages])
    (dots,) = axes.plot(age[outside], official[outside], **dot_style(colour(1), size=1.3))

    highest = rows[["survey", "official"]].max(axis=None)
    axes.set(
        xlabel="Age", xlim=(age.min() - 1, age.max() + 1), ylim=(0, 1.35 * highest if highest > 0 else 0.1)
    )
    axes.grid(axis="y", visible=True)
    return [
        ("Survey, with its 95% band", (swatch(colour(0), 0.15), survey_line)),
        ("Official", official_line),
        ("Outside the band", dots),
    ]
