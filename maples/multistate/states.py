"""The states of a life and the moves between them, as `episodes/built_in.yaml` gives them.

A life has three parts, and is in one state of each. A life table follows each part by itself. A projection
and the demonstration surveys follow all three together, since there births depend on having a partner.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from maples.episodes.definitions import SHIPPED

PARTS = {part: tuple(entry["levels"]) for part, entry in SHIPPED.tables["states"].items()}
"""The states of `living`, `marital` and `parity`. A life begins in the first of each."""
_LEVEL_OF_STATE = {entry["covariate"]: entry["levels"] for entry in SHIPPED.tables["states"].values()}

BIRTH_TRANSITIONS = ("TR11", "TR12", "TR13", "TR14")
LATER_BIRTHS = "TR14+"
FIRST_UNION = "first_union"


class LifeState(NamedTuple):
    """A part that the transitions cannot follow stays `any_living`, `any_marital` or `any_parity`."""

    living: str
    marital: str
    parity: str

    def at_risk(self, transition: str) -> bool:
        """Whether the method counts this state's time in the transition's exposure."""
        return CHANGES[transition].origin in self

    def levels(self, covariate: str, ever_in_union: bool) -> tuple[str, ...]:
        """Its level, and then the merged ones that hold it. `ever_in_union` is what `partner` may mean."""
        separated = self.living == "separated" and ever_in_union
        married = self.living == "any_living" and self.marital in ("married", "remarried")
        life = self._replace(living="first_union") if separated or married else self
        for state, level in _LEVEL_OF_STATE[covariate].items():
            if state in life:
                return with_merged_levels(covariate, level)
        return ()


def with_merged_levels(covariate: str, level: str) -> tuple[str, ...]:
    codings = SHIPPED.tables["covariates"][covariate]["codings"]
    merged = (name for coding in codings for name, members in coding.items() if level in members)
    return (level, *dict.fromkeys(merged))


@dataclass(frozen=True)
class Change:
    """What a transition does to a life. `built_in.yaml` explains `also`, `unless` and `again`."""

    origin: str
    destination: str
    delay_months: int
    """How long after entering `origin` the risk begins."""
    also: Mapping[str, str]
    unless: Sequence[str]
    again: Mapping[str, str]

    def applied_to(self, life: LifeState, again: bool = False) -> LifeState | None:
        """The state that follows, or None if the transition cannot happen in this one."""
        following = {self.origin: self.destination, **self.also, **(self.again if again else {})}
        own_part = next(states for states in PARTS.values() if self.origin in states)
        is_open = any(state in following and state in own_part for state in life)
        if not is_open or any(state in self.unless for state in life):
            return None
        return LifeState(*(following.get(state, state) for state in life))

    def waits_after(self, earlier: "Change") -> bool:
        """As a second birth does after the first."""
        return self.delay_months > 0 and self.origin == earlier.destination


CHANGES = {
    name: Change(
        origin=entry["move"][0],
        destination=entry["move"][1],
        delay_months=entry["episodes"][0].get("delay_months", 0),
        also=entry.get("also", {}),
        unless=entry.get("unless", ()),
        again=entry.get("again", {}),
    )
    for name, entry in SHIPPED.tables["transitions"].items()
    if "move" in entry
}
LIFE_TRANSITIONS = tuple(
    name for name, change in CHANGES.items() if any(change.origin in states for states in PARTS.values())
)
"""Those that move a `LifeState`."""


class Move(NamedTuple):
    transition: str
    origin: LifeState
    destination: LifeState

    def counts_in(self, transition: str) -> bool:
        """A marriage may also be the start of a union, and its end that of a union."""
        change = CHANGES[transition]
        makes_the_change = change.origin in self.origin and change.destination in self.destination
        return transition == self.transition or (makes_the_change and change.origin != change.destination)


def state_space(transitions: Collection[str]) -> tuple[list[LifeState], list[Move]]:
    """The states that can occur, beginning with that of a child, and the moves between them."""

    def beginning(part: str) -> str:
        """A part is followed only if every way out of its first state has a rate."""
        first = PARTS[part][0]
        ways_out = (name for name, change in CHANGES.items() if change.origin == first)
        return first if all(name in transitions for name in ways_out) else f"any_{part}"

    states, moves = [LifeState(*map(beginning, PARTS))], []
    for state in states:  # which grows
        for name in LIFE_TRANSITIONS:
            if name in transitions and (after := CHANGES[name].applied_to(state)):
                moves.append(Move(name, state, after))
                if after not in states:
                    states.append(after)
    return states, moves
