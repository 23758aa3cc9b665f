"""Which tails of a profile are flattened towards zero, and by how much."""

from typing import NamedTuple

import numpy as np

from maples.analyses.profiles.ages import Ages, rise
from maples.arrays import Flags, Floats, Ints
from maples.estimation.rows import Rows
from maples.options import Options

_YOUNGEST_AGES, _OLDEST_AGES = 3, 5
_FEWEST_CASES = 5
_SHARE_OF_OVERALL_RATE = 0.2
_STEEPNESS = 10


class Tails(NamedTuple):
    """Whether each is flattened."""

    young: bool
    old: bool

    def factor(self, age: Ints, ages: Ages) -> Floats:
        """What the rates are multiplied by: ramps below the first 5% of the events, and above the last."""
        low, high = ages.quantiles["q05"], ages.quantiles["q95"]
        factor = np.ones(len(age))
        if self.young:
            factor *= rise(age, ages.first, low - ages.first, _STEEPNESS)
        if self.old:
            factor *= 1 - rise(age, high + 1, ages.last - high, _STEEPNESS)
        return factor


def choose_tails(baseline: Rows, options: Options) -> Tails:
    """Under `auto`, a tail is flattened only where the process has died down."""
    place = np.arange(len(baseline.age))
    young, old = place < _YOUNGEST_AGES, place[::-1] < _OLDEST_AGES
    if baseline.by_duration:
        old |= _enough_to_judge(baseline)
    return Tails(
        not _is_under_way(baseline, young) if options.lft == "auto" else bool(options.lft),
        not _is_under_way(baseline, old) if options.rgt == "auto" else bool(options.rgt),
    )


def _enough_to_judge(rows: Rows) -> Flags:
    """The longest durations, back to where a fifth of the overall rate would give the fewest cases.

    A survey's age limit cuts durations off gradually: only those who began youngest reach the longest. So the
    last five have few cases even where the rate has not fallen at all.
    """
    at_overall_rate = rows.exposure * rows.cases.sum() / rows.exposure.sum()
    in_longer = at_overall_rate.sum() - at_overall_rate.cumsum()
    return np.asarray(_SHARE_OF_OVERALL_RATE * in_longer < _FEWEST_CASES)


def _is_under_way(rows: Rows, tail: Flags) -> bool:
    """If so, the survey's age limit, `minage` or `maxage` cuts through the process."""
    rate, overall = (
        rows.events[tail].sum() / rows.exposure[tail].sum(),
        rows.events.sum() / rows.exposure.sum(),
    )
    return bool(rows.cases[tail].sum() >= _FEWEST_CASES and rate > _SHARE_OF_OVERALL_RATE * overall)
