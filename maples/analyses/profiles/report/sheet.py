"""The plot of one profile: its baseline, then for each covariate the levels' rates and relative risks."""

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from maples.analyses.profiles.report import absent, wording
from maples.analyses.profiles.report.limits import as_array, highest_rate, observed, risk_limits
from maples.analyses.profiles.report.view import CovariateView, CurveView, ProfileView
from maples.arrays import Floats
from maples.report.labels import shorten
from maples.report.palette import COLOURS, DASHES, GREY, GREYS, INK
from maples.report.sheet.layout import KeyEntry, key_across
from maples.report.sheet.sheet import (
    KEY_ROW,
    MARGIN,
    Dots,
    Lettering,
    Mark,
    Panel,
    PanelKey,
    Ribbon,
    Scale,
    Sheet,
    Stroke,
    heading,
)
from maples.report.sheet.ticks import linear_ticks, log_ticks

# Inches
_LEFT, _FULL_WIDTH = 0.66, 6.2
_HEADING, _BASELINE_HEIGHT = 0.48, 1.55
_RATES_WIDTH, _RISKS_WIDTH, _LEVELS_HEIGHT = 3.6, 1.95, 1.15
_TITLE, _TICK_LABELS, _AXIS_LABEL = 0.2, 0.22, 0.2

_LEVEL_SHAPES = ("o", "s", "D", "v")
_EXTRAPOLATED = "#E69F00"

Entries = dict[str, Sequence[Mark]]


def _ages(view: ProfileView) -> Floats:
    return np.array(view["ages"], dtype=float)


def _age_scale(view: ProfileView, width: float, labelled: bool) -> Scale:
    low, high = view["ages"][0] - 0.5, view["ages"][-1] + 0.5
    ticks = linear_ticks(low, high, most=round(3 + 1.7 * width), least_step=1)
    return Scale(low, high, ticks, "Age (years)" if labelled else "")


def _backdrop(view: ProfileView, low: float, high: float) -> Entries:
    """The knots and the extrapolated ages, behind a panel whose values go from `low` to `high`."""
    entries: Entries = {}
    if view["knots"]:
        entries["Knots, at {} and {}".format(*view["knots"])] = [
            Stroke(np.full(2, float(knot)), np.array([low, high]), GREY, (2, 2), 0.6)
            for knot in view["knots"]
        ]
    if view["extrapolated_from"] is not None:
        span = np.array([view["extrapolated_from"] - 0.5, view["ages"][-1] + 0.5])
        entries["Extrapolated"] = [Ribbon(span, np.full(2, low), np.full(2, high), _EXTRAPOLATED, 0.12)]
    return entries


def _marks(*groups: Entries) -> list[Mark]:
    return [mark for entries in groups for marks in entries.values() for mark in marks]


def _band(ages: Floats, curve: CurveView, top: float, colour: str, opacity: float) -> Ribbon:
    """Where the data set no upper limit, the band is open to the top of the panel."""
    upper = np.fmin(as_array(curve["upper"]), 2 * top)
    return Ribbon(ages, as_array(curve["lower"]), upper, colour, opacity)


def _off_the_scale(ages: Floats, raw: Floats, top: float, colour: str, size: float) -> Dots:
    return Dots(ages[raw > top], np.full((raw > top).sum(), top), colour, "^", size)


def _key(entries: Iterable[KeyEntry], top: float) -> tuple[PanelKey, float]:
    """The key, and the top of the panels under it."""
    key, bottom = key_across(entries, _LEFT, top)
    return key, bottom + 0.07


def _baseline_panel(view: ProfileView, key_top: float, labelled: bool) -> Panel:
    ages, base = _ages(view), view["baseline"]
    raw, rate, top = as_array(base["raw_rate"]), as_array(base["rate"]), highest_rate([base])
    entries: Entries = {}
    if any(limit is not None for limit in base["lower"]):
        entries["95% band"] = [_band(ages, base, top, COLOURS[0], 0.2)]
    if view["status"] == "ok":
        entries["Baseline"] = [Stroke(ages, rate, COLOURS[0], width=1.8)]
    if base["published"]:
        entries[view["published"]] = [Stroke(ages, as_array(base["published"]), COLOURS[1], DASHES[1])]
    entries["Raw rate"] = [Dots(ages, raw, INK)]
    if (raw > top).any():
        entries["Off the scale"] = [_off_the_scale(ages, raw, top, INK, 4)]
    backdrop = _backdrop(view, 0, top)
    key, panel_top = _key((entries | backdrop).items(), key_top)
    x = _age_scale(view, _FULL_WIDTH, labelled)
    y = Scale(0, top, linear_ticks(0, top, 6), "Events per person-year")
    return Panel(_LEFT, panel_top, _FULL_WIDTH, _BASELINE_HEIGHT, x, y, _marks(backdrop, entries), key)


def _look(covariate: CovariateView, number: int) -> tuple[str, Sequence[float]]:
    """The colour and the dashes of a level."""
    colours = GREYS if covariate["grey"] else COLOURS
    return colours[number % len(colours)], DASHES[number % len(DASHES)]


def _rates_panel(view: ProfileView, covariate: CovariateView, key_top: float, labelled: bool) -> Panel:
    """Each level's rate, band and raw rates, under a key to the levels."""
    ages, levels = _ages(view), [observed(view, level) for level in covariate["levels"]]
    highest = highest_rate(levels)
    bands: list[Mark] = []
    dots: list[Mark] = []
    lines: list[Mark] = []
    entries: list[KeyEntry] = []
    for number, level in enumerate(levels):
        (colour, dashes), raw = _look(covariate, number), as_array(level["raw_rate"])
        line = Stroke(ages, as_array(level["rate"]), colour, dashes, 1.3)
        on_the_scale = Dots(ages, raw, colour, _LEVEL_SHAPES[number % len(_LEVEL_SHAPES)], 2)
        bands.append(_band(ages, level, highest, colour, 0.14 if len(levels) < 5 else 0.08))
        dots += [on_the_scale, _off_the_scale(ages, raw, highest, colour, 3)]
        lines.append(line)
        entries.append((level["label"], [line, on_the_scale]))
    key, top = _key(entries, key_top)
    marks = [*_marks(_backdrop(view, 0, highest)), *bands, *dots, *lines]
    y = Scale(0, highest, linear_ticks(0, highest, 5), "Adjusted rate" if view["adjusted"] else "Rate")
    return Panel(
        _LEFT, top, _RATES_WIDTH, _LEVELS_HEIGHT, _age_scale(view, _RATES_WIDTH, labelled), y, marks, key
    )


def _risks_panel(view: ProfileView, covariate: CovariateView, top: float, labelled: bool) -> Panel:
    ages, levels = _ages(view), [observed(view, level) for level in covariate["levels"]]
    x, (low, high) = _age_scale(view, _RISKS_WIDTH, labelled), risk_limits(view, levels)
    marks = [
        *_marks(_backdrop(view, low, high)),
        Stroke(np.array([x.low, x.high]), np.ones(2), INK, width=0.5),
    ]
    for number, level in enumerate(levels):
        colour, dashes = _look(covariate, number)
        marks.append(Stroke(ages, as_array(level["relative_risk"]), colour, dashes, 1.3))
        if level["published"]:
            marks.append(Dots(ages[::2], as_array(level["published"])[::2], colour, size=2.6, hollow=True))
    y = Scale(low, high, log_ticks(low, high), "Relative risk (log)", log=True)
    return Panel(_LEFT + _FULL_WIDTH - _RISKS_WIDTH, top, _RISKS_WIDTH, _LEVELS_HEIGHT, x, y, marks)


def _footnotes(view: ProfileView, covariates: Sequence[CovariateView]) -> list[str]:
    if not covariates:
        return []
    published = any(level["published"] for covariate in covariates for level in covariate["levels"])
    marks = "Each level has its fitted rate, 95% band and raw rates (▲ if off the scale)."
    marks += " Circles are published relative risks." if published else ""
    return [marks, wording.ADJUSTED] if view["adjusted"] else [marks]


def _notice(view: ProfileView, texts: list[Lettering]) -> Sheet:
    """In place of a plot that has nothing to show."""
    why = absent.reason(view) if absent.is_absent(view) else "No one was at risk in the window."
    lines = textwrap.wrap(f"No profile. {why}", 110)
    texts += [Lettering(line, MARGIN, 0.62 + 0.15 * number) for number, line in enumerate(lines)]
    return Sheet(texts[-1].baseline + 0.12, texts)


def profile_sheet(view: ProfileView, label: str | None) -> Sheet:
    """`label` names the country."""
    who = f"{shorten(label, 45)}, {view['sex']}" if label else view["sex"].capitalize()
    subtitle = f"{wording.counted(view)}; {view['rates']}" if view["ages"] else ""
    texts = heading(f"{who}. {wording.title(view['transition'], view['label'])}", subtitle, view["synthetic"])
    if not view["ages"]:
        return _notice(view, texts)

    shown = [covariate for covariate in view["covariates"] if covariate["levels"]]
    title = wording.NO_FIT.get(view["status"], "All at risk")
    texts.append(Lettering(title, _LEFT, _HEADING + _TITLE - 0.04, bold=True))
    panels = [_baseline_panel(view, _HEADING + _TITLE, labelled=not shown)]
    bottom = panels[0].top + panels[0].height + _TICK_LABELS
    for covariate in shown:
        last = covariate is shown[-1]
        title = f"{shorten(covariate['label'], 60)} ({covariate['test']})"
        texts.append(Lettering(title, _LEFT, bottom + _TITLE - 0.04, bold=True))
        rates = _rates_panel(view, covariate, bottom + _TITLE, labelled=last)
        panels += [rates, _risks_panel(view, covariate, rates.top, labelled=last)]
        bottom = rates.top + rates.height + _TICK_LABELS
    bottom += _AXIS_LABEL
    for footnote in _footnotes(view, shown):
        bottom += KEY_ROW
        texts.append(Lettering(footnote, _LEFT, bottom - 0.04, 6.5))
    return Sheet(bottom + 0.04, texts, panels)
