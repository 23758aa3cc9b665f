"""How another section's table leads to a profile."""

from maples.report.section import Link

SECTION = "profiles"


def profile_link(
    text: str, country: str, transition: str, sex: str, wl: int | None = None, covariate: str | None = None
) -> Link:
    """Without `wl` it leads to the first window. On the page, `covariate` chooses the curves shown."""
    place = {"transition": transition, "sex": sex, "wl": wl, "covariate": covariate}
    return Link(text, country, SECTION, {key: str(value) for key, value in place.items() if value})
