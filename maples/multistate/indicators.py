"""What a life table follows, and the transitions that each share rests on."""

from typing import NamedTuple

from maples.multistate.states import BIRTH_TRANSITIONS, FIRST_UNION, LATER_BIRTHS
from maples.survey.layout import EDUCATION

LEVELS = ("up_to_lower_secondary", *EDUCATION, "upper_secondary_plus")
"""Of education, from low to high, with those that a survey may give only merged."""


class Share(NamedTuple):
    label: str
    events: tuple[str, ...]
    """The transitions whose events it adds up."""
    needs: tuple[str, ...]
    """Without one of these transitions the share is empty."""


SHARES = {
    "left_home": Share("Left the parental home", events=("TR6", "TR7"), needs=("TR6", "TR7")),
    "union": Share("Had a union", events=("TR6", "TR8"), needs=("TR6", "TR7", "TR8")),
    "married": Share("Married", events=("TR1",), needs=("TR1",)),
    "divorced": Share("Divorced", events=("TR2",), needs=("TR1", "TR2")),
    "birth1": Share("Had a child", events=("TR11",), needs=BIRTH_TRANSITIONS[:1]),
    "birth2": Share("Had two children", events=("TR12",), needs=BIRTH_TRANSITIONS[:2]),
    "birth3": Share("Had three children", events=("TR13",), needs=BIRTH_TRANSITIONS[:3]),
    "birth4": Share("Had four children", events=("TR14",), needs=BIRTH_TRANSITIONS),
}
PROGRESSIONS = {
    "progression_1_2": ("birth1", "birth2"),
    "progression_2_3": ("birth2", "birth3"),
    "progression_3_4": ("birth3", "birth4"),
}
"""Of those in the first share, the part who are in the second."""

TRANSITIONS = ("TR1", "TR2", "TR3", "TR6", "TR7", "TR8", *BIRTH_TRANSITIONS)
"""The profiles that a life table uses."""
ONLY_COMPETES = "TR3"
"""With divorce. No figure is about it, so a level's raw rates serve however few its events are."""
FURTHER = {FIRST_UNION: ("TR6", "TR1"), LATER_BIRTHS: ("TR14",)}
"""Transitions that only a life table uses. Each has the options of the first of these that is selected."""
