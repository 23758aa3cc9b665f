"""What a life table rests on: for each transition and sex, what the survey gave, or why it gave nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class TransitionBasis:
    transition: str
    sex: str
    rates: Literal["fitted", "raw", "none"]
    """Raw rates stand in for a profile with too few events."""
    reason: str = ""
    """Why there are none, as a Note."""
    wl: int = 0
    until: int | None = None
    reach: int = 0
    """The exact age up to which the survey observed people in this window, and `maxage` let them count."""
    reach_is_maxage: bool = False
    extrapolated_to: int | None = None
    """The age to which the profile is continued beyond those with exposure."""
    groups: Mapping[str, str] = field(default_factory=dict)
    """Each level of education and the group whose rates it has. Empty if all have the baseline."""
    left_out: float = 0
    """The share of that sex lost to unusable dates."""
    cases: Mapping[str, float] = field(default_factory=dict)
    """The unweighted events before age 50, under `all` and under each level that has a group."""
    young: Mapping[str, float] = field(default_factory=dict)
    """For each level of education, the weighted share of that sex's respondents who are under 22."""
