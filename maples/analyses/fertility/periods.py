"""The periods and age groups of the rates, after the Guide to DHS Statistics."""

from dataclasses import dataclass

import numpy as np

from maples.arrays import Ints

YOUNGEST = 15
WIDTH = 5
AGES = np.arange(YOUNGEST, 50, WIDTH)
"""The first year of each age group."""
GENERAL_UNTIL = 45
"""The general fertility rate divides by the exposure below this age."""
MOST_MONTHS = 600
"""So the name of a period tells months from calendar years."""


def ages_in_words(first: int, last: int | None = None) -> str:
    """The ages from the group that begins at `first` to that which begins at `last`, as `15–44`."""
    return f"{first}–{(first if last is None else last) + WIDTH - 1}"


@dataclass(frozen=True)
class Period:
    """Months `first` to `last` before the month of interview; or, if `calendar`, those whole years."""

    first: int
    last: int
    calendar: bool = False

    @property
    def name(self) -> str:
        return f"{self.first}-{self.last}"

    @property
    def in_words(self) -> str:
        if self.calendar:
            return str(self.first) if self.first == self.last else f"{self.first}–{self.last}"
        if self.first == 1:
            return (
                f"the {self.last} months before the interview"
                if self.last > 1
                else "the month before the interview"
            )
        months = f"month {self.first}" if self.first == self.last else f"months {self.first}–{self.last}"
        return f"{months} before the interview"

    @classmethod
    def named(cls, name: str) -> "Period":
        first, last = map(int, name.split("-"))
        return cls(first, last, calendar=last > MOST_MONTHS)

    def months(self, interview: Ints) -> tuple[Ints, Ints]:
        """Each person's first month in the period, and the month after the last.

        The month of interview never counts, since only a part of it was observed.
        """
        if self.calendar:
            return np.full_like(interview, 12 * self.first), np.minimum(interview, 12 * (self.last + 1))
        return interview - self.last, interview - self.first + 1


def period_in_words(name: str) -> str:
    return Period.named(name).in_words
