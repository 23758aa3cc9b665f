"""The ages that shape a profile: quantiles of the events, the knots and the blend."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from maples.arrays import Floats, Ints

ROUNDING = 1e-9
"""A sum of weights this close to a threshold has reached it, whatever the order or scale of its terms."""


def ramp(n: int, steepness: float) -> Floats:
    """n values that rise from near 0 to near 1."""
    return 1 / (1 + np.exp(-steepness / max(n, 1) * (np.arange(1, n + 1) - (n + 1) / 2)))


@dataclass(frozen=True)
class Ages:
    first: int
    last: int
    """The lowest and highest age with exposure."""
    knots: tuple[int, int]
    quantiles: dict[str, int]
    first_year_apart: bool = False
    """By duration, where the first year has a third of the events: it is then the first interval."""

    @classmethod
    def of(cls, age: Ints, events: Floats, by_duration: bool = False) -> "Ages":
        share = np.cumsum(events) / events.sum()

        def q(p: float) -> int:
            return int(age[np.argmax(share >= p - ROUNDING)])

        quantiles = {f"q{percent:02}": q(percent / 100) for percent in (5, 10, 50, 90, 95)}
        first, last = int(age[0]), int(age[-1])
        if by_duration and q(0.33) == first < last:
            # Nothing would lie below the first knot, and every covariate would be dropped. The second knot
            # halves the later events, and leaves some to the third interval.
            halfway = q((1 + share[0]) / 2)
            second = max(first + 1, min(halfway, q(1) - 1))
            return cls(first, last, (first + 1, second), quantiles, first_year_apart=True)
        return cls(first, last, (q(0.33), q(0.667)), quantiles)

    def interval(self, age: Any) -> Ints:
        """0 below the first knot, 1 up to and including the second, 2 above it."""
        return np.asarray((age >= self.knots[0]).astype(np.int64) + (age > self.knots[1]))

    def blend(self, age: Ints) -> Floats:
        """The weights of the three intervals' effects at each age."""
        low, middle, high = (self.quantiles[name] for name in ("q10", "q50", "q90"))
        if self.first_year_apart:
            low = middle = self.knots[0]
            high = max(high, self.knots[1])
        second, third = rise(age, low, middle - low, 5), rise(age, middle + 1, high - middle, 5)
        return np.column_stack([1 - second, second - third, third])


def rise(age: Ints, start: int, n: int, steepness: float) -> Floats:
    """0 below `start`, then a ramp over n ages, then 1."""
    return np.concatenate([[0], ramp(n, steepness), [1]])[np.clip(age - start + 1, 0, n + 1)]
