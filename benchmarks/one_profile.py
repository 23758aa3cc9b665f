"""One profile of the NSFG: the command beside `import pandas`, and the call beside the R package MAPLES.

The latter needs that package where R finds it, for instance through `R_LIBS`.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.measure import finish, nsfg_path, run_r, target
from maples.analyses.profiles.library import fit_profile

_MAPLES = """
d <- read.delim('women.dat')
d <- d[is.na(d$ych1) | d$ych1 < 9999, ]
once <- function() {
  born <- mkdate(d$ybirth, d$mbirth)
  episodes <- epdata(start = born, event = mkdate(d$ych1, d$mch1), rcensor = mkdate(d$yint, d$mint),
                     birth = born, id = d$id, addvar = data.frame(edu = factor(d$edu), weight = d$weight))
  ageprofile(~edu, episodes, agelimits = c(15, 45), weight = episodes$weight / mean(d$weight))
}
invisible(capture.output(times <- replicate(2, sum(system.time(once())[1:2]))))
cat(min(times))
"""


def _processor_seconds(work: Callable[[], object]) -> float:
    """Of this process and those that it starts. Such short runs mostly wait on a busy machine."""
    before = sum(os.times()[:4])
    work()
    return sum(os.times()[:4]) - before


def command(path: Path) -> None:
    """The two take turns, so that a busy machine slows both alike."""

    def python(*arguments: object) -> float:
        line = [sys.executable, *map(str, arguments)]
        return _processor_seconds(lambda: subprocess.run(line, capture_output=True, check=True))

    fit = ("-m", "maples", "fit", path, "--unknown", 9999, "--transition", "TR11", "--sex", "women")
    ours, pandas = map(
        min, zip(*((python(*fit), python("-c", "import pandas")) for _ in range(7)), strict=True)
    )
    target(f"maples fit ({ours:.2f} s) ÷ import pandas", ours / pandas, high=2.5)


def call(path: Path) -> None:
    women = pd.concat([pd.read_csv(path, sep="\t")] * 10, ignore_index=True)
    women["id"] = women.index
    fit = partial(fit_profile, women, "TR11", "women", covariates=["EDU"], wl=50, unknown=[9999])
    ours = min(_processor_seconds(fit) for _ in range(5))
    with tempfile.TemporaryDirectory() as folder:
        women.to_csv(Path(folder) / "women.dat", sep="\t", index=False)
        printed = run_r("MAPLES", _MAPLES, Path(folder))
    if printed is None:
        print(f"fit_profile: {ours:.2f} s. The R package MAPLES is not installed: skipped.")
    else:
        target(f"the R package MAPLES ÷ fit_profile ({ours:.2f} s)", float(printed) / ours, low=20)


if __name__ == "__main__":
    if nsfg := nsfg_path():
        command(nsfg)
        call(nsfg)
    else:
        print("This needs the NSFG: set MAPLES_TEST_DATA. Skipped.")
    finish()
