"""Plots of the birth-interval model: hazards, cumulative incidence, and effects over time."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.analyses.segmented.record import IntervalRecord
from maples.analyses.segmented.settings import CLOCKS, STRATA
from maples.notes.labels import level_label
from maples.report.fonts import shorten
from maples.report.layout import Titles, arrange, in_rows, log_scale, new_figure, notice
from maples.report.lettering import Key, font_of
from maples.report.palette import GREY
from maples.report.style import StyledFigure, dot_style, ink, line_style, line_width, marker, pale, styled

MAX_EFFECT_PANELS = 12
# Raw hazards are pooled over these months: single months are mostly noise once few women are left.
_BANDS = np.r_[0:24:3, 24:60:6, 60:181:12]


@styled
def plot_hazards(result: IntervalRecord, country: str = "") -> Figure:
    title = _titled(country, "Monthly hazard of a birth")
    if result.risk_sets.empty:
        return notice(title, "No stratum could be fitted.", result.fit["synthetic"])
    figure, panels = _by_stratum(result)
    for stratum, axes in panels.items():
        for index, label, rows in _cohorts(result, result.risk_sets, stratum):
            style = line_style(index)
            years, fitted = rows["month"] / 12, 100 * rows["fitted_hazard"]
            axes.plot(years, fitted, label=label, **style)
            band = rows.assign(timed=rows["at_risk"] * years).groupby(_BANDS.searchsorted(rows["month"]))
            sums = band[["timed", "events", "at_risk"]].sum()
            raw = (sums["timed"] / sums["at_risk"], 100 * sums["events"] / sums["at_risk"])
            axes.plot(*raw, zorder=1.9, **dot_style(pale(style["color"], 0.55), marker(index)))
            own = result.baseline[
                (result.baseline["stratum"] == stratum) & (result.baseline["cohort"] == label)
            ]
            bends = [row.estimate for row in own.itertuples() if row.parameter.startswith("joinpoint")]
            axes.plot(
                bends, np.interp(bends, years, fitted), **dot_style(style["color"], size=2, hollow=True)
            )
        # A last few women can give a raw hazard that would flatten everything else.
        peak = 100 * result.risk_sets.loc[result.risk_sets["stratum"] == stratum, "fitted_hazard"].max()
        axes.set_ylim(0, np.fmin(axes.get_ylim()[1], 1.5 * peak))
        axes.set_ylabel("Births per 100 women at risk")
    return _stacked(figure, title, "Points: raw. Lines: fitted. Rings: joinpoints.", result)


@styled
def plot_incidence(result: IntervalRecord, country: str = "") -> Figure:
    title = _titled(country, "Share of women who have had the birth")
    if result.risk_sets.empty:
        return notice(title, "No stratum could be fitted.", result.fit["synthetic"])
    figure, panels = _by_stratum(result)
    for stratum, axes in panels.items():
        for index, label, rows in _cohorts(result, result.risk_sets, stratum):
            style, years = line_style(index), rows["month"] / 12
            axes.step(
                years, 100 * rows["cumulative"], where="post", color=style["color"], lw=line_width(0.35)
            )
            axes.plot(years, 100 * rows["fitted_cumulative"], label=label, **style)
        axes.set(ylim=(0, 100), ylabel="Per cent")
    return _stacked(figure, title, "Thin steps: raw (Kaplan–Meier). Lines: fitted.", result)


@styled
def plot_effects(result: IntervalRecord, country: str = "") -> Figure:
    kind = "odds" if result.fit["settings"]["link"] == "logit" else "hazard"
    title = _titled(country, f"Effects over time, as {kind} ratios")
    levels = list(result.effects_by_time.groupby(["stratum", "covariate", "level", "reference"], sort=False))
    if not levels:
        return notice(
            title, "The model has no covariate whose effect could be drawn.", result.fit["synthetic"]
        )
    note = "Shaded: 95% band."
    if len(levels) > MAX_EFFECT_PANELS:
        note += f" The first {MAX_EFFECT_PANELS} of {len(levels)}; effects_by_time.csv has all."
    levels = levels[:MAX_EFFECT_PANELS]
    figure, panels = new_figure(len(levels))
    small = font_of("legend.fontsize").get_size_in_points()
    for axes, ((stratum, covariate, level, reference), curves) in zip(panels, levels, strict=True):
        for index, label, curve in _cohorts(result, curves, stratum):
            style = line_style(index) if label != "all" else {"color": ink()}
            years = curve["month"] / 12
            axes.plot(years, curve["ratio"], label=label, **style)
            band = curve[["lower", "upper"]].to_numpy(float).T
            axes.fill_between(years, *band, color=style["color"], alpha=0.1, lw=0)
        axes.axhline(1, color=GREY, lw=line_width(0.45))
        low, high = min(curves["ratio"].min(), 1), max(curves["ratio"].max(), 1)
        margin = 1.05 if covariate == "year" else 1.6
        log_scale(axes, max(low / margin, 1e-3), min(high * margin, 1e3))
        compared = (shorten(level_label(covariate, name), 22) for name in (level, reference))
        contrast = " / ".join(compared) if level else "per year"
        axes.set_title(
            f"{STRATA[stratum]}: {shorten(result.term_label(covariate), 20)}\n{contrast}", size=small
        )
        axes.set(xlim=(0, None), xlabel=CLOCKS[stratum])
    rows, heading = in_rows(panels, 3), Titles(title, result.fit["synthetic"])
    return arrange(figure, heading, rows, key=_key(panels, result), notes=[note], tall=0.35 + 0.5 * len(rows))


def _titled(country: str, title: str) -> str:
    return f"{shorten(country, 40)}. {title}" if country else title


def _by_stratum(result: IntervalRecord) -> tuple[StyledFigure, dict[str, Axes]]:
    strata = list(result.risk_sets["stratum"].unique())
    figure, panels = new_figure(len(strata))
    for stratum, axes in zip(strata, panels, strict=True):
        fitted = result.fit["strata"][stratum]["converged"]
        axes.set_title(STRATA[stratum] + ("" if fitted else ": raw values only, as the fit did not converge"))
        axes.set(xlim=(0, 15), xlabel=CLOCKS[stratum])
        axes.grid(axis="y", visible=True)
    return figure, dict(zip(strata, panels, strict=True))


def _stacked(figure: StyledFigure, title: str, note: str, result: IntervalRecord) -> Figure:
    rows, heading = in_rows(figure.axes, 1), Titles(title, result.fit["synthetic"])
    return arrange(
        figure, heading, rows, key=_key(figure.axes, result), notes=[note], tall=0.3 + 0.8 * len(rows)
    )


def _cohorts(
    result: IntervalRecord, table: pd.DataFrame, stratum: str
) -> list[tuple[int, str, pd.DataFrame]]:
    """Each cohort's rows, with its score, so that it has one colour in every panel."""
    scores = {label: score for score, label in enumerate(result.fit["cohorts"])}
    groups = table[table["stratum"] == stratum].groupby("cohort", sort=False)
    return [(scores.get(label, 0), label, rows) for label, rows in groups]


def _key(panels: list[Axes], result: IntervalRecord) -> Key:
    lines = {
        label: line for axes in panels for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    return [(f"Born {result.fit['cohorts'][label]}", lines[label]) for label in sorted(set(lines) - {"all"})]


PLOTS = {"hazards": plot_hazards, "incidence": plot_incidence, "effects": plot_effects}
