"""What a rule's script is given in its function `run(job)`, and how it tells the user how far it is."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maples.notes.labels import using_labels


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


def labelled(run: Callable[[Job], None]) -> Callable[[Job], None]:
    """Decorates the `run` of a script that makes plots or sections: the country's `labels` hold in it."""

    def with_labels(job: Job) -> None:
        with using_labels(job.params["chosen_labels"]):
            run(job)

    return with_labels


_SECONDS_APART = 3.0
_sinks: list[Callable[[str], None]] = []
_last = time.monotonic()


def send_progress_to(sink: Callable[[str], None]) -> None:
    _sinks[:] = [sink]


def report_progress(text: str) -> None:
    """Show a line, unless another was shown a moment ago."""
    global _last
    if time.monotonic() - _last >= _SECONDS_APART:
        _last = time.monotonic()
        for sink in _sinks:
            sink(text)
