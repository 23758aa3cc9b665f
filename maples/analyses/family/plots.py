"""The family model's plots."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from maples.analyses.family.shares import STATUS_NAMES
from maples.analyses.family.specification import BASELINE, LAST_AGE
from maples.report.labels import shorten
from maples.report.palette import GREY, INK, MARKERS
from maples.report.style import line_style, new_figure, notice, styled

TITLES = {
    "birth1": "First birth",
    "birth2": "Second birth",
    "birth3": "Third birth",
    "birth4": "Fourth birth",
    "union": "First union",
    "marriage": "First marriage",
    "marriage_dissolved": "First marriage dissolved",
}
_NOTHING = "Nothing was simulated: the notes in fit.json say why."
HALF = 0.5
"""Of a cohort. An observed share among fewer describes only its oldest members."""
_BAND_ALPHA = 0.12
_MOST_SCENARIOS = 6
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
    cohorts = sorted(baseline["cohort"].unique())
    figure, panels = _panels(title, "", baseline, "Share of all women", synthetic)
    dots: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 2.5, "markeredgewidth": 0}
    crosses: dict[str, Any] = {"linestyle": "", "marker": "x", "markersize": 5}
    for name, axes in panels.items():
        for cohort, curve in baseline[baseline["indicator"] == name].groupby("cohort"):
            style, age = line_style(cohorts.index(cohort)), curve["age"]
            style["linewidth"] = 1
            axes.plot(age, curve["simulated"].mask(curve["projected"]), **style)
            axes.plot(age, curve["simulated"], alpha=0.3, **style)
            band = curve[["lower", "upper"]].to_numpy(float).T
            axes.fill_between(age, *band, color=style["color"], alpha=_BAND_ALPHA, linewidth=0)
            seen = curve["observed"].where((curve["observed_share"] >= HALF) & (age % 2 == 0))
            axes.plot(age, seen, color=style["color"], **dots)
            axes.plot(age, curve["official"], color=style["color"], **crosses)
        axes.set(xlabel="Exact age (years)", xlim=(15, LAST_AGE + 0.5), ylim=(0, None))
    key: dict[str, Artist] = {
        f"Born {decade(cohort)}": Line2D([], [], **line_style(n)) for n, cohort in enumerate(cohorts)
    }
    key["Lines: simulated"] = Line2D([], [], color=INK, linewidth=1)
    key["Faint: projected"] = Line2D([], [], color=INK, linewidth=1, alpha=0.3)
    if baseline["lower"].notna().any():
        key["95% band"] = Patch(color=INK, alpha=_BAND_ALPHA, linewidth=0)
    key["Observed"] = Line2D([], [], color=INK, **dots)
    if baseline["official"].notna().any():
        key["Official"] = Line2D([], [], color=INK, **crosses)
    figure.legend(key.values(), key.keys(), loc="lower center", ncols=5)
    return figure


@styled
def plot_scenarios(indicators: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    title = f"{shorten(label, 40)}: each scenario minus the baseline, by age {LAST_AGE}"
    last = indicators[(indicators["scenario"] != BASELINE) & (indicators["age"] == LAST_AGE)]
    if last.empty:
        return notice(title, "The config names no scenario." if len(indicators) else _NOTHING, synthetic)
    names, cohorts = list(last["scenario"].unique()), sorted(last["cohort"].unique())
    subtitle = "Bars: 95% bands. " if last["difference_lower"].notna().any() else ""
    subtitle += "Hollow: projected past the cohort's oldest observed age."
    if len(names) > _MOST_SCENARIOS:
        subtitle += f" The first {_MOST_SCENARIOS} of {len(names)} scenarios."
    names = names[:_MOST_SCENARIOS]

    figure, panels = _panels(title, subtitle, last, "Percentage points", synthetic)
    key = {}
    for indicator, axes in panels.items():
        axes.axhline(0, color=GREY, linewidth=0.6)
        for number, name in enumerate(names):
            rows = last[(last["indicator"] == indicator) & (last["scenario"] == name)]
            place = np.searchsorted(cohorts, rows["cohort"]) + 0.13 * (number - (len(names) - 1) / 2)
            points = 100 * rows[["difference", "difference_lower", "difference_upper"]].to_numpy(float).T
            colour, marker = line_style(number)["color"], MARKERS[number % len(MARKERS)]
            axes.vlines(place, points[1], points[2], color=colour, linewidth=1)
            axes.plot(place, points[0], marker, color=colour, markersize=4, markerfacecolor="white")
            observed = np.where(rows["projected"], np.nan, points[0])
            (key[shorten(name, 30)],) = axes.plot(place, observed, marker, color=colour, markersize=4)
        axes.set_xticks(range(len(cohorts)), [f"{cohort % 100:02}s" for cohort in cohorts])
        axes.set(xlabel="Born in the", xlim=(-0.5, len(cohorts) - 0.5))
    figure.legend(key.values(), key.keys(), loc="lower center", ncols=3)
    return figure


def _panels(
    title: str, subtitle: str, table: pd.DataFrame, unit: str, synthetic: bool
) -> tuple[Figure, dict[str, Axes]]:
    """A panel for each indicator of the table."""
    names = list(table["indicator"].unique())
    columns = min(len(names), 3 if len(names) > 4 else 2)
    rows = math.ceil(len(names) / columns)
    height = 1.3 + 2.05 * rows
    figure, panels = new_figure(
        title, rows, columns, synthetic=synthetic, subtitle=subtitle, height=height, bottom=1.15
    )
    for axes, name in zip(panels, names, strict=False):
        axes.set_title(TITLES[name])
    for axes in panels[::columns]:
        axes.set_ylabel(unit)
    for axes in panels[len(names) :]:
        axes.remove()
    return figure, dict(zip(names, panels, strict=False))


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
