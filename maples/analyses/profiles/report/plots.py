"""The plot of one profile: its baseline, then for each covariate the levels' rates and relative risks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.profiles.report import absent, wording
from maples.analyses.profiles.report.describe import ProfileTables, describe
from maples.analyses.profiles.report.limits import as_array, highest_rate, observed, risk_limits
from maples.analyses.profiles.report.view import CovariateView, CurveView, ProfileView
from maples.arrays import Floats
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, log_scale, new_figure, notice, round_ticks
from maples.report.lettering import Key
from maples.report.palette import GREY, GREYS
from maples.report.style import colour, dot_style, ink, line_style, line_width, styled, swatch

_MOST_LEVELS, _LARGEST_LEVELS = 12, 6
_LEVEL_SHAPES = ("o", "s", "D", "v")
"""Without ▲, which marks a raw rate above the scale."""


def plot_profile(profile: ProfileTables, label: str | None = None, published: str | None = None) -> Figure:
    """The plot of a profile, fitted or not. It shows in a notebook, and `savefig` writes it.

    `label` names the country in the title. `published` is `france`, `italy` or `netherlands`, to draw that
    country's published profile beside this one.
    """
    return plot_view(describe(profile, published), label)


def why_no_plot(view: ProfileView) -> str:
    """Empty if there is something to draw."""
    if view["ages"]:
        return ""
    if view["not_asked"]:
        return "No profile. The survey did not collect what this transition needs for this sex."
    why = absent.reason(view) if absent.is_absent(view) else "No one was at risk in the window."
    return f"No profile. {why}"


@styled
def plot_view(view: ProfileView, label: str | None) -> Figure:
    if reason := why_no_plot(view):
        return notice("", reason, view["synthetic"])
    shown = [covariate for covariate in view["covariates"] if covariate["levels"]]
    figure, (top, *others) = new_figure(1 + 2 * len(shown))
    rows = [[top], *(others[start : start + 2] for start in range(0, len(others), 2))]

    keys = {top: _draw_baseline(top, view, _without_band(view, view["baseline"]))}
    top.set_title(wording.NO_FIT.get(view["status"], "All at risk"), weight="bold")
    for covariate, (rates, risks) in zip(shown, rows[1:], strict=True):
        levels = [_without_band(view, observed(view, level)) for level in _drawn(covariate)]
        keys[rates] = _draw_rates(rates, view, covariate, levels)
        _draw_risks(risks, view, covariate, levels)
        rates.set_title(f"{shorten(covariate['label'], 60)} ({covariate['test']})", weight="bold")
    for axes in rows[-1]:
        axes.set_xlabel(wording.AXES[view["clock"]])

    # Cohorts differ in the shape of their curves, which needs more room than a difference in level.
    heights = [1.7 if covariate["name"] == "COHORT" else 1 for covariate in shown]
    who = f"{shorten(label, 45)}, {view['sex']}" if label else view["sex"].capitalize()
    title = shorten(f"{who}. {wording.title(view['transition'], view['label'])}", 110)
    return arrange(
        figure,
        Titles(title, view["synthetic"], f"{wording.counted(view)}; {view['rates']}"),
        rows,
        panel_keys=keys,
        notes=_footnotes(view, shown),
        tall=0.85 + 0.5 * sum(heights) if shown else 1,
        heights=[1.35, *heights],
        widths=[1.85, 1],
    )


def _drawn(covariate: CovariateView) -> list[CurveView]:
    """Of more levels than a reader can tell apart, those with most time at risk, in their own order."""
    levels = covariate["levels"]
    if len(levels) <= _MOST_LEVELS:
        return levels
    largest = sorted(levels, key=lambda level: -sum(filter(None, level["exposure"])))[:_LARGEST_LEVELS]
    return [level for level in levels if level in largest]


def _without_band(view: ProfileView, curve: CurveView) -> CurveView:
    """A flattened tail is not the fit's estimate, so the fit's band does not belong around it."""
    is_flat = view["flattened"]
    return curve | {
        "lower": [None if flat else limit for flat, limit in zip(is_flat, curve["lower"], strict=True)],
        "upper": [None if flat else limit for flat, limit in zip(is_flat, curve["upper"], strict=True)],
    }


def _draw_ages(axes: Axes, view: ProfileView) -> Key:
    """The axis of age, with the knots and the extrapolated ages."""
    key: list[tuple[str, Artist]] = []
    end = view["ages"][-1] + 0.5
    axes.set_xlim(view["ages"][0] - 0.5, end)
    if view["knots"]:
        look: dict[str, Any] = {"color": GREY, "linestyle": (0, (2, 2)), "linewidth": line_width(0.45)}
        lines = [axes.axvline(knot, zorder=1.6, **look) for knot in view["knots"]]
        key.append(("Knots, at {} and {}".format(*view["knots"]), lines[0]))
    if view["extrapolated_from"] is not None:
        axes.axvspan(view["extrapolated_from"] - 0.5, end, color=colour(4), alpha=0.12, linewidth=0)
        key.append(("Extrapolated", swatch(colour(4), 0.12)))
    return key


def _draw_band(axes: Axes, view: ProfileView, curve: CurveView, color: Any, alpha: float) -> None:
    """Where the data set no upper limit, the band is open to the top of the panel."""
    upper = np.fmin(as_array(curve["upper"]), 2 * axes.get_ylim()[1])
    axes.fill_between(view["ages"], as_array(curve["lower"]), upper, color=color, alpha=alpha, linewidth=0)


def _draw_raw(
    axes: Axes, view: ProfileView, curve: CurveView, color: Any, shape: str, size: float
) -> list[Artist]:
    """The raw rates, and then those above the scale if there are any."""
    ages, raw, top = np.array(view["ages"]), as_array(curve["raw_rate"]), axes.get_ylim()[1]
    above = raw > top
    dots = axes.plot(ages, np.where(above, np.nan, raw), clip_on=False, **dot_style(color, shape, size))
    if above.any():
        at_top: Floats = np.full(above.sum(), top)
        dots += axes.plot(ages[above], at_top, clip_on=False, **dot_style(color, "^", size + 0.4))
    return list(dots)


def _draw_baseline(axes: Axes, view: ProfileView, baseline: CurveView) -> Key:
    backdrop = _draw_ages(axes, view)
    key: list[tuple[str, Artist]] = []
    axes.set(ylim=(0, highest_rate([baseline])), ylabel="Events per person-year")
    if any(limit is not None for limit in baseline["lower"]):
        _draw_band(axes, view, baseline, colour(0), 0.2)
        key.append(("95% band", swatch(colour(0), 0.2)))
    if view["status"] == "ok":
        (line,) = axes.plot(view["ages"], as_array(baseline["rate"]), **line_style(0))
        key.append(("Baseline", line))
    if baseline["published"]:
        (line,) = axes.plot(view["ages"], as_array(baseline["published"]), **line_style(1))
        key.append((view["published"], line))
    key += zip(("Raw rate", "Off the scale"), _draw_raw(axes, view, baseline, ink(), "o", 1), strict=False)
    return [*key, *backdrop]


def _level_style(covariate: CovariateView, number: int) -> dict[str, Any]:
    return line_style(number) | ({"color": GREYS[number % len(GREYS)]} if covariate["grey"] else {})


def _draw_rates(axes: Axes, view: ProfileView, covariate: CovariateView, levels: Sequence[CurveView]) -> Key:
    """Each level's rate, band and raw rates."""
    _draw_ages(axes, view)
    axes.set(ylim=(0, highest_rate(levels)), ylabel="Adjusted rate" if view["adjusted"] else "Rate")
    round_ticks(axes.xaxis, 6, whole=True)
    round_ticks(axes.yaxis, 5)
    key = []
    for number, level in enumerate(levels):
        style, shape = _level_style(covariate, number), _LEVEL_SHAPES[number % len(_LEVEL_SHAPES)]
        _draw_band(axes, view, level, style["color"], 0.14 if len(levels) < 5 else 0.08)
        dots, *_ = _draw_raw(axes, view, level, style["color"], shape, 0.65)
        (line,) = axes.plot(view["ages"], as_array(level["rate"]), zorder=2.1, **style)
        key.append((shorten(level["label"], 45), (line, dots)))
    return key


def _draw_risks(axes: Axes, view: ProfileView, covariate: CovariateView, levels: Sequence[CurveView]) -> None:
    _draw_ages(axes, view)
    round_ticks(axes.xaxis, 4, whole=True)
    log_scale(axes, *risk_limits(view, levels))
    axes.set_ylabel("Relative risk (log)")
    axes.axhline(1, color=ink(), linewidth=line_width(0.35))
    for number, level in enumerate(levels):
        style = _level_style(covariate, number)
        axes.plot(view["ages"], as_array(level["relative_risk"]), **style)
        if level["published"]:
            circles = dot_style(style["color"], size=0.85, hollow=True)
            axes.plot(view["ages"][::2], as_array(level["published"])[::2], **circles)


def _footnotes(view: ProfileView, covariates: Sequence[CovariateView]) -> list[str]:
    if not covariates:
        return view["cautions"]
    published = any(level["published"] for covariate in covariates for level in covariate["levels"])
    marks = "Each level has its fitted rate, 95% band and raw rates (▲ if off the scale)."
    marks += " Circles are published relative risks." if published else ""
    for covariate in covariates:
        if (count := len(covariate["levels"])) > _MOST_LEVELS:
            marks += (
                f" {shorten(covariate['label'], 60)}: the {_LARGEST_LEVELS} largest of {count} levels are"
            )
            marks += " drawn, and the tables have all."
    cautions = [wording.ADJUSTED] if view["adjusted"] else []
    return [marks, *cautions, *view["cautions"]]
