"""The states that a life can pass through under a set of transitions, and the moves between them."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from maples.analyses.life_tables.indicators import LATER_BIRTHS

PARITIES = ("childless", "one_child", "two_children", "three_children", "four_children")
"""The last stands for four or more."""
_STEPS = {
    "TR1": ("marital", "never_married", "married"),
    "TR2": ("marital", "married", "divorced"),
    "TR3": ("marital", "married", "widowed"),
    "TR4": ("marital", "divorced", "remarried"),
    "TR5": ("marital", "widowed", "remarried"),
    "TR6": ("living", "parental_home", "first_union"),
    "TR7": ("living", "parental_home", "alone"),
    "TR8": ("living", "alone", "first_union"),
    "TR9": ("living", "first_union", "separated"),
    "TR10": ("living", "separated", "second_union"),
    **{f"TR{11 + children}": ("parity", *PARITIES[children : children + 2]) for children in range(4)},
    LATER_BIRTHS: ("parity", PARITIES[-1], PARITIES[-1]),
}
"""The part of a state that each transition changes, from what and to what."""
TRANSITIONS = tuple(_STEPS)

MARRIAGES, _MARRIAGE_ENDS = ("TR1", "TR4", "TR5"), ("TR2", "TR3")
_UNION_STARTS = {"parental_home": "first_union", "alone": "first_union", "separated": "second_union"}

_LEVELS = {
    "LIV": {
        "parental_home": ("parental_home",),
        **dict.fromkeys(("alone", "separated"), ("no_partner", "left_home")),
        **dict.fromkeys(("first_union", "second_union"), ("partner", "left_home")),
    },
    "MAR": {
        "never_married": ("never_married",),
        "married": ("first_marriage", "ever_married"),
        **dict.fromkeys(("divorced", "widowed"), ("divorced_or_widowed", "ever_married")),
        "remarried": ("second_marriage", "ever_married"),
    },
    "CHI": {
        "childless": ("childless",),
        "one_child": ("one_child", "one_plus"),
        "two_children": ("two_children", "two_plus", "one_plus"),
        **dict.fromkeys(PARITIES[3:], ("three_plus", "two_plus", "one_plus")),
    },
}


class LifeState(NamedTuple):
    """A part that the transitions cannot follow stays `any_living`, `any_marital` or `any_parity`."""

    living: str
    marital: str
    parity: str

    def levels(self, covariate: str, ever_in_union: bool) -> tuple[str, ...]:
        """Its level, and then the merged ones that hold it. `ever_in_union` is what `partner` may mean."""
        part = {"LIV": self.living, "MAR": self.marital, "CHI": self.parity}[covariate]
        if part == "separated" and ever_in_union:
            part = "first_union"
        if part == "any_living" and self.marital in ("married", "remarried"):
            part = "first_union"
        return _LEVELS[covariate].get(part, ())

    def at_risk(self, transition: str) -> bool:
        """Whether the method counts this state's time in the transition's exposure."""
        part, origin, _ = _STEPS[transition]
        return bool(getattr(self, part) == origin)


class Move(NamedTuple):
    transition: str
    origin: LifeState
    destination: LifeState

    def counts_in(self, transition: str) -> bool:
        """A marriage may also be the start of a union, and its end that of a union."""
        part, origin, destination = _STEPS[transition]
        return (getattr(self.origin, part), getattr(self.destination, part)) == (origin, destination) and (
            origin != destination or transition == self.transition
        )


def state_space(transitions: Collection[str]) -> tuple[list[LifeState], list[Move]]:
    """The states that can occur, beginning with that of a child, and the moves between them."""
    states = [
        LifeState(
            "parental_home" if "TR6" in transitions and "TR7" in transitions else "any_living",
            "never_married" if "TR1" in transitions else "any_marital",
            "childless" if "TR11" in transitions else "any_parity",
        )
    ]
    moves = []
    for state in states:  # which grows
        for move in _moves_from(state, transitions):
            moves.append(move)
            if move.destination not in states:
                states.append(move.destination)
    return states, moves


def _moves_from(state: LifeState, transitions: Collection[str]) -> Iterator[Move]:
    for transition, (part, _, to) in _STEPS.items():
        if transition not in transitions or not state.at_risk(transition):
            continue
        if transition == "TR9" and state.marital in ("married", "remarried"):
            continue  # only a divorce or a death parts a married couple
        after = state._replace(**{part: to})
        if transition in MARRIAGES:
            after = after._replace(living=_UNION_STARTS.get(state.living, state.living))
        if transition in _MARRIAGE_ENDS and state.living == "first_union":
            after = after._replace(living="separated")
        yield Move(transition, state, after)
