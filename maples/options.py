"""The options of one profile. Their meaning and limits are in `options.schema.yaml`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

ALL = "all"
"""What the analyses' tables write for people, or births, that are not told apart."""
AGE, DURATION = "age", "duration"
"""The clocks of a profile."""
DEFAULT_SEED = 2007
SEXES = {"men": 1, "women": 2}


def chosen_sexes(written: str | Sequence[str] | None) -> list[str]:
    """A config's `sexes`, in the order of `SEXES`."""
    named = [written] if isinstance(written, str) else written or SEXES
    return [sex for sex in SEXES if sex in named]


@dataclass(frozen=True)
class Options:
    wl: int = 5
    minage: int = 15
    maxage: int = 100
    cpa: bool = True
    nmin: float = 30
    lft: bool | Literal["auto"] = "auto"
    rgt: bool | Literal["auto"] = "auto"
    smoothing: str = "ubre"
    model: str = "separate"
    imputations: int = 1
    extrapolate_to: int | None = None
    until: int | None = None
    groups: Mapping[str, Sequence[int]] | None = None
