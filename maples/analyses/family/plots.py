"""The family model's plots."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maples.analyses.family.shares import STATUS_NAMES
from maples.analyses.family.specification import BASELINE, LAST_AGE
from maples.report.palette import INK
from maples.report.style import line_style, new_figure, notice, shorten, styled

TITLES = {
    "birth1": "First birth",
    "birth2": "Second birth",
    "birth3": "Third birth",
    "birth4": "Fourth birth",
    "union": "First union",
    "marriage": "First marriage",
    "marriage_dissolved": "First marriage dissolved",
}
_NOTHING = "Nothing was simulated: the survey lacks the dates."
HALF = 0.5
"""Of a cohort. An observed share among fewer describes only its oldest members."""
_POINTS = 5
"""The end of the heat map's scale, in percentage points."""


def decade(cohort: int) -> str:
    return f"{cohort}–{(cohort + 9) % 100:02}"


@styled
def plot_indicators(indicators: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    title = f"{shorten(label, 40)}: simulated and observed life courses of women"
    baseline = indicators[indicators["scenario"] == BASELINE]
    if baseline.empty:
        return notice(title, _NOTHING, synthetic)
    curves = list(baseline.groupby("indicator", sort=False))
    columns = min(len(curves), 3 if len(curves) > 4 else 2)
    rows, cohorts = math.ceil(len(curves) / columns), sorted(baseline["cohort"].unique())
    figure, panels = new_figure(
        title, rows, columns, synthetic=synthetic, height=1.3 + 2.05 * rows, bottom=1.15
    )
    dots: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 2.5, "markeredgewidth": 0}
    crosses: dict[str, Any] = {"linestyle": "", "marker": "x", "markersize": 5}
    for axes, (name, table) in zip(panels, curves, strict=False):
        for cohort, curve in table.groupby("cohort"):
            style, age = line_style(cohorts.index(cohort)), curve["age"]
            style["linewidth"] = 1
            axes.plot(age, curve["simulated"].mask(curve["projected"]), **style)
            axes.plot(age, curve["simulated"], alpha=0.3, **style)
            seen = curve["observed"].where((curve["observed_share"] >= HALF) & (age % 2 == 0))
            axes.plot(age, seen, color=style["color"], **dots)
            axes.plot(age, curve["official"], color=style["color"], **crosses)
        axes.set(title=TITLES[name], xlabel="Exact age (years)", xlim=(15, LAST_AGE + 0.5), ylim=(0, None))
    for axes in panels[::columns]:
        axes.set_ylabel("Share of all women")
    for axes in panels[len(curves) :]:
        axes.remove()
    key = {f"Born {decade(cohort)}": Line2D([], [], **line_style(n)) for n, cohort in enumerate(cohorts)}
    key["Lines: simulated"] = Line2D([], [], color=INK, linewidth=1)
    key["Faint: projected"] = Line2D([], [], color=INK, linewidth=1, alpha=0.3)
    key["Observed"] = Line2D([], [], color=INK, **dots)
    if baseline["official"].notna().any():
        key["Official"] = Line2D([], [], color=INK, **crosses)
    figure.legend(key.values(), key.keys(), loc="lower center", ncols=5)
    return figure


@styled
def plot_states(states: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    title = f"{shorten(label, 40)}: simulated minus observed family states"
    shown = states[(states["observed_share"] >= HALF) & states["observed"].notna()]
    if shown.empty:
        return notice(title, "No cohort was observed to age 20." if len(states) else _NOTHING, synthetic)
    grid = 100 * shown.pivot(index=["cohort", "age"], columns=["status", "parity"], values="difference")
    grid = grid[list(STATUS_NAMES)]
    height = 1.9 + 0.135 * len(grid)
    subtitle = "Percentage points, printed from 2. Ages that half the cohort has reached."
    figure, (axes,) = new_figure(title, synthetic=synthetic, subtitle=subtitle, height=height, bottom=1.0)
    place = axes.get_position()
    axes.set_position((0.17, place.y0, 0.8, place.height))
    mesh = axes.pcolormesh(grid.to_numpy(), cmap=colormaps["RdBu_r"], vmin=-_POINTS, vmax=_POINTS)
    for (row, column), points in np.ndenumerate(grid.to_numpy()):
        if abs(points) >= 2:
            colour = "white" if abs(points) > 0.65 * _POINTS else INK
            axes.text(
                column + 0.5, row + 0.55, f"{points:+.0f}", ha="center", va="center", size=6, color=colour
            )
    axes.set_ylim(len(grid), 0)
    axes.set_yticks(np.arange(len(grid)) + 0.5, [f"{decade(c)}, at {age}" for c, age in grid.index], size=6.5)
    axes.set_xticks(np.arange(grid.shape[1]) + 0.5, [parity for _, parity in grid.columns])
    axes.set_xlabel("Children")
    width = grid.shape[1] // len(STATUS_NAMES)
    for number, status in enumerate(STATUS_NAMES):
        axes.text(width * (number + 0.5), -0.4, status.replace("_", " ").capitalize(), ha="center")
        axes.axvline(width * number, color=INK, linewidth=0.6)
    for row in np.flatnonzero(np.diff(grid.index.get_level_values("cohort"))):
        axes.axhline(int(row) + 1, color=INK, linewidth=0.6)
    scale = figure.add_axes((0.37, 0.38 / height, 0.4, 0.1 / height))
    figure.colorbar(mesh, scale, orientation="horizontal", extend="both", label="Simulated minus observed")
    return figure
