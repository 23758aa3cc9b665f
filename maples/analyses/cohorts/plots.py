"""The cohorts' curves: a panel for each process, or for each level of a crossed covariate."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.cohorts.names import (
    AGE,
    COHORT,
    CROSSED,
    OF_YEARS,
    crossed_levels,
    level_in_words,
)
from maples.analyses.cohorts.processes import ANY, SHIPPED_PROCESSES
from maples.errors import MaplesError, suggest
from maples.notes.labels import capitalised
from maples.options import ALL
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, new_figure, notice, round_ticks
from maples.report.style import ink, line_style, line_width, pale, styled

_IN_FRONT = ("left_home", "union", "married", "birth1", "marriage_end", "second_birth", "birth2", "birth3")
"""Of these, the first six that a survey gives are drawn, and then the user's own."""
_CROSSED_IN_FRONT = ("married", "birth1", "union", "left_home")
_MOST_SHIPPED, _MOST_OWN, _MOST_LINES, _MOST_ACROSS = 6, 6, 12, 4
_AGES, _LONGEST = (12, 50), 25


class _Tables(Protocol):
    """What is drawn of `result.Cohorts`, which imports this module."""

    @property
    def shares(self) -> pd.DataFrame: ...
    @property
    def labels(self) -> Mapping[str, str]: ...
    @property
    def by_age(self) -> Sequence[str]: ...
    @property
    def synthetic(self) -> bool: ...


class _Panel(NamedTuple):
    title: str
    process: str
    rows: pd.DataFrame
    """With the column `line`."""


def crossing(cohorts: _Tables, sex: str) -> str | None:
    """The first two crossed covariates that this sex has tables by."""
    found = cohorts.shares.loc[cohorts.shares["sex"] == sex, "covariate"].unique()
    return next((name for name in found if name not in cohorts.labels and CROSSED in name), None)


def single_covariate(cohorts: _Tables, sex: str) -> str:
    """The birth cohort, or else the first covariate that this sex has tables by."""
    found = cohorts.shares.loc[cohorts.shares["sex"] == sex, "covariate"].unique()
    return COHORT if COHORT in found else next((name for name in found if name in cohorts.labels), ALL)


def plots_of(cohorts: _Tables, sex: str) -> dict[str, str]:
    """By the name of each plot that has curves, the covariate that it shows."""
    plots = {sex: single_covariate(cohorts, sex), f"{sex}_crossed": crossing(cohorts, sex)}
    return {name: by for name, by in plots.items() if by and (cohorts.shares["sex"] == sex).any()}


@styled
def plot_cohorts(
    cohorts: _Tables,
    label: str | None,
    sex: str | None = None,
    process: str | None = None,
    by: str | Sequence[str] | None = None,
) -> Figure:
    shares = cohorts.shares[cohorts.shares["outcome"] == ANY]
    sex = sex or ("men" if set(shares["sex"]) == {"men"} else "women")
    title = shorten(f"{label}: what {sex} have lived" if label else f"What {sex} have lived", 110)
    if shares.empty:
        return notice(title, "This survey gives no cohort tables.", cohorts.synthetic)
    rows = _chosen(shares, "sex", sex)
    if process is not None:
        rows = _chosen(rows, "process", process)
    if by is None:
        by = crossing(cohorts, sex) or single_covariate(cohorts, sex)
    covariate = by if isinstance(by, str) else CROSSED.join(by)
    rows = _chosen(rows, "covariate", covariate)

    if covariate == ALL or covariate in cohorts.labels:
        lines_by, across = covariate, 3
        panels = [
            _Panel(
                shorten(cohorts.labels[name], 60),
                name,
                rows[rows["process"] == name].assign(line=rows["level"]),
            )
            for name in _processes_shown(rows)
        ]
    else:
        lines_by, panels = _crossed_panels(cohorts, rows, covariate)
        across = len(panels) // len({panel.process for panel in panels})
    levels = list(dict.fromkeys(level for panel in panels for level in panel.rows["line"]))
    styles = _styles(lines_by, sorted(levels) if lines_by in OF_YEARS else levels)

    figure, all_axes = new_figure(len(panels))
    drawn: dict[str, Artist] = {}
    for axes, panel in zip(all_axes, panels, strict=True):
        reach = rows.loc[rows["process"] == panel.process, "time"].max()
        drawn |= _draw(axes, panel, panel.process in cohorts.by_age, reach, styles)
    grid = in_rows(all_axes, across, least_width=12)
    for row in grid:
        row[0].set_ylabel("Per cent")
    key = [(shorten(level_in_words(lines_by, name), 30), drawn[name]) for name in styles if name in drawn]
    grouped = f" by {shorten(cohorts.labels[lines_by], 40)}," if lines_by != ALL else ""
    cut = f" (first {len(styles)} of {len(levels)} groups)" * (len(styles) < len(levels))
    heading = Titles(title, cohorts.synthetic, f"Shares{grouped} with 95% bands{cut}")
    return arrange(figure, heading, grid, key=key, tall=0.3 + 0.5 * len(grid))


def _chosen(rows: pd.DataFrame, column: str, name: str) -> pd.DataFrame:
    found = list(rows[column].unique())
    if name not in found:
        raise MaplesError(f"The cohort tables have no {column} '{name}' to plot. {suggest(name, found)}")
    return rows[rows[column] == name]


def _processes_shown(rows: pd.DataFrame) -> list[str]:
    found = list(rows["process"].unique())
    in_front = [name for name in _IN_FRONT if name in found][:_MOST_SHIPPED] or found[:_MOST_SHIPPED]
    own = [name for name in found if name not in SHIPPED_PROCESSES][:_MOST_OWN]
    return [name for name in found if name in (*in_front, *own)]


def _crossed_panels(cohorts: _Tables, rows: pd.DataFrame, covariate: str) -> tuple[str, list[_Panel]]:
    """The covariate of the lines, and a row of panels for each of up to two processes."""
    first, _, second = covariate.partition(CROSSED)
    parts = pd.DataFrame([crossed_levels(covariate, level) for level in rows["level"]], rows.index)
    lines_first = first in OF_YEARS or second not in OF_YEARS
    lines_by, panels_by = (first, second) if lines_first else (second, first)
    rows = rows.assign(line=parts[0 if lines_first else 1], panel=parts[1 if lines_first else 0])

    found = list(rows["process"].unique())
    alone = cohorts.shares.loc[cohorts.shares["covariate"] == panels_by, "level"].unique()
    levels = [level for level in dict.fromkeys([*alone, *rows["panel"]]) if (rows["panel"] == level).any()]
    return lines_by, [
        _Panel(
            f"{cohorts.labels[name]}:\n{shorten(level_in_words(panels_by, level), 30)}",
            name,
            rows[(rows["process"] == name) & (rows["panel"] == level)],
        )
        for name in ([name for name in _CROSSED_IN_FRONT if name in found] or found)[:2]
        for level in levels[:_MOST_ACROSS]
    ]


def _styles(covariate: str, levels: Sequence[str]) -> dict[str, dict[str, Any]]:
    if covariate == AGE:  # the wide groups would only repeat the others
        levels = [level for level in reversed(levels) if level not in ("25-49", "40-49")] or levels
    styles = {level: line_style(number) for number, level in enumerate(levels[:_MOST_LINES])}
    if covariate in OF_YEARS:
        for number, style in enumerate(reversed(styles.values())):
            shade = colormaps["viridis"](0.85 * number / max(len(styles) - 1, 1))
            style |= {"color": shade, "linestyle": line_style(number % 2)["linestyle"]}
    return styles


def _draw(
    axes: Axes, panel: _Panel, by_age: bool, reach: int, styles: dict[str, dict[str, Any]]
) -> dict[str, Artist]:
    first, last = _AGES if by_age else (0, _LONGEST)
    last = max(min(last, reach), first + 5)
    axes.set(xlim=(first, last), ylim=(0, 100), yticks=[0, 25, 50, 75, 100])
    lines: dict[str, Artist] = {}
    shown = panel.rows.loc[panel.rows["time"] <= last, ["line", "time", "value", "lower", "upper"]]
    for level, rows in shown.groupby("line", sort=False):
        if style := styles.get(str(level)):
            time = np.append(0, rows["time"].to_numpy())
            value, lower, upper = (
                np.append(0, 100 * rows[name].to_numpy()) for name in ("value", "lower", "upper")
            )
            axes.fill_between(time, lower, upper, color=style["color"], alpha=0.12, linewidth=0)
            (lines[str(level)],) = axes.plot(time, value, **style)
    axes.axhline(50, color=pale(ink(), 0.3), linewidth=line_width(0.4), zorder=0)
    axes.set(title=capitalised(panel.title), xlabel="Age" if by_age else "Years since its start")
    round_ticks(axes.xaxis, 5, whole=True)
    return lines
