"""The shipped report set, against what Snakemake alone needs for as many empty jobs, and a DHS project."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.measure import finish, seconds, target
from maples.resources import ROOT

EMPTY_JOBS = 314
EMPTY_WORKFLOW = f"""
rule all:
    input: expand("out/{{job}}", job=range({EMPTY_JOBS}))

rule empty:
    output: "out/{{job}}"
    run: open(output[0], "w").close()
"""


def snakemake(snakefile: Path, folder: Path, *options: str) -> None:
    command = [sys.executable, "-m", "snakemake", "--cores", "8", "-s", str(snakefile), "-d", str(folder)]
    # Beside its Snakefile: from the checkout, the empty workflow would take up our profiles/default.
    subprocess.run([*command, *options], cwd=snakefile.parent, check=True, capture_output=True)


def dhs_project(folder: Path, survey: Path) -> Callable[[], object]:
    """`maples run` on the project that `maples init` writes for this survey."""
    maples = [sys.executable, "-m", "maples"]
    subprocess.run([*maples, "init", folder, "--survey", survey], check=True, capture_output=True)
    return partial(subprocess.run, [*maples, "run", str(folder)], check=True, capture_output=True)


def main(scratch: Path) -> None:
    (empty_file := scratch / "Snakefile").write_text(EMPTY_WORKFLOW, encoding="utf-8")
    shared = os.environ.get("MAPLES_TEST_DATA")
    times: dict[str, list[float]] = {}

    # The workflows take turns, so that a busy spell of the machine falls on all.
    for turn in range(2):
        (folder := scratch / f"shipped{turn}").mkdir()
        shutil.copy(ROOT / "config.yaml", folder)
        options = ("--force-use-threads", "--scheduler", "greedy")
        empty = partial(snakemake, empty_file, scratch / f"empty{turn}", *options)
        shipped = partial(snakemake, ROOT / "Snakefile", folder)
        works: list[tuple[str, Callable[[], object], int]] = [
            ("empty", empty, 1),
            ("full", shipped, 1),
            ("empty, nothing to do", empty, 3),
            ("nothing to do", shipped, 3),
        ]
        if shared:
            survey = Path(shared, "surveys", "dhs_model.dta").resolve()
            works.append(("DHS", dhs_project(scratch / f"dhs{turn}", survey), 1))
        for name, work, repeats in works:
            times.setdefault(name, []).append(seconds(work, repeats))

    best = {name: min(each) for name, each in times.items()}
    print("; ".join(f"{name} {time:.2f} s" for name, time in best.items()))
    target(f"the shipped set ÷ {EMPTY_JOBS} empty jobs", best["full"] / best["empty"], high=6.5)
    target("nothing to do ÷ the same of those", best["nothing to do"] / best["empty, nothing to do"], high=2)
    if shared:
        target("the DHS model file's project ÷ the shipped set", best["DHS"] / best["full"], high=0.4)
    else:
        print("The DHS project needs its survey: set MAPLES_TEST_DATA. Skipped.")
    target("report.html, MB", (folder / "results" / "report.html").stat().st_size / 1e6, high=3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
    finish()
