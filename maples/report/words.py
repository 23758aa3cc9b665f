"""Words and formats that all plots and reports share."""

import math
import unicodedata

MISSING = "–"
ABOUT_SYNTHETIC = (
    "This survey is synthetic: its respondents were simulated. Its results show what maples does, "
    "and are not estimates for this country."
)
_BUILT_IN = ("EDU", "MAR", "CHI", "LIV")


def level(covariate: str, name: str) -> str:
    """Built-in levels in words. Users' own keep their spelling."""
    return name.replace("_plus", " or more").replace("_", " ") if covariate in _BUILT_IN else name


def pvalue(value: float | None) -> str:
    if value is None or math.isnan(value):
        return MISSING
    # Rounded down, so that what is significant never prints as 0.050.
    return "< 0.001" if value < 0.001 else f"{math.floor(value * 1000 + 1e-9) / 1000:.3f}"


def width_in_letters(text: str) -> int:
    """A kanji is as wide as two Latin letters."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def shorten(text: str, letters: int) -> str:
    """`text` on one line about as wide as so many Latin letters at most."""
    line = " ".join(text.split())
    if width_in_letters(line) <= letters:
        return line
    line = line[:letters]
    while width_in_letters(line) >= letters:
        line = line[:-1]
    return line + "…"
