"""A plot as plain records. Places are in inches from the top left corner, and sizes in points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from maples.arrays import Floats
from maples.report.labels import shorten
from maples.report.palette import INK, SYNTHETIC, WARNING
from maples.report.pdf.letters import BOLD, width_of

WIDTH = 7.0
"""Inches: the text width of the PDF report."""
INCH = 72
"""In points."""
MARGIN = 0.08
KEY_ROW = 0.145
"""The height of a line of a key."""
KEY_TEXT = 7
X_LABEL_BELOW, Y_LABEL_LEFT = 0.24, 0.45
"""How far an axis's label is from its panel."""
TITLE_ABOVE = 0.08


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line, with a gap wherever `y` is NaN."""

    x: Floats
    y: Floats
    colour: str
    dashes: Sequence[float] = ()
    """In multiples of the width."""
    width: float = 1.4


@dataclass(frozen=True, eq=False)
class Dots:
    x: Floats
    y: Floats
    colour: str
    shape: str = "o"
    """One of `palette.MARKERS`."""
    size: float = 3
    hollow: bool = False


@dataclass(frozen=True, eq=False)
class Ribbon:
    """The area between two lines, with a gap wherever either is NaN."""

    x: Floats
    lower: Floats
    upper: Floats
    colour: str
    opacity: float = 0.2


Mark = Stroke | Dots | Ribbon


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: Sequence[float]
    label: str = ""
    log: bool = False
    names: Sequence[str] | None = None
    """What stands at the ticks, if not their values. A name on the y axis may have several lines."""
    text_size: float = 7.5
    ruled: bool = True
    """Whether the axis has its line and tick marks."""

    @property
    def tick_texts(self) -> Sequence[str]:
        return [f"{tick:g}" for tick in self.ticks] if self.names is None else self.names


@dataclass(frozen=True)
class PanelKey:
    entries: Sequence[tuple[str, Sequence[Mark]]]
    """Each label, and the marks whose look it explains. They fill one column after another."""
    left: float
    top: float
    columns: int = 1


@dataclass(frozen=True)
class Panel:
    left: float
    top: float
    width: float
    height: float
    x: Scale
    y: Scale
    marks: Sequence[Mark]
    """From back to front. Lines and ribbons are cut at the panel's edge, and dots beyond it are left out."""
    key: PanelKey | None = None
    """It may explain the marks of earlier panels too."""
    title: str = ""
    title_size: float = 8.5


@dataclass(frozen=True)
class Lettering:
    text: str
    x: float
    baseline: float
    size: float = 8
    bold: bool = False
    colour: str = INK
    align: Literal["left", "center", "right"] = "left"


@dataclass(frozen=True)
class Sheet:
    height: float
    texts: Sequence[Lettering]
    panels: Sequence[Panel] = ()


def heading(title: str, subtitle: str, synthetic: bool) -> list[Lettering]:
    """The heading of every plot, which takes the top half inch."""
    title = shorten(title, 110)
    largest_that_fits = (WIDTH - 2 * MARGIN) * INCH / max(width_of(title, 1, BOLD), 1)
    texts = [Lettering(title, MARGIN, 0.21, min(10.5, largest_that_fits), bold=True)]
    if subtitle:
        texts.append(Lettering(shorten(subtitle, 80 if synthetic else 120), MARGIN, 0.39, 7.5))
    if synthetic:
        texts.append(Lettering(SYNTHETIC, WIDTH - MARGIN, 0.39, 7.5, colour=WARNING, align="right"))
    return texts
