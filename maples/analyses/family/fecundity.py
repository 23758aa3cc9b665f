"""Conceptions at late ages, where a survey has too few: they decline as a standard schedule does.

Merged with the band before, as other thin bands are, they would go on at the rate of the late thirties.
"""

from collections.abc import Sequence

import numpy as np

from maples.analyses.family.specification import LAST_AGE
from maples.analyses.family.states import PREGNANCY
from maples.arrays import Floats, Indices

LATE_AGE = 40
NATURAL_FERTILITY = {20: 0.460, 25: 0.431, 30: 0.395, 35: 0.322, 40: 0.167, 45: 0.024}
"""Births a year to married women who do not limit them, in the five years from each age: the schedule n(a)
of Coale and Trussell (1974), Population Index 40, 185–258, after Henry (1961)."""


def late_decline(edges: Sequence[float], group: Indices) -> Floats:
    """For each age band, what is added to the log hazard of the `group` into which it was merged.

    A band from `LATE_AGE` on stands to the band before it as it does in the standard, if the two were merged.
    """
    ends = [*edges[1:], LAST_AGE]
    standard = np.log([_standard(start, end) for start, end in zip(edges, ends, strict=True)])
    decline = np.zeros(len(edges))
    for band in range(1, len(edges)):
        if edges[band] >= LATE_AGE and group[band] == group[band - 1]:
            decline[band] = decline[band - 1] + standard[band] - standard[band - 1]
    return decline


def _standard(start: float, end: float) -> float:
    """The schedule's mean for conceptions between two ages. It is by the age at birth, nine months later."""
    ages_at_birth = np.linspace(start, end, 60, endpoint=False) + (end - start) / 120 + PREGNANCY
    age_group = np.searchsorted(list(NATURAL_FERTILITY), ages_at_birth, side="right") - 1
    return float(np.array(list(NATURAL_FERTILITY.values()))[np.maximum(age_group, 0)].mean())
