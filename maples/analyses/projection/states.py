"""The states are those of `maples.multistate.states`."""

from maples.multistate.states import LIFE_TRANSITIONS as TRANSITIONS
from maples.multistate.states import LifeState, state_space

__all__ = ["TRANSITIONS", "LifeState", "state_space"]
