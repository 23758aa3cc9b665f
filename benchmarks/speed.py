"""The shipped report set and its rebuilds, against what Snakemake alone needs for as many empty jobs."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import yaml

from benchmarks.measure import finish, seconds, target
from maples.config.yaml_file import read_yaml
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


def main(scratch: Path) -> None:
    (empty_file := scratch / "Snakefile").write_text(EMPTY_WORKFLOW, encoding="utf-8")
    config = read_yaml(ROOT / "config.yaml")
    times: dict[str, list[float]] = {}

    # The two workflows take turns, so that a busy spell of the machine falls on both.
    for turn in range(2):
        (folder := scratch / f"shipped{turn}").mkdir()
        options = ("--force-use-threads", "--scheduler", "greedy")
        empty = partial(snakemake, empty_file, scratch / f"empty{turn}", *options)
        shipped = partial(snakemake, ROOT / "Snakefile", folder)
        for name, work, repeats, nmin in (
            ("empty", empty, 1, 30),
            ("full", shipped, 1, 30),
            ("empty, nothing to do", empty, 3, 30),
            ("nothing to do", shipped, 3, 30),
            ("nmin", shipped, 1, 20),
        ):
            config["countries"]["italy"]["transitions"]["TR11"]["nmin"] = nmin
            (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
            times.setdefault(name, []).append(seconds(work, repeats))

    best = {name: min(each) for name, each in times.items()}
    print("; ".join(f"{name} {time:.2f} s" for name, time in best.items()))
    target(f"full run ÷ {EMPTY_JOBS} empty jobs", best["full"] / best["empty"], high=4)
    target(
        "nothing to do ÷ the same of those", best["nothing to do"] / best["empty, nothing to do"], high=1.5
    )
    target("one nmin changed ÷ full run", best["nmin"] / best["full"], high=0.2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
    finish()
