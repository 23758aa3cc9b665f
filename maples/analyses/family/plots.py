"""The family model's plots."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maples.analyses.family.shares import STATUS_NAMES
from maples.analyses.family.specification import BASELINE, LAST_AGE
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, new_figure, notice
from maples.report.lettering import font_of
from maples.report.palette import GREY, INK
from maples.report.style import (
    StyledFigure,
    colour,
    dot_style,
    ink,
    line_style,
    line_width,
    marker,
    pale,
    styled,
    swatch,
)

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
_BAND_ALPHA, _FAINT, _THIN = 0.12, 0.45, 0.7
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
    figure, panels, rows = _panels(baseline, "Share of all women")
    for name, axes in panels.items():
        for cohort, curve in baseline[baseline["indicator"] == name].groupby("cohort"):
            style, age = line_style(cohorts.index(cohort), _THIN), curve["age"]
            axes.plot(age, curve["simulated"], zorder=1.9, **style | {"color": pale(style["color"], _FAINT)})
            axes.plot(age, curve["simulated"].mask(curve["projected"]), **style)
            band = curve[["lower", "upper"]].to_numpy(float).T
            axes.fill_between(age, *band, color=style["color"], alpha=_BAND_ALPHA, linewidth=0)
            seen = curve["observed"].where((curve["observed_share"] >= HALF) & (age % 2 == 0))
            axes.plot(age, seen, **dot_style(style["color"], size=0.85))
            axes.plot(age, curve["official"], **dot_style(style["color"], "x", 1.7))
        axes.set(xlabel="Exact age (years)", xlim=(15, LAST_AGE + 0.5), ylim=(0, None))
    key: dict[str, Artist] = {
        f"Born {decade(cohort)}": Line2D([], [], **line_style(n)) for n, cohort in enumerate(cohorts)
    }
    key["Lines: simulated"] = Line2D([], [], color=ink(), linewidth=line_width(_THIN))
    key["Faint: projected"] = Line2D([], [], color=pale(ink(), _FAINT), linewidth=line_width(_THIN))
    if baseline["lower"].notna().any():
        key["95% band"] = swatch(ink(), _BAND_ALPHA)
    key["Observed"] = Line2D([], [], **dot_style(ink(), size=0.85))
    if baseline["official"].notna().any():
        key["Official"] = Line2D([], [], **dot_style(ink(), "x", 1.7))
    return arrange(
        figure, Titles(title, synthetic), rows, key=list(key.items()), tall=0.35 + 0.57 * len(rows)
    )


@styled
def plot_scenarios(indicators: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    title = f"{shorten(label, 40)}: each scenario minus the baseline, by age {LAST_AGE}"
    last = indicators[(indicators["scenario"] != BASELINE) & (indicators["age"] == LAST_AGE)]
    if last.empty:
        return notice(title, "The config names no scenario." if len(indicators) else _NOTHING, synthetic)
    names, cohorts = list(last["scenario"].unique()), sorted(last["cohort"].unique())
    note = "Bars: 95% bands. " if last["difference_lower"].notna().any() else ""
    note += "Hollow: projected past the cohort's oldest observed age."
    if len(names) > _MOST_SCENARIOS:
        note += f" The first {_MOST_SCENARIOS} of {len(names)} scenarios."
    names = names[:_MOST_SCENARIOS]

    figure, panels, grid = _panels(last, "Percentage points")
    dots = {}
    for indicator, axes in panels.items():
        axes.axhline(0, color=GREY, linewidth=line_width(0.45))
        for number, name in enumerate(names):
            rows = last[(last["indicator"] == indicator) & (last["scenario"] == name)]
            place = np.searchsorted(cohorts, rows["cohort"]) + 0.13 * (number - (len(names) - 1) / 2)
            points = 100 * rows[["difference", "difference_lower", "difference_upper"]].to_numpy(float).T
            axes.vlines(place, points[1], points[2], color=colour(number), linewidth=line_width(_THIN))
            ring = dot_style(colour(number), marker(number), 1.4, hollow=True)
            axes.plot(place, points[0], **ring | {"markerfacecolor": pale(ink(), 0)})
            observed = np.where(rows["projected"], np.nan, points[0])
            (dots[name],) = axes.plot(place, observed, **dot_style(colour(number), marker(number), 1.4))
        axes.set_xticks(range(len(cohorts)), [f"{cohort % 100:02}s" for cohort in cohorts])
        axes.set(xlabel="Born in the", xlim=(-0.5, len(cohorts) - 0.5))
    key = [(shorten(name, 30), dots[name]) for name in names]
    return arrange(
        figure, Titles(title, synthetic), grid, key=key, notes=[note], tall=0.35 + 0.57 * len(grid)
    )


def _panels(table: pd.DataFrame, unit: str) -> tuple[StyledFigure, dict[str, Axes], list[Sequence[Axes]]]:
    """A panel for each indicator of the table: by name, and in rows."""
    names = list(table["indicator"].unique())
    figure, panels = new_figure(len(names))
    rows = in_rows(panels, 3)
    for axes, name in zip(panels, names, strict=True):
        axes.set_title(TITLES[name])
    for row in rows:
        row[0].set_ylabel(unit)
    return figure, dict(zip(names, panels, strict=True)), rows


@styled
def plot_states(states: pd.DataFrame, label: str, synthetic: bool) -> Figure:
    title = f"{shorten(label, 40)}: simulated minus observed family states"
    shown = states[(states["observed_share"] >= HALF) & states["observed"].notna()]
    if shown.empty:
        return notice(title, "No cohort was observed to age 20." if len(states) else _NOTHING, synthetic)
    grid = 100 * shown.pivot(index=["cohort", "age"], columns=["status", "parity"], values="difference")
    figure, (*panels, scale) = new_figure(len(STATUS_NAMES) + 1)
    small = font_of("legend.fontsize").get_size_in_points()
    for axes, status in zip(panels, STATUS_NAMES, strict=True):
        cells = grid[status].to_numpy()
        mesh = axes.pcolormesh(cells, cmap="RdBu_r", vmin=-_POINTS, vmax=_POINTS)
        for row, column in np.argwhere(np.abs(cells) >= 2):
            points = cells[row, column]
            color = "white" if abs(points) > 0.65 * _POINTS else INK
            axes.text(
                column + 0.5,
                row + 0.55,
                f"{points:+.0f}",
                ha="center",
                va="center",
                size=0.85 * small,
                color=color,
            )
        for row in np.flatnonzero(np.diff(grid.index.get_level_values("cohort"))):
            axes.axhline(int(row) + 1, color=ink(), linewidth=line_width(0.45))
        axes.set(
            title=status.replace("_", " ").capitalize(), xlabel="Children", ylim=(len(grid), 0), yticks=[]
        )
        axes.set_xticks(np.arange(cells.shape[1]) + 0.5, [str(parity) for parity in grid[status].columns])
        axes.grid(visible=False)
    panels[0].set_yticks(np.arange(len(grid)) + 0.5, [f"{decade(c)}, at {age}" for c, age in grid.index])
    label = "Simulated minus observed, in percentage points"
    figure.colorbar(mesh, scale, orientation="horizontal", extend="both", label=label)
    return arrange(
        figure,
        Titles(title, synthetic),
        [panels, [scale]],
        notes=["Differences are printed from 2 points. Ages that half the cohort has reached."],
        tall=0.5 + 0.0375 * len(grid),
        heights=[len(grid), 0.8],
        widths=[1] * len(panels),
        least_height=1.05,
    )
