"""The fonts of plots and PDFs. They come with pip packages, so a bare machine draws the same bytes."""

from maples.report.packaged import packaged_file

REGULAR = packaged_file("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
BOLD = REGULAR.with_name("DejaVuSans-Bold.ttf")
FALLBACK = packaged_file("matplotlib_fontja", "fonts/ipaexg.ttf")
"""Kana and kanji, which DejaVu lacks."""
