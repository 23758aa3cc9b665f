"""The one exception that users are meant to see."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches


class MaplesError(ValueError):
    """Bad input. The message says where, why and what to do, and is shown without a traceback.

    A message names a survey's rows by number and never quotes an id. One that quotes a cell is raised with
    `hiding`, which gives for each such part of the message what a log has in its place.
    """

    private: Mapping[str, str] = {}

    def hiding(self, private: Mapping[str, str]) -> "MaplesError":
        self.private = private
        return self


def for_log(error: BaseException) -> str:
    """The message without any cell of a survey, also where it repeats the error that led to it."""
    message = str(error)
    cause: BaseException | None = error
    while cause:
        for part, stand_in in getattr(cause, "private", {}).items():
            message = message.replace(part, stand_in)
        cause = cause.__cause__ or cause.__context__
    return message


def shape_of(cell: str) -> str:
    """`##/##/####` for 14/03/1981, and `xxxx xxx` for a name."""
    return re.sub(r"[^ .,:;/#+-]", lambda found: "#" if found[0].isdigit() else "x", cell)


def suggest(name: object, valid: Iterable[str]) -> str:
    """A sentence with the valid name nearest to `name`, or with all of them if none is near."""
    by_lower = {choice.lower(): choice for choice in valid}
    nearest = get_close_matches(str(name).lower(), by_lower, n=1, cutoff=0.55)
    if nearest:
        return f"Did you mean '{by_lower[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_lower.values())}."
