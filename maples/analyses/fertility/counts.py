"""Births and exposure in a period, by age group and birth order."""

from dataclasses import dataclass

import numpy as np

from maples.analyses.fertility.births import BirthRecords
from maples.analyses.fertility.periods import AGES, WIDTH, YOUNGEST, Period
from maples.arrays import Flags, Indices, Ints
from maples.episodes.spells import cut_spells

_GROUP_MONTHS = 12 * WIDTH


@dataclass(frozen=True, eq=False)
class PeriodCounts:
    """Persons are numbered as in the `BirthRecords`, age groups from 0 and orders from 1."""

    lived_by: Indices
    """One entry for each person and age group that she was in; likewise the next two."""
    lived_in: Ints
    months_lived: Ints
    born_to: Indices
    """One entry for each birth; likewise the next two."""
    born_at: Ints
    order: Ints
    persons: int
    """Those who were aged 15–49 in the period."""
    left_out: int
    """Those of them with an undated birth that may lie in the period."""
    births_left_out: int
    """Their dated births in the period."""


def count_period(records: BirthRecords, period: Period) -> PeriodCounts:
    opens, closes = period.months(records.interview)
    # From here on, months are counted from the 15th birthday, and cut to the ages 15–49.
    fifteen = records.own_birth + 12 * YOUNGEST
    enters = np.maximum(opens - fifteen, 0)
    leaves = np.minimum(closes - fifteen, _GROUP_MONTHS * len(AGES))
    at_risk = enters < leaves
    in_doubt = at_risk & (records.undated_until >= opens)

    parent = records.parent
    month = records.month - fifteen[parent]
    in_period = (enters[parent] <= month) & (month < leaves[parent])
    counted = in_period & ~in_doubt[parent]

    lived_by, lived_in, months_lived = _months_by_group(enters, leaves, at_risk & ~in_doubt)
    return PeriodCounts(
        lived_by,
        lived_in,
        months_lived,
        born_to=parent[counted],
        born_at=month[counted] // _GROUP_MONTHS,
        order=records.order[counted],
        persons=int(at_risk.sum()),
        left_out=int(in_doubt.sum()),
        births_left_out=int((in_period & ~counted).sum()),
    )


def _months_by_group(enters: Ints, leaves: Ints, counted: Flags) -> tuple[Indices, Ints, Ints]:
    """Each person's time, cut where she enters the next age group: whose it is, its group and its length."""
    people = np.flatnonzero(counted)
    edges = _GROUP_MONTHS * np.arange(1, len(AGES), dtype=np.int32)
    row, start, end = cut_spells(
        enters[people], leaves[people], np.broadcast_to(edges, (len(people), len(edges)))
    )
    return people[row], start // _GROUP_MONTHS, end - start
