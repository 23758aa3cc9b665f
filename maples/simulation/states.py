"""The states and moves of `maples.multistate.states`, numbered, so that a simulation can look them up.

A transition is its place in TRANSITIONS, and a state its place in STATES. Tables are transitions × states.
"""

from itertools import product

import numpy as np

from maples.arrays import Flags
from maples.episodes.definitions import DEFAULT_TRANSITIONS
from maples.multistate.states import BIRTH_TRANSITIONS, CHANGES, PARTS, LifeState, with_merged_levels
from maples.survey.layout import EDUCATION

TRANSITIONS = DEFAULT_TRANSITIONS
LIFE_STATES = [LifeState(*parts) for parts in product(*PARTS.values())]
STATES = list(product(EDUCATION, LIFE_STATES))

_CHANGES = [CHANGES[name] for name in TRANSITIONS]
_UNIONS = {"first_union", "second_union"}
MARRIAGES = [n for n, change in enumerate(_CHANGES) if change.destination in ("married", "remarried")]
UNION_STARTS = MARRIAGES + [n for n, change in enumerate(_CHANGES) if change.destination in _UNIONS]
BIRTHS = [TRANSITIONS.index(name) for name in BIRTH_TRANSITIONS]
LEAVING_ALONE = TRANSITIONS.index("TR7")

IN_UNION = np.array([life.living in _UNIONS for _, life in STATES])
AT_RISK = np.array([[life.at_risk(name) for _, life in STATES] for name in TRANSITIONS])
"""Whose exposure the method counts."""

_PLACES = {state: place for place, state in enumerate(STATES)}
AFTER = np.array(
    [
        [_PLACES[education, change.applied_to(life, again=True) or life] for education, life in STATES]
        for change in _CHANGES
    ]
)
"""The state that follows, or the same where the transition cannot happen."""
OPEN = np.arange(len(STATES)) != AFTER
"""Whom the hazard acts on. Later unions and marriages borrow the rates of the first."""

ALSO_COUNTED = [
    [n for n, other in enumerate(_CHANGES) if other.also.get(change.origin) == change.destination]
    for change in _CHANGES
]
"""For each transition, the others whose events it counts: a marriage starts a union, and its end ends one."""


def entering(*names: str) -> Flags:
    """The moves that lead into one of these states of a part."""
    inside = np.array([[name in life for name in names] for _, life in STATES])
    return np.asarray((inside[AFTER] & ~inside).any(axis=-1))


def level_names(ever_in_union: bool) -> dict[str, list[tuple[str, ...]]]:
    """By covariate and state, the state's level and then the merged levels that hold it."""
    names = {name: [life.levels(name, ever_in_union) for _, life in STATES] for name in ("LIV", "MAR", "CHI")}
    return {"EDU": [with_merged_levels("EDU", education) for education, _ in STATES], **names}
