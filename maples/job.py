"""What a rule's script is given. Each has a function `run(job)`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Job:
    input: dict[str, Any]
    """The rule's named inputs: a Path each, or a list of them."""
    output: dict[str, Path]
    """Where to write each named output. These are temporary names with the right suffix, which take the
    real ones once the script has finished, so that no half-written file counts as done."""
    params: dict[str, Any]
    wildcards: dict[str, str]
