"""The style of the plots: maples.mplstyle, then the user's style sheet. The caller's rcParams are left alone.

A plot takes its colours, widths and sizes from `rcParams`, so that a style sheet can change them all.
"""

import io
import logging
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
from matplotlib import font_manager, rcParams
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from maples.report.fonts import FALLBACK_FONT
from maples.report.palette import DASHES, MARKERS

P = ParamSpec("P")
R = TypeVar("R")

font_manager.fontManager.addfont(FALLBACK_FONT)
_FOR_MISSING_LETTERS = ("DejaVu Sans", "IPAexGothic")
# A label such as "$5 to $10" is text, whatever a style sheet says.
_PLAIN_TEXT = {"text.parse_math": False, "text.usetex": False, "axes.formatter.use_mathtext": False}
_OWN_LAYOUT = {"figure.autolayout": False, "figure.constrained_layout.use": False}


@dataclass(frozen=True)
class PlotStyle:
    settings: Mapping[str, str] = field(default_factory=dict)
    """The lines of the user's style sheet."""
    titles: bool = True


_CHOSEN: ContextVar[PlotStyle | None] = ContextVar("plot_style", default=None)


@contextmanager
def using(style: PlotStyle) -> Iterator[None]:
    """The figures that are made inside this block have that style."""
    before = _CHOSEN.set(style)
    try:
        yield
    finally:
        _CHOSEN.reset(before)


@cache
def _parameters(settings: tuple[tuple[str, str], ...]) -> dict[Any, Any]:
    chosen: Any = matplotlib.RcParams()
    chosen.update({key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"})
    ours = Path(__file__).with_name("maples.mplstyle")
    chosen.update(matplotlib.rc_params_from_file(ours, use_default_template=False))
    chosen.update({key: value for key, value in settings if key != "backend"} | _PLAIN_TEXT | _OWN_LAYOUT)
    if chosen["font.family"] == ["sans-serif"] and "font.sans-serif" not in dict(settings):
        chosen["font.family"] = []  # That is DejaVu Sans, and each further name is looked up for each text.
    chosen["font.family"] = list(dict.fromkeys([*chosen["font.family"], *_FOR_MISSING_LETTERS]))
    return {key: value for key, value in chosen.items() if key not in ("interactive", "backend_fallback")}


@contextmanager
def _in_force(style: PlotStyle) -> Iterator[None]:
    # A letter that no font has is drawn as a box, and a bold kanji as a regular one: neither is news.
    log = logging.getLogger("matplotlib.font_manager")
    level = log.level
    log.setLevel(logging.ERROR)
    wanted = _parameters(tuple(style.settings.items()))
    changed = {key: value for key, value in wanted.items() if rcParams[key] != value}
    try:
        with matplotlib.rc_context(changed), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            yield
    finally:
        log.setLevel(level)


def styled(plot: Callable[P, R]) -> Callable[P, R]:
    """Decorates each function that builds a figure: the style holds while it runs."""

    @wraps(plot)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> R:
        with _in_force(_CHOSEN.get() or PlotStyle()):
            return plot(*args, **kwargs)

    return in_style


class StyledFigure(Figure):
    """Keeps its style when it is saved or shown, which is when matplotlib makes the ticks and finds fonts."""

    def __init__(self) -> None:
        super().__init__()
        self.style = _CHOSEN.get() or PlotStyle()
        self.files_dpi = self.dpi if rcParams["savefig.dpi"] == "figure" else rcParams["savefig.dpi"]

    def draw(self, renderer: RendererBase) -> None:
        with _in_force(self.style):
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with _in_force(self.style):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def _in_cycle(name: str, number: int, otherwise: Any) -> Any:
    values = rcParams["axes.prop_cycle"].by_key().get(name, otherwise)
    return values[number % len(values)]


def ink() -> Any:
    return rcParams["text.color"]


def colour(number: int) -> Any:
    return _in_cycle("color", number, [ink()])


def pale(full: Any, strength: float) -> Any:
    """A colour mixed with the panel's background. Unlike transparency, this survives in an EPS file."""
    background = "white" if rcParams["axes.facecolor"] == "none" else rcParams["axes.facecolor"]
    mixed = zip(to_rgb(full), to_rgb(background), strict=True)
    return tuple(strength * own + (1 - strength) * behind for own, behind in mixed)


def swatch(full: Any, alpha: float) -> Patch:
    """What stands in a key for a band of this colour and opacity."""
    return Patch(color=pale(full, alpha), linewidth=0)


def line_width(times: float) -> float:
    return float(times * rcParams["lines.linewidth"])


def line_style(number: int, width: float = 1) -> dict[str, Any]:
    """For `axes.plot`: a panel's line of that number, `width` times as wide as the style's lines."""
    dashes = _in_cycle("linestyle", number, [(0, dashes) if dashes else "-" for dashes in DASHES])
    return {"color": colour(number), "linestyle": dashes, "linewidth": line_width(width)}


def marker(number: int) -> Any:
    return _in_cycle("marker", number, MARKERS)


def dot_style(color: Any, shape: Any = "o", size: float = 1, hollow: bool = False) -> dict[str, Any]:
    """For `axes.plot`: dots without a line, `size` times as large as the style's markers."""
    return {
        "color": color,
        "linestyle": "",
        "marker": shape,
        "markersize": size * rcParams["lines.markersize"],
        "markerfacecolor": "none" if hollow else color,
        "markeredgewidth": line_width(0.45 if hollow or shape in ("x", "+") else 0),
    }
