"""Words and formats that all plots and reports share."""

import math

MISSING = "–"
ABOUT_SYNTHETIC = (
    "This survey is synthetic: its respondents were simulated. Its results show what maples does, "
    "and are not estimates for this country."
)


def pvalue(value: float | None) -> str:
    if value is None or math.isnan(value):
        return MISSING
    # Rounded down, so that what is significant never prints as 0.050.
    return "< 0.001" if value < 0.001 else f"{math.floor(value * 1000 + 1e-9) / 1000:.3f}"
