"""A schedule of rates as the hazards that `maples.multistate` follows a cohort through."""

import numpy as np

from maples.analyses.life_tables.rates import Schedule
from maples.arrays import Floats
from maples.multistate.cohort import AgeSteps as AgeSteps
from maples.multistate.cohort import children_born as children_born
from maples.multistate.cohort import first_events as first_events

_HIGHEST_RATE = 5
"""A raw rate on a few days of exposure can be far higher."""


def hazard_by_step(schedule: Schedule, steps: AgeSteps) -> Floats:
    """The rate times the step's length.

    Those of cohort-period age x are on average exactly x years old, so their rate acts from x − ½ to x + ½.
    At the first age nothing can happen before the birthday, so the half year after it takes the whole rate.
    """
    age = np.floor(steps.middles + (0.5 if schedule.cpa else 0)).astype(int)
    by_age = np.zeros((*schedule.rate.shape[:-1], max(age.max(initial=0), schedule.age[-1]) + 1))
    by_age[..., schedule.age] = np.minimum(schedule.rate, _HIGHEST_RATE) / steps.per_year
    if schedule.cpa:
        by_age[..., steps.first] *= 2
    return np.take(by_age, age, axis=-1)  # unlike indexing, this keeps the steps together in memory
