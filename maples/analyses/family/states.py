"""A woman's state, numbered so that what depends on it is a table; and the traits that terms name."""

from typing import Any

import numpy as np

from maples.arrays import Indices
from maples.survey.layout import PREGNANCY_MONTHS

STATUSES = ("never", "cohabiting", "married", "separated")
NEVER, COHABITING, MARRIED, SEPARATED = range(4)
NONE_SHARED, SOME_SHARED, ALL_SHARED = range(3)
UNIONS, CHILDREN = 3, 4
EVENTS = ("conception", "cohabitation", "marriage", "separation")
CLOCKS = ("age", "since_birth", "union_duration", "marriage_duration", "since_union")
PREGNANCY = PREGNANCY_MONTHS / 12

SHAPE = (len(STATUSES), UNIONS + 1, CHILDREN + 1, 2, 3, 2)
STATUS, RANK, PARITY, PREGNANT, SHARED, COHABITED = (axis.ravel() for axis in np.indices(SHAPE))
"""For each state. SHARED tells which of her children are from this union, and COHABITED whether her
marriage began as a cohabitation."""
IN_UNION = (STATUS == COHABITING) | (STATUS == MARRIED)


def state_of(status: Any, rank: Any, parity: Any, pregnant: Any, shared: Any, cohabited: Any) -> Indices:
    return np.asarray(np.ravel_multi_index((status, rank, parity, pregnant, shared, cohabited), SHAPE))


AT_BIRTH = int(state_of(NEVER, 0, 0, 0, NONE_SHARED, 0))
_RANK_IN_UNION = np.minimum(RANK + ~IN_UNION, UNIONS)
AFTER_EVENT = np.array(
    [
        state_of(STATUS, RANK, PARITY, 1, SHARED, COHABITED),
        state_of(COHABITING, _RANK_IN_UNION, PARITY, PREGNANT, SHARED, 0),
        state_of(MARRIED, _RANK_IN_UNION, PARITY, PREGNANT, SHARED, STATUS == COHABITING),
        state_of(SEPARATED, RANK, PARITY, PREGNANT, NONE_SHARED, 0),
    ]
)
"""EVENTS × states: the state that follows."""
_SHARED_AFTER_BIRTH = IN_UNION * np.where((PARITY == 0) | (SHARED == ALL_SHARED), ALL_SHARED, SOME_SHARED)
AFTER_DELIVERY = np.array(
    [
        state_of(STATUS, RANK, np.minimum(PARITY + n, CHILDREN), 0, _SHARED_AFTER_BIRTH, COHABITED)
        for n in (1, 2)
    ]
)
"""Likewise for one child and for twins."""


def _trait(**levels: Any) -> tuple[list[str], Indices]:
    return list(levels), np.select(list(levels.values()), list(range(len(levels))), -1)


_COHABITING, _MARRIED = STATUS == COHABITING, STATUS == MARRIED
_MOTHER_IN_UNION = IN_UNION & (PARITY > 0)
TRAITS = {
    "union_status": _trait(married=_MARRIED, cohabiting=_COHABITING, not_in_union=~IN_UNION),
    "union_status_by_rank": _trait(
        married_first=_MARRIED & (RANK == 1),
        cohabiting_first=_COHABITING & (RANK == 1),
        married_later=_MARRIED,
        cohabiting_later=_COHABITING,
        separated=STATUS == SEPARATED,
        never_in_union=STATUS == NEVER,
    ),
    "earlier_children": _trait(
        all_from_this_union=_MOTHER_IN_UNION & (SHARED == ALL_SHARED),
        some_from_this_union=_MOTHER_IN_UNION & (SHARED == SOME_SHARED),
        none_from_this_union=_MOTHER_IN_UNION,
    ),
    "parity": _trait(
        childless=PARITY == 0, one_child=PARITY == 1, two_children=PARITY == 2, three_plus=PARITY > 2
    ),
    "pregnant": _trait(no=PREGNANT == 0, yes=PREGNANT == 1),
    "shared_children": _trait(no=SHARED == NONE_SHARED, yes=SHARED != NONE_SHARED),
    "children": _trait(
        childless=PARITY == 0,
        none_shared=_MOTHER_IN_UNION & (SHARED == NONE_SHARED),
        some_shared=_MOTHER_IN_UNION & (SHARED == SOME_SHARED),
        all_shared=_MOTHER_IN_UNION & (SHARED == ALL_SHARED),
    ),
    "cohabited_before": _trait(no=COHABITED == 0, yes=COHABITED == 1),
    "rank": _trait(first=RANK == 1, second=RANK == 2, third=RANK == 3),
}
"""By name: its levels, and each state's level. The first that fits counts; −1 where none applies."""
