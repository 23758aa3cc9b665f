"""The one plot style. It leaves pyplot and the caller's rcParams alone.

@styled
def plot_something(...) -> Figure:
    figure, axes = new_figure("Title", rows=1, columns=2, synthetic=True)
    axes[0].plot(x, y, label="First", **line_style(0))
    return figure
"""

import io
import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
from matplotlib import font_manager, rcsetup, ticker
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from maples.report import fonts
from maples.report.palette import COLOURS, DASHES, INK, RULE
from maples.report.raster import DPI, write_plot
from maples.report.sheet.layout import PanelPlace, grid
from maples.report.sheet.sheet import KEY_TEXT, WIDTH, Lettering, heading
from maples.report.sheet.ticks import log_ticks

font_manager.fontManager.addfont(fonts.FALLBACK)
_RC: dict[Any, Any] = {
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if not key.startswith("backend")},
    "font.family": ["DejaVu Sans", "IPAexGothic"],
    "font.size": 8,
    "text.parse_math": False,
    "text.color": INK,
    "axes.prop_cycle": rcsetup.cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place saves measuring every tick label
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.4,
    "lines.linewidth": 1.4,
    "lines.markersize": 3,
    "legend.frameon": False,
    "legend.fontsize": KEY_TEXT,
    "legend.handlelength": 2.8,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "savefig.dpi": DPI,
}

P = ParamSpec("P")
R = TypeVar("R")


@contextmanager
def _style() -> Iterator[None]:
    # A letter that no font has is drawn as a box, and a bold kanji as a regular one: neither is news.
    log = logging.getLogger("matplotlib.font_manager")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with matplotlib.rc_context(_RC), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            yield
    finally:
        log.setLevel(level)


def styled(draw: Callable[P, R]) -> Callable[P, R]:
    """Decorates each function that builds a figure: the style holds while it runs."""

    @wraps(draw)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> R:
        with _style():
            return draw(*args, **kwargs)

    return in_style


class _StyledFigure(Figure):
    """Keeps the style when it is saved or shown, which is when matplotlib makes the ticks."""

    @styled
    def savefig(self, *args: Any, **kwargs: Any) -> None:
        super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def blank_figure(height: float = 1.0) -> Figure:
    return _StyledFigure(figsize=(WIDTH, height))


def write_texts(figure: Figure, texts: Iterable[Lettering]) -> None:
    for text in texts:
        x, y = text.x / WIDTH, 1 - text.baseline / figure.get_figheight()
        weight = "bold" if text.bold else "normal"
        figure.text(x, y, text.text, size=text.size, weight=weight, color=text.colour, ha=text.align)


def head_figure(figure: Figure, title: str, subtitle: str, synthetic: bool) -> None:
    """Write the heading, which takes the top half inch."""
    write_texts(figure, heading(title, subtitle, synthetic))


def new_figure(
    title: str,
    rows: int = 1,
    columns: int = 1,
    *,
    synthetic: bool,
    subtitle: str = "",
    height: float | None = None,
    bottom: float = 0.5,
) -> tuple[Figure, list[Axes]]:
    """A figure and its panels, row by row, with room for each one's title and axis labels.

    `height` is in inches, as is `bottom`, the room under the last row: widen it for a `figure.legend`.
    The layout is fixed, since fitting it to the text would draw everything twice.
    """
    height = height or 0.3 + bottom + rows * (3.0 if columns == 1 else 2.3)
    figure = blank_figure(height)
    head_figure(figure, title, subtitle, synthetic)
    places = grid(rows, columns, height, bottom)
    return figure, [add_panel(figure, place) for place in places]


def add_panel(figure: Figure, place: PanelPlace) -> Axes:
    height = figure.get_figheight()
    bottom = height - place.top - place.height
    return figure.add_axes((place.left / WIDTH, bottom / height, place.width / WIDTH, place.height / height))


def notice(title: str, reason: str, synthetic: bool) -> Figure:
    """In place of a plot that has nothing to show."""
    figure = blank_figure()
    head_figure(figure, title, "", synthetic)
    figure.text(0.5, 0.3, reason, ha="center")
    return figure


def line_style(index: int) -> dict[str, Any]:
    """Colour and dashes of a panel's line number `index`, for `axes.plot`."""
    dashes = DASHES[index % len(DASHES)]
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": (0, dashes) if dashes else "-"}


def log_scale(axes: Axes, low: float, high: float) -> None:
    """A logarithmic y axis with plain labels: matplotlib's own are mathtext, which the style turns off."""
    if axes.get_yscale() != "log":
        axes.set_yscale("log")
    axes.set_ylim(low, high)
    axes.yaxis.set_major_locator(ticker.FixedLocator(log_ticks(low, high)))
    axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_locator(ticker.NullLocator())


def save_figure(figure: Figure, png: Path, pdf: Path) -> None:
    """Write a vector PDF and a PNG with no date in them."""
    vector = io.BytesIO()
    figure.savefig(vector, format="pdf", metadata={"CreationDate": None, "Creator": "maples"})
    write_plot(vector.getvalue(), png, pdf, has_colour_scale=bool(figure.findobj(QuadMesh)))
