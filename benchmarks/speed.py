"""The shipped report set, against starting a Python for each job; and rebuilds, against the full run."""

import sys
import tempfile
from pathlib import Path

from benchmarks.measure import build, cost, finish, target
from maples.config.yaml_file import read_yaml
from maples.resources import ROOT
from maples.runner.pool import available_cores


def main(scratch: Path) -> None:
    config, cores = read_yaml(ROOT / "config.yaml"), available_cores()
    start = min(
        cost(sys.executable, "-c", "import pandas, pygam, matplotlib.pyplot").seconds for _ in range(3)
    )
    runs: dict[int, list[float]] = {8: [], 2: []}
    for turn, asked in enumerate((8, 2, 2, 8)):
        runs[asked].append(build(scratch / str(turn), config, asked).seconds)
    full, folder = min(runs[8]), scratch / "0"
    rows = len((folder / "results" / "summary.csv").read_text(encoding="utf-8").splitlines()) - 1
    nothing = min(build(folder, config).seconds for _ in range(2))
    edits = []
    for nmin in (20, 25):
        config["countries"]["italy"]["transitions"]["TR11"]["nmin"] = nmin
        edits.append(build(folder, config).seconds)

    print(f"imports {start:.2f} s; full {full:.1f} s; nothing to do {nothing:.1f} s; nmin {min(edits):.1f} s")
    target("full run ÷ a Python for each job", full / (3 * rows * start / cores), high=1 / 3)
    target("nothing to do ÷ full run", nothing / full, high=1 / 5)
    target("one nmin changed ÷ full run", min(edits) / full, high=1 / 3)
    target("--cores 8 ÷ --cores 2", full / min(runs[2]), high=1.1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
    finish()
