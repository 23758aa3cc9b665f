"""The words that a run ends with."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from maples.analyses.registry import ANALYSES
from maples.runner.internals import PlannedJob

_MOST_LINES = 12


class RunPlan:
    """The jobs of a run, and the results that were there before it began."""

    def __init__(self, jobs: Sequence[PlannedJob], results: Path) -> None:
        self.jobs = jobs
        self.results = results
        self.logs = [log for job in jobs for log in job.logs]
        self.outputs = {
            path
            for job in jobs
            for path in job.outputs
            if path.is_relative_to(results) and not path.is_relative_to(results / "microdata")
        }
        """Those that may be shared, which are what a user looks at."""
        self.earlier = _times(self.outputs)


def success_text(plan: RunPlan) -> str:
    """What was built, what the analyses have to add, and which file to open."""
    built = Counter(job.rule for job in plan.jobs if job.outputs)
    steps = ", ".join(f"{rule} × {jobs}" for rule, jobs in sorted(built.items()))
    lines = ["", f"Built: {steps}."]
    for analysis in ANALYSES:
        lines += _capped(analysis.closing_words(plan.results, plan.outputs))
    if (page := plan.results / "report.html") in plan.outputs:
        lines.append(f"Open {page.resolve()}")
    else:
        places = sorted({plan.results.joinpath(*_below(plan.results, path)[:2]) for path in plan.outputs})
        lines += _capped([f"See {place.resolve()}" for place in places])
    return "\n".join(lines)


def failure_text(plan: RunPlan, messages: Mapping[Path, str]) -> str:
    """Each distinct error once, and the state of the results. `messages` are the failed jobs', by log."""
    logs: dict[str, Path] = {}
    for log, message in messages.items():
        logs.setdefault(message, log)
    errors = _capped([f"Error: {message}\n  (log: {log})" for message, log in logs.items()])
    return "\n".join(["", *errors, "The run did not finish.", *_state_of_results(plan)])


def interruption_text(plan: RunPlan) -> str:
    return "\n".join(["", "Interrupted. Run the same command again to finish.", *_state_of_results(plan)])


def _state_of_results(plan: RunPlan) -> list[str]:
    now = _times(plan.outputs)
    # Snakemake deletes a job's outputs as it starts the job.
    gone = sorted(plan.earlier.keys() - now.keys())
    outdated = sorted(path for path, time in now.items() if plan.earlier.get(path) == time)
    lines = []
    if gone:
        lines.append(f"Gone until their step succeeds: {_some(gone)}.")
    elif plan.earlier:
        lines.append("Earlier results are in place.")
    if outdated:
        lines.append(f"Not rebuilt, and so out of date: {_some(outdated)}.")
    waiting = [*outdated, *(plan.outputs - now.keys())]
    if any(path.parent == plan.results for path in waiting):
        lines.append(f"The files directly in {plan.results}/ hold every country, so they wait for all.")
    return lines


def _times(paths: Iterable[Path]) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in paths if path.exists()}


def _below(folder: Path, path: Path) -> tuple[str, ...]:
    return path.relative_to(folder).parts


def _some(paths: Collection[Path]) -> str:
    nearest = sorted(paths, key=lambda path: len(path.parts))[:3]
    more = len(paths) - len(nearest)
    return ", ".join(map(str, nearest)) + (f" and {more} more" if more else "")


def _capped(lines: Sequence[str]) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines] if more <= 0 else [*lines[:_MOST_LINES], f"  … and {more} more"]
