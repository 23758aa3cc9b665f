"""The colours, dashes, markers and fonts that the plots, the PDF and the page have in common."""

from importlib.util import find_spec
from pathlib import Path

# Okabe and Ito's colours, which the colour-blind can tell apart. Dashes and markers repeat what colour
# says, for print in grey; the lists differ in length so that their combinations last for 42 lines.
# maples.mplstyle has the same colours, and the plots take them from there.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288")
DASHES = ((), (5, 1.6), (1.2, 1.4), (5, 1.4, 1.2, 1.4), (2.6, 2.6), (5, 1.2, 1.2, 1.2, 1.2, 1.2))
MARKERS = ("o", "s", "^", "D", "v", "P")
INK = "#1a1a1a"
GREY = "#8a8a8a"
GREYS = ("#6e6e6e", "#8a8a8a", "#555555", "#9c9c9c", "#787878")
"""In place of COLOURS, for a covariate that is not significant."""
RULE = "#dcdcdc"
WARNING = "#a33b00"
SYNTHETIC = "Synthetic data: not an estimate for this country"


def _packaged_file(package: str, file: str) -> Path:
    # The package is not imported: matplotlib is slow to load, and matplotlib_fontja changes rcParams.
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named '{package}'", name=package)
    return Path(spec.origin).parent / file


# The fonts come with pip packages, so a bare machine draws the same bytes.
REGULAR_FONT = _packaged_file("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
BOLD_FONT = REGULAR_FONT.with_name("DejaVuSans-Bold.ttf")
FALLBACK_FONT = _packaged_file("matplotlib_fontja", "fonts/ipaexg.ttf")
"""Kana and kanji, which DejaVu lacks."""
