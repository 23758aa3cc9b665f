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
    """Plain values, lists and dictionaries. Snakemake passes over a change in anything else."""
    wildcards: dict[str, str]

    def __post_init__(self) -> None:
        for name, value in self.params.items():
            if not isinstance(value, str | int | float | list | tuple | dict | None):
                raise TypeError(
                    f"The parameter `{name}` is a {type(value).__name__}, and would rerun nothing."
                )
