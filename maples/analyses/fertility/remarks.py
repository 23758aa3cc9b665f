"""A note on the fertility rates, with what it is about, so that other analyses can pick theirs."""

from dataclasses import dataclass
from typing import Literal

Topic = Literal["sex", "period", "total", "group", "left_out", "youngest", "other"]
"""The first four say why there are no rates for a sex, a period, all orders together or a covariate."""


@dataclass(frozen=True)
class Remark:
    topic: Topic
    text: str
    subject: str = ""
    """The name of the period or covariate, if it is about one."""
    asked_for: bool = False
    """If so, it says why something that the user asked for is not given."""
    minor: bool = False
    """If so, a short report may leave it out."""
