"""Where a figure's heading, panels and keys go. Lengths are in points.

The margins are worked out from the style's font sizes. matplotlib's constrained layout would draw each
figure twice, and can neither wrap a title nor fit a key's columns to the figure's width.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from maples.report.lettering import LINE, Key, font_of, key_columns, text_height, text_width, wrapped
from maples.report.palette import SYNTHETIC, WARNING
from maples.report.style import StyledFigure, styled

_INCH, _MARGIN = 72, 6
_LOG_STEPS = ((1, 1.25, 1.5, 2, 3, 4, 5, 6.5, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


@dataclass(frozen=True)
class Titles:
    """`titles: false` leaves out the title and the subtitle, but never the label of synthetic data."""

    title: str
    synthetic: bool
    subtitle: str = ""


class _RoundTicks(ticker.MaxNLocator):
    """Leaves out the ticks beyond the ends of the axis, which matplotlib would make and then not draw."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((vmin, vmax))
        slack = 1e-9 * (high - low)
        return [tick for tick in super().tick_values(vmin, vmax) if low - slack <= tick <= high + slack]


def new_figure(panels: int) -> tuple[StyledFigure, list[Axes]]:
    """Draw on the panels, and then `arrange` them."""
    figure = StyledFigure()
    for _ in range(panels):
        axes = figure.add_axes((0, 0, 1, 1))
        round_ticks(axes.xaxis, whole=True)
        round_ticks(axes.yaxis, 6)
    return figure, figure.axes


def in_rows(panels: Sequence[Axes], most: int, least_width: float = 15) -> list[Sequence[Axes]]:
    """Rows of up to `most` panels, each with `least_width` times the font's size for itself and its axis."""
    fitting = int(rcParams["figure.figsize"][0] * _INCH / (least_width * rcParams["font.size"]))
    columns = math.ceil(len(panels) / math.ceil(len(panels) / max(min(most, fitting), 1)))
    return [panels[start : start + columns] for start in range(0, len(panels), columns)]


def round_ticks(axis: Axis, most: int | None = None, whole: bool = False) -> None:
    """Ticks at 1, 2 or 5 times a power of ten, without trailing zeros. By default, as many as have room."""
    axis.set_major_locator(_RoundTicks(most or "auto", steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter("{x:g}")


def log_ticks(low: float, high: float, most: int = 5) -> list[float]:
    """The finest of the usual series that has at most `most` values in the range."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in _LOG_STEPS:
        series = (step * 10.0**power for power in powers for step in steps)
        ticks = [tick for tick in series if low <= tick <= high]
        if len(ticks) <= most:
            break
    if len(ticks) < 3 and high < 2 * low:
        return list(_RoundTicks(most - 1, steps=[1, 2, 5, 10]).tick_values(low, high))
    return ticks[:: math.ceil(len(ticks) / most)]


def log_scale(axes: Axes, low: float, high: float) -> None:
    """A logarithmic y axis with plain labels: matplotlib's own are mathtext, which the style turns off."""
    axes.set(yscale="log", ylim=(low, high))
    axes.yaxis.set_major_locator(ticker.FixedLocator(log_ticks(low, high)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_locator(ticker.NullLocator())


def _write(figure: StyledFigure, text: str, down: float, font: FontProperties, **look: Any) -> None:
    """At the margin, so many points under the top of the figure, whatever its height turns out to be."""
    right = look.get("ha") == "right"
    shift = ScaledTranslation((-1 if right else 1) * _MARGIN / _INCH, -down / _INCH, figure.dpi_scale_trans)
    figure.text(int(right), 1, text, font=font, va="top", transform=figure.transFigure + shift, **look)


def _write_lines(figure: StyledFigure, texts: Iterable[str], down: float, font: FontProperties) -> float:
    """Write each across the figure, and give the place under the last."""
    for text in filter(None, texts):
        lines = wrapped(text, figure.get_figwidth() * _INCH - 2 * _MARGIN, font)
        _write(figure, lines, down, font)
        down += text_height(lines, font)
    return down


def _write_heading(figure: StyledFigure, heading: Titles) -> float:
    """Gives its height."""
    title, subtitle = (heading.title, heading.subtitle) if figure.style.titles else ("", "")
    title_font = FontProperties(size=rcParams["figure.titlesize"], weight=rcParams["figure.titleweight"])
    small, room = font_of("legend.fontsize"), figure.get_figwidth() * _INCH - 2 * _MARGIN
    under_title = _write_lines(figure, [title], _MARGIN, title_font)
    down = _write_lines(figure, [subtitle], under_title, small)
    if not heading.synthetic:
        return down
    label = wrapped(SYNTHETIC, room, small)
    start = under_title if text_width(f"{subtitle}    {label}", small) <= room else down
    _write(figure, label, start, small, color=WARNING, ha="right")
    return start + text_height(label, small)


def _beside_ticks(axis: Axis) -> float:
    """How far the ticks and their labels reach from the panel."""
    labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    if not labels:
        return 0
    if isinstance(axis, XAxis):
        highest = max(text_height(label, font_of("xtick.labelsize")) for label in labels)
        return float(rcParams["xtick.major.size"] + rcParams["xtick.major.pad"] + highest)
    widest = max(text_width(label, font_of("ytick.labelsize")) for label in labels)
    return float(rcParams["ytick.major.size"] + rcParams["ytick.major.pad"] + widest)


def _axis_room(axes: Iterable[Axis]) -> tuple[float, float]:
    """For axes in line with each other: where their labels start, and where they end."""
    listed = list(axes)
    start = max(map(_beside_ticks, listed), default=0) + rcParams["axes.labelpad"] / 2
    labels = [text_height(axis.get_label_text(), axis.label.get_fontproperties()) for axis in listed]
    return start, start + max(labels, default=0)


def _head_panel(axes: Axes, key: Key, room: float) -> float:
    """Put a panel's key above it, where it hides nothing, and its title above that. Gives their height."""
    height = rcParams["axes.titlepad"]
    if key:
        labels, columns, key_height = key_columns(key, room)
        handles = [handle for _, handle in key]
        lifted = axes.transAxes + ScaledTranslation(0, height / _INCH, axes.figure.dpi_scale_trans)
        place: dict[str, Any] = {"bbox_to_anchor": (0, 1), "bbox_transform": lifted, "borderaxespad": 0}
        axes.legend(handles, labels, loc="lower left", ncols=columns, **place)
        height += key_height + 2
    if title := _title(axes):
        font = next(
            child.get_fontproperties().copy()
            for child in axes.get_children()
            if isinstance(child, Text) and child.get_text() == title
        )
        lines = wrapped(title, room, font)
        axes.set_title(lines, fontproperties=font, pad=height)
        height += text_height(lines, font)
    return float(height)


def _title(axes: Axes) -> str:
    return axes.get_title(rcParams["axes.titlelocation"])


def arrange(
    figure: StyledFigure,
    heading: Titles,
    rows: Sequence[Sequence[Axes]],
    *,
    key: Key = (),
    panel_keys: Mapping[Axes, Key] | None = None,
    notes: Iterable[str] = (),
    tall: float | None = None,
    heights: Sequence[float] | None = None,
    widths: Sequence[float] | None = None,
    least_height: float = 7,
) -> StyledFigure:
    """From the top: the heading, the rows of panels, the `key` of the whole figure, and the `notes`.

    The figure is as wide as the style's `figure.figsize`, and `tall` times as high. It grows if a row would
    be lower than `least_height` times the font's size. `heights` and `widths` are the proportions of the
    rows and columns. With `widths`, a panel that is alone in its row takes the whole of it.
    """
    em, width = rcParams["font.size"], figure.get_figwidth() * _INCH
    keys, heights = panel_keys or {}, heights or [1.0] * len(rows)
    first = _axis_room(row[0].yaxis for row in rows)
    later = _axis_room(axes.yaxis for row in rows for axes in row[1:])
    left, gap, right = _MARGIN + first[1], later[1] + 1.2 * em, width - _MARGIN - em / 2

    # Across: the left edge and the width of each panel. Then the room above and under each row.
    across: dict[Axes, tuple[float, float]] = {}
    above, under = [], [_axis_room(axes.xaxis for axes in row) for row in rows]
    for row in rows:
        shares = np.array(widths[: len(row)] if widths else [1.0] * len(rows[0]))
        spans = shares / shares.sum() * max(right - left - gap * (len(shares) - 1), em * len(shares))
        edges = left + np.cumsum(spans + gap) - spans - gap
        across |= {axes: (edge, span) for axes, edge, span in zip(row, edges, spans, strict=False)}
        headed = [axes for axes in row if _title(axes) or axes in keys]
        ends = [*(across[axes][0] - em / 2 for axes in headed[1:]), width - _MARGIN]
        heads = [
            _head_panel(axes, keys.get(axes, ()), end - across[axes][0])
            for axes, end in zip(headed, ends, strict=False)
        ]
        above.append(max(heads, default=0) + 0.6 * em)

    # Down: the panels share what the lettering leaves.
    down, small = _write_heading(figure, heading), font_of("legend.fontsize")
    footer = [wrapped(note, width - 2 * _MARGIN, small) for note in notes if note]
    labels, columns, key_height = key_columns(key, width - 2 * _MARGIN)
    notes_height = sum(text_height(note, small) for note in footer) + bool(footer) * em / 2
    lettering = down + sum(above) + sum(end for _, end in under) + notes_height + _MARGIN
    lettering += key_height + bool(key) * em / 2
    wanted = (tall or 0.35 + 0.65 * len(rows)) * figure.get_figheight() * _INCH
    for_labels = (
        (text_width(axes.get_ylabel(), axes.yaxis.label.get_fontproperties()) - em / 2) / share
        for row, share in zip(rows, heights, strict=True)
        for axes in row
    )
    unit = max((wanted - lettering) / sum(heights), least_height * em, *for_labels)
    height = lettering + unit * sum(heights)
    figure.set_figheight(height / _INCH)

    for row, share, head, (label_at, foot) in zip(rows, heights, above, under, strict=True):
        down += head + share * unit
        for axes in row:
            edge, span = across[axes]
            axes.set_position((edge / width, 1 - down / height, span / width, share * unit / height))
            axes.xaxis.set_label_coords(0.5, -label_at / (share * unit))
            axes.yaxis.set_label_coords(-(first if axes is row[0] else later)[0] / span, 0.5)
        down += foot
    if key:
        place: dict[str, Any] = {"bbox_to_anchor": (0.5, 1 - (down + em / 2) / height), "borderaxespad": 0}
        figure.legend([handle for _, handle in key], labels, loc="upper center", ncols=columns, **place)
    _write_lines(figure, footer, height - _MARGIN - notes_height + em / 2, small)
    return figure


@styled
def notice(title: str, reason: str, synthetic: bool) -> StyledFigure:
    """In place of a plot that has nothing to show."""
    figure, font = StyledFigure(), font_of("font.size")
    down = _write_heading(figure, Titles(title, synthetic)) + LINE * font.get_size_in_points() / 2
    figure.set_figheight((_write_lines(figure, [reason], down, font) + _MARGIN) / _INCH)
    return figure
