"""The name that `Fertility.plot` still calls. Its plot is a figure already."""

from matplotlib.figure import Figure


def as_figure(figure: Figure) -> Figure:
    return figure
