"""The plot of one profile: raw and fitted rates, and a panel of relative risks for each covariate."""

import math
import textwrap
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.result import Profile
from maples.report import words
from maples.report.palette import COLOURS, GREY, INK, RULE
from maples.report.style import (
    WIDTH,
    blank_figure,
    head_figure,
    line_style,
    log_scale,
    save_figure,
    shorten,
    styled,
)
from maples.report.view import Covariate, Values, View

# Inches
_LEFT, _RIGHT, _GAP = 0.66, 0.14, 0.46
_HEADING, _RATES, _RISKS, _TITLE, _AXIS, _KEY_ROW = 0.74, 2.1, 1.35, 0.4, 0.42, 0.145

_CIRCLES: dict[str, Any] = {"linestyle": "", "marker": "o", "fillstyle": "none", "markeredgewidth": 0.6}

Key = dict[str, Artist]


class _Sheet:
    """A figure whose panels can be drawn on again: making axes and ticks costs more than drawing them."""

    def __init__(self) -> None:
        self.figure = blank_figure()
        self._panels: list[Axes] = []

    def wipe(self, height: float) -> None:
        self.figure.set_size_inches(WIDTH, height)
        drawn: list[Artist] = [*self.figure.texts]
        for axes in self._panels:
            axes.set_visible(False)
            drawn += [*axes.lines, *axes.collections, *axes.patches, *filter(None, [axes.get_legend()])]
        for artist in drawn:
            artist.remove()

    def panel(self, number: int, left: float, top: float, width: float, height: float) -> Axes:
        """Panel 0 is for the rates. Its place is in inches from the top left corner."""
        if number == len(self._panels):
            self._panels.append(self.figure.add_axes((0, 0, 1, 1), autoscale_on=False, xlabel="Age (years)"))
        axes, total = self._panels[number], self.figure.get_figheight()
        axes.set_visible(True)
        axes.set_position((left / WIDTH, 1 - (top + height) / total, width / WIDTH, height / total))
        axes.xaxis.set_major_locator(
            ticker.MaxNLocator(round(2 + width * 1.4), steps=[1, 2, 5, 10], integer=True)
        )
        # Labels at fixed places save measuring every tick label.
        axes.xaxis.set_label_coords(0.5, -0.24 / height)
        axes.yaxis.set_label_coords(-0.47 / width, 0.5)
        return axes


def _array(values: Values) -> NDArray[np.float64]:
    return np.array(values, dtype=float)


def _draw_ages(axes: Axes, view: View) -> Key:
    """The age axis, with the knots and the extrapolated ages."""
    key: Key = {}
    end = view["ages"][-1] + 0.5
    axes.set_xlim(view["ages"][0] - 0.5, end)
    for knot in view["knots"]:
        line = axes.axvline(knot, color=GREY, linewidth=0.6, linestyle=(0, (2, 2)), zorder=1)
        key["Knots, at {} and {}".format(*view["knots"])] = line
    if view["extrapolated_from"] is not None:
        span = axes.axvspan(view["extrapolated_from"] - 0.5, end, facecolor="none", edgecolor=RULE, zorder=0)
        span.set(hatch="////", linewidth=0)
        key["Extrapolated"] = span
    return key


def _highest_rate(view: View) -> float:
    """The top of the axis. A raw rate on a few years of exposure must not flatten the curve."""
    base = view["baseline"]
    curve = np.nanmax([0.0, *_array(base["rate"]), *_array(base["published"] or [])])
    around = np.nanmax([0.0, *_array(base["raw_rate"]), *_array(base["upper"])])
    return (
        1.05 * float(np.clip(around, curve, 1.7 * curve) if view["status"] == "ok" else max(around, curve))
        or 1.0
    )


def _draw_rates(axes: Axes, view: View) -> None:
    ages, base, top = np.array(view["ages"]), view["baseline"], _highest_rate(view)
    raw = _array(base["raw_rate"])
    dots: dict[str, Any] = {"linestyle": "", "color": INK, "markeredgewidth": 0, "clip_on": False}
    key: Key = {"Raw rate": axes.plot(ages[raw <= top], raw[raw <= top], marker="o", **dots)[0]}
    if (above := ages[raw > top]).size:
        key["Raw, off the scale"] = axes.plot(above, [top] * above.size, marker="^", markersize=4, **dots)[0]
    if view["status"] == "ok":
        key["Fitted baseline"] = axes.plot(ages, _array(base["rate"]), linewidth=1.8, **line_style(0))[0]
    if np.isfinite(upper := _array(base["upper"])).any():
        band = axes.fill_between(ages, _array(base["lower"]), np.minimum(upper, 2 * top), linewidth=0)
        band.set(color=COLOURS[0], alpha=0.2)
        key["95% band"] = band
    if base["published"]:
        key[view["published"]] = axes.plot(ages, _array(base["published"]), **line_style(1))[0]
    key |= _draw_ages(axes, view)
    axes.set_ylim(0, top)
    axes.yaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.set_ylabel("Events per person-year")
    # The key goes over the half of the ages where the rates are lower.
    heights = np.nan_to_num(_array(base["rate"]) if view["status"] == "ok" else raw)
    third = max(len(ages) // 3, 1)
    side: Any = "upper right" if heights[-third:].max() <= heights[:third].max() else "upper left"
    axes.legend(key.values(), key.keys(), loc=side, frameon=True, edgecolor="none", labelspacing=0.3)


def _risk_limits(view: View, covariate: Covariate) -> tuple[float, float]:
    """All that is drawn where nine tenths of the events are, and the rest up to a factor of three more."""
    curves = [
        curve for level in covariate["levels"] for curve in (level["relative_risk"], level["published"])
    ]
    risks = np.nan_to_num([_array(curve) for curve in curves if curve], nan=1.0).clip(1e-3, 1e3)
    events = np.nan_to_num(_array(view["baseline"]["events"]))
    first, last = np.searchsorted(events.cumsum() / events.sum(), [0.05, 0.95])
    central = risks[:, first : last + 1]
    low, high = max(risks.min(), central.min() / 3), min(risks.max(), central.max() * 3)
    return min(low / 1.1, 0.65), max(high * 1.1, 1.55)


def _key_labels(covariate: Covariate) -> list[str]:
    compared = any(level["published"] for level in covariate["levels"])
    return [level["label"] for level in covariate["levels"]] + ["published"] * compared


def _draw_risks(axes: Axes, view: View, covariate: Covariate, key_columns: int) -> None:
    ages, lines = view["ages"], []
    _draw_ages(axes, view)
    axes.axhline(1, color=INK, linewidth=0.5, zorder=1)
    for number, level in enumerate(covariate["levels"]):
        style = line_style(number, grey=covariate["grey"])
        lines += axes.plot(ages, _array(level["relative_risk"]), **style)
        if level["published"]:
            axes.plot(ages[::2], _array(level["published"])[::2], color=style["color"], **_CIRCLES)
    labels = _key_labels(covariate)
    if len(labels) > len(lines):
        lines += axes.plot([], [], color=INK, **_CIRCLES)
    log_scale(axes, *_risk_limits(view, covariate))
    letters = int(axes.get_position().width * WIDTH * 16)
    axes.set_title(f"{shorten(covariate['label'], letters)}\n{covariate['test']}", size=8)
    axes.legend(
        lines,
        [shorten(label, (letters + 6) // key_columns - 6) for label in labels],
        loc="upper left",
        bbox_to_anchor=(0, -_AXIS / _RISKS),
        ncols=key_columns,
        borderpad=0,
        borderaxespad=0,
        labelspacing=0.3,
        columnspacing=1,
    )


def _draw(sheet: _Sheet, view: View, label: str | None) -> Figure:
    shown = [covariate for covariate in view["covariates"] if covariate["levels"]]
    crowded = any(len(covariate["levels"]) > 6 for covariate in shown)
    columns = 1 if crowded else 3 if len(shown) == 3 or len(shown) > 4 else 2
    key_columns = 4 if crowded else 1
    rows = [shown[start : start + columns] for start in range(0, len(shown), columns)]
    key_rows = [
        max(math.ceil(len(_key_labels(covariate)) / key_columns) for covariate in row) for row in rows
    ]
    heights = [_TITLE + _RISKS + _AXIS + _KEY_ROW * count for count in key_rows]
    top, full = _HEADING + _RATES + _AXIS, WIDTH - _LEFT - _RIGHT
    sheet.wipe(top + sum(heights) + 0.06)

    who = f"{shorten(label, 45)}, {view['sex']}" if label else view["sex"].capitalize()
    head_figure(
        sheet.figure,
        f"{who}. {words.title(view['transition'], view['label'])}",
        f"{view['events']:,.0f} weighted events; {view['rates']}" if view["ages"] else "",
        view["synthetic"],
    )
    if not view["ages"]:
        reasons = view["notes"] or ["No one was at risk in the window."]
        paragraphs = [f"No profile: {words.STATUS[view['status']]}.", *reasons[:3]]
        text = "\n\n".join(textwrap.fill(shorten(paragraph, 300), 90) for paragraph in paragraphs)
        sheet.figure.text(0.5, 0.45, text, ha="center", va="center", size=9)
        return sheet.figure

    axes = sheet.panel(0, _LEFT, _HEADING, full, _RATES)
    axes.set_title(words.NO_FIT.get(view["status"], "Rate by age"))
    _draw_rates(axes, view)
    width = (full - _GAP * (columns - 1)) / columns
    for number, covariate in enumerate(shown):
        row, column = divmod(number, columns)
        left = _LEFT + column * (width + _GAP)
        axes = sheet.panel(1 + number, left, top + sum(heights[:row]) + _TITLE, width, _RISKS)
        axes.set_ylabel("" if column else "Relative risk (log scale)")
        _draw_risks(axes, view, covariate, key_columns)
    return sheet.figure


@styled
def plot_profile(profile: Profile, label: str | None = None, published: str | None = None) -> Figure:
    """The plot of a profile, fitted or not. It shows in a notebook, and `savefig` writes it.

    `label` names the country in the title. `published` is `france`, `italy` or `netherlands`, to draw that
    country's published profile beside this one.
    """
    return _draw(_Sheet(), describe(profile, published), label)


_shared_sheet = cache(_Sheet)


@styled
def save_plot(view: View, label: str, png: Path, pdf: Path) -> None:
    """Write the same plot as files, on a figure that this process keeps for its next one."""
    save_figure(_draw(_shared_sheet(), view, label), png, pdf)
