"""The fertility schedule, by period, by birth order and by group."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.everyone import ALL
from maples.analyses.fertility.periods import AGES, WIDTH, ages_in_words, period_in_words
from maples.analyses.fertility.tables import widest_order
from maples.errors import MaplesError, suggest
from maples.report import words
from maples.report.palette import MARKERS
from maples.report.style import line_style, new_figure, notice, shorten, styled

_MOST_LINES = 7
_LEGEND_LINE = 0.075
"""The part of a panel's height that a line of its legend takes."""


class _Panel(NamedTuple):
    title: str
    lines: dict[str, pd.DataFrame]
    """The rows of each line, by its name."""


def sex_shown(table: pd.DataFrame) -> str:
    return "men" if set(table["sex"]) == {"men"} else "women"


@styled
def plot_schedules(table: pd.DataFrame, label: str | None, synthetic: bool, sex: str | None = None) -> Figure:
    sex = sex or sex_shown(table)
    title = f"{label}: fertility rates of {sex}" if label else f"Fertility rates of {sex}"
    if table.empty:
        return notice(title, "This survey gives no fertility rates.", synthetic)
    if sex not in set(table["sex"]):
        raise MaplesError(f"There are no fertility rates of '{sex}'. {suggest(sex, table['sex'].unique())}")

    rows = table[table["sex"] == sex]
    panels = list(_panels(rows))
    subtitle = "Births per person-year with 95% bands; each total in brackets"
    figure, grid = new_figure(title, math.ceil(len(panels) / 2), 2, synthetic=synthetic, subtitle=subtitle)
    for panel, axes in zip(panels, grid, strict=False):
        _draw(axes, panel)
    for unused in grid[len(panels) :]:
        unused.remove()
    return figure


def _panels(rows: pd.DataFrame) -> Iterator[_Panel]:
    def lines(chosen: pd.DataFrame, column: str) -> dict[str, pd.DataFrame]:
        return {str(name): own for name, own in chosen.groupby(column, sort=False)}

    order, everyone = widest_order(rows), rows[rows["covariate"] == ALL]
    births = "" if order == ALL else ", first births"
    periods = lines(everyone[everyone["order"] == order], "period")
    yield _Panel(f"By period{births}", {_short(name): own for name, own in periods.items()})

    first = rows[rows["period"] == next(iter(periods))]
    when = _short(next(iter(periods)))
    for covariate, own in lines(first[first["order"] == order], "covariate").items():
        if covariate != ALL:
            levels = {words.level(covariate, name): line for name, line in lines(own, "level").items()}
            grouped_by = "education" if covariate == "EDU" else shorten(covariate, 16)
            yield _Panel(f"By {grouped_by}{births}, {when}", levels)
    orders = lines(first[(first["covariate"] == ALL) & (first["order"] != ALL)], "order")
    if len(orders) > 1:
        yield _Panel(f"By birth order, {when}", orders)


def _short(period: str) -> str:
    return f"last {period[2:]} months" if period.startswith("1-") else period_in_words(period)


def _draw(axes: Axes, panel: _Panel) -> None:
    shown = dict(list(panel.lines.items())[:_MOST_LINES])
    handles, names, highest = [], [], 0.0
    for number, (name, rows) in enumerate(shown.items()):
        rates, style = rows[rows["indicator"] == "asfr"], line_style(number)
        middles = rates["age"].to_numpy(float) + WIDTH / 2
        axes.fill_between(middles, rates["lower"], rates["upper"], color=style["color"], alpha=0.13, lw=0)
        handles += axes.plot(middles, rates["value"], marker=MARKERS[number % len(MARKERS)], **style)
        names.append(f"{shorten(name, 24)} ({rows.loc[rows['indicator'] == 'tfr', 'value'].iloc[0]:.2f})")
        highest = max(highest, rates["value"].max())
    cut = f" (first {len(shown)} of {len(panel.lines)})" if len(shown) < len(panel.lines) else ""
    axes.set_xticks(AGES + WIDTH / 2, [ages_in_words(age) for age in AGES.tolist()], size=6.5)
    # The legend takes the top of the panel, and the curves keep below it.
    headroom = 1.05 / (1 - _LEGEND_LINE * len(shown))
    axes.set(title=panel.title + cut, xlabel="Age", xlim=(15, 50), ylim=(0, headroom * highest or 0.1))
    axes.grid(axis="y")
    over_the_bands: dict[str, Any] = {
        "frameon": True,
        "facecolor": "white",
        "edgecolor": "none",
        "framealpha": 0.9,
    }
    axes.legend(handles, names, loc="upper right", labelspacing=0.2, borderaxespad=0, **over_the_bands)
