"""Words and formats that all plots and reports share."""

import math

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
