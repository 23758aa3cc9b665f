"""A sheet as a matplotlib figure, for a notebook and for those who want to change it."""

from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maples.report.sheet.layout import PanelPlace
from maples.report.sheet.sheet import (
    INCH,
    TITLE_ABOVE,
    WIDTH,
    X_LABEL_BELOW,
    Y_LABEL_LEFT,
    Mark,
    Panel,
    Ribbon,
    Sheet,
    Stroke,
)
from maples.report.style import add_panel, blank_figure, styled, write_texts


def _draw_mark(axes: Axes, mark: Mark, panel: Panel) -> Artist:
    if isinstance(mark, Stroke):
        dashes = (0, tuple(mark.dashes)) if mark.dashes else "-"
        return axes.plot(mark.x, mark.y, color=mark.colour, linestyle=dashes, linewidth=mark.width)[0]
    if isinstance(mark, Ribbon):
        return axes.fill_between(
            mark.x, mark.lower, mark.upper, color=mark.colour, alpha=mark.opacity, linewidth=0
        )
    inside = (mark.y >= panel.y.low) & (mark.y <= panel.y.high)
    return axes.plot(
        mark.x[inside],
        mark.y[inside],
        linestyle="",
        color=mark.colour,
        marker=mark.shape,
        markersize=mark.size,
        fillstyle="none" if mark.hollow else "full",
        markeredgewidth=0.6 if mark.hollow else 0,
        clip_on=False,
    )[0]


def _draw_panel(figure: Figure, panel: Panel, drawn: dict[Mark, Artist]) -> None:
    """`drawn` gathers what stands for each mark of the sheet, for the keys."""
    height = figure.get_figheight()
    axes = add_panel(figure, PanelPlace(panel.left, panel.top, panel.width, panel.height))
    axes.set_yscale("log" if panel.y.log else "linear")
    drawn |= {mark: _draw_mark(axes, mark, panel) for mark in panel.marks}
    axes.set_title(panel.title, size=panel.title_size, pad=INCH * TITLE_ABOVE)
    for axis, scale, side in ((axes.xaxis, panel.x, "bottom"), (axes.yaxis, panel.y, "left")):
        axis.set_ticks(scale.ticks, scale.names)
        if scale.names is None:
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axis.set_tick_params(labelsize=scale.text_size, tick1On=scale.ruled)
        axes.spines[side].set_visible(scale.ruled)
        axis.set_minor_locator(ticker.NullLocator())
        axis.set_label_text(scale.label)
    axes.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    axes.xaxis.set_label_coords(0.5, -X_LABEL_BELOW / panel.height)
    axes.yaxis.set_label_coords(-Y_LABEL_LEFT / panel.width, 0.5)
    if key := panel.key:
        axes.legend(
            [tuple(drawn[mark] for mark in marks) for _, marks in key.entries],
            [label for label, _ in key.entries],
            loc="upper left",
            bbox_to_anchor=(key.left / WIDTH, 1 - key.top / height),
            bbox_transform=figure.transFigure,
            ncols=key.columns,
            borderpad=0,
            borderaxespad=0,
            labelspacing=0.3,
            columnspacing=1,
        )


@styled
def as_figure(sheet: Sheet) -> Figure:
    figure = blank_figure(sheet.height)
    write_texts(figure, sheet.texts)
    drawn: dict[Mark, Artist] = {}
    for panel in sheet.panels:
        _draw_panel(figure, panel, drawn)
    return figure
