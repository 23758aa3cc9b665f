"""What a life table follows, and the transitions that each share rests on."""

from typing import NamedTuple

from maples.analyses.everyone import ALL as ALL
from maples.survey.layout import EDUCATION

LEVELS = ("up_to_lower_secondary", *EDUCATION, "upper_secondary_plus")
"""Of education, from low to high, with those that a survey may give only merged."""
LATER_BIRTHS = "TR14+"
"""Fifth and later births, which the life table takes as one repeatable transition."""
FIRST_UNION = "first_union"
"""From birth straight to the first union. It stands in for TR6–TR8 where the survey cannot give those."""
BIRTH_TRANSITIONS = ("TR11", "TR12", "TR13", "TR14")


class Share(NamedTuple):
    label: str
    needs: tuple[str, ...]
    """Without one of these transitions the share is empty."""


SHARES = {
    "left_home": Share("Left the parental home", ("TR6", "TR7")),
    "union": Share("Had a union", ("TR6", "TR7", "TR8")),
    "married": Share("Married", ("TR1",)),
    "divorced": Share("Divorced", ("TR1", "TR2")),
    "birth1": Share("Had a child", BIRTH_TRANSITIONS[:1]),
    "birth2": Share("Had two children", BIRTH_TRANSITIONS[:2]),
    "birth3": Share("Had three children", BIRTH_TRANSITIONS[:3]),
    "birth4": Share("Had four children", BIRTH_TRANSITIONS),
}
PROGRESSIONS = {
    "progression_1_2": ("birth1", "birth2"),
    "progression_2_3": ("birth2", "birth3"),
    "progression_3_4": ("birth3", "birth4"),
}
"""Of those in the first share, the part who are in the second."""

TRANSITIONS = ("TR1", "TR2", "TR3", "TR6", "TR7", "TR8", *BIRTH_TRANSITIONS)
"""The profiles that a life table uses. TR3 only competes with divorce."""

ANY_UNION = "In this survey, marriage means marriage or cohabitation, whichever came first."
UNION_FROM_BIRTH = "First unions have one rate for all who never had one, whether or not they have left home."
