"""Ten times the surveys of one country, each of 50,000 respondents, and what adding one rereads.

Name transitions, as in `python -m benchmarks.surveys TR1 TR11`, to build only these.
"""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.measure import build, finish, target
from maples.simulation.synthetic import survey_parts, write_survey

RESPONDENTS = 50_000


def write_rounds(folder: Path, rounds: int) -> dict[str, str]:
    """A year apart. Every second one names no PSUs, so that each of its persons is one."""
    files = {}
    for number in range(rounds):
        survey = list(survey_parts("france", RESPONDENTS, number + 1))
        years = [name for name in survey[0] if name.startswith("y")]
        survey = [part.assign(**{name: part[name] - number for name in years}) for part in survey]
        if number % 2:
            survey = [part.assign(stratum=part["id"] % 50, psu=part["id"] % 1000) for part in survey]
        files[f"round{number}"] = str(folder / f"round{number}.dat")
        write_survey(iter(survey), folder / f"round{number}.dat")
    return files


def config(files: dict[str, str], rounds: int) -> dict[str, Any]:
    only = {"only": sys.argv[1:]} if sys.argv[1:] else {}
    return {"countries": {"large": {"surveys": dict(list(files.items())[:rounds]), **only}}}


def measured(folder: Path, settings: dict[str, Any]) -> tuple[float, float]:
    """Seconds of processor time, which other work on the machine leaves alone, and the largest process."""
    before = os.times()
    cost = build(folder, settings, cores=1)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system,
        cost.megabytes,
    )


def read_at(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/microdata/large/surveys/*/*.npz")}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch, "project")
        files = write_rounds(Path(scratch), 20)
        few, _ = measured(project, config(files, 2))
        many, megabytes = measured(Path(scratch, "many"), config(files, 20))
        print(f"{few:.0f} s and {many:.0f} s of processor time")
        target("20 ÷ 2 surveys", many / few, high=12)
        target("largest process, MB", megabytes, high=1000)

        earlier = read_at(project)
        build(project, config(files, 3), cores=1)
        target(
            "surveys read after adding one", len(read_at(project).items() - earlier.items()), low=1, high=1
        )
    finish()
