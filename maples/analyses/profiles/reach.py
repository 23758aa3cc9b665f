"""The ages at which a level has a rate, and those at which its relative risk can be trusted."""

import numpy as np

from maples.arrays import Flags, Floats, Ints
from maples.estimation.rows import Grouping, Rows
from maples.survey.listed import SURVEY

PUBLISHED = ("EDU", "MAR", "CHI", "LIV")
"""The covariates of the published method. Simulated lives can have any of their levels at any age."""
_MISSED_PERSONS = 5
"""Where so many are expected at one age, chance leaves nobody less than once in a hundred times."""
_FEW_CASES = 5
_FAR_APART = np.log(10)


def ages_reached(rows: Rows, grouping: Grouping, age: Ints) -> Flags:
    """Levels × `age`. `rows` have this covariate alone.

    A survey has no rate beyond its own ages. Nor has a level of a user's covariate, such as a wave or a
    generation, unless chance can explain that nobody of it is at risk there.
    """
    exposure = rows.by_age(rows.exposure, age, len(grouping.levels))
    at_risk = exposure > 0
    if grouping.ordered:
        return at_risk
    reached = np.ones_like(at_risk)
    if grouping.name in PUBLISHED:
        return reached
    of_all = exposure.sum(axis=0)
    for level, own in enumerate(exposure):
        seen = age[at_risk[level]]
        for beyond in (age < seen[0], age > seen[-1]) if len(seen) else ():
            others = of_all[beyond].max(initial=0)
            expected = others * own.sum() / (exposure.sum() - own.sum() or 1)
            if others > 0 and (grouping.name == SURVEY or expected >= _MISSED_PERSONS):
                reached[level, beyond] = False
    return reached


def nearest_sound(log_ratio: Floats, cases: Floats) -> Ints:
    """For each age, the place of the age whose ratio to the baseline serves there. Mostly it is its own.

    `log_ratio` is that of two splines of the same people. Between events that lie many years apart, one of
    them can plunge by a factor of 1e15 while the other does not. Where they part tenfold on few `cases`, all
    of that stretch takes the ratio of the nearest age that has events and is sound.
    """
    place = np.arange(len(cases))
    adrift = (np.abs(log_ratio - np.average(log_ratio, weights=cases)) > _FAR_APART) & (cases < _FEW_CASES)
    sound = place[(cases > 0) & ~adrift]
    if not len(sound):
        return place
    stretch = sound.searchsorted(place)
    nearest = sound[np.abs(place[:, None] - sound).argmin(axis=1)]
    return np.where(np.isin(stretch, stretch[adrift]), nearest, place)
