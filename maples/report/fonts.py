"""The fonts of plots and PDFs. They come with pip packages, so a bare machine draws the same bytes."""

from importlib.util import find_spec
from pathlib import Path


def _in_package(package: str, file: str) -> Path:
    # Not imported: matplotlib is slow to load, and matplotlib_fontja changes rcParams when it is.
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named '{package}'", name=package)
    return Path(spec.origin).parent / file


REGULAR = _in_package("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
BOLD = REGULAR.with_name("DejaVuSans-Bold.ttf")
FALLBACK = _in_package("matplotlib_fontja", "fonts/ipaexg.ttf")
"""Kana and kanji, which DejaVu lacks."""
