"""The one exception that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class MaplesError(ValueError):
    """Bad input. The message says where, why and what to do, and is shown without a traceback.

    Messages end up in logs, so they name a survey's rows by number and never quote an id.
    """


def suggest(name: object, valid: Iterable[str]) -> str:
    """A sentence with the valid name nearest to `name`, or with all of them if none is near."""
    by_lower = {choice.lower(): choice for choice in valid}
    nearest = get_close_matches(str(name).lower(), by_lower, n=1, cutoff=0.55)
    if nearest:
        return f"Did you mean '{by_lower[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}."
