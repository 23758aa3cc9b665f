"""`maples fit`, `fertility` and `cohorts` on the NSFG 2002, each beside `import pandas`."""

import os
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import finish, nsfg_path, target

COMMANDS = {"fit": ("--transition", "TR11", "--sex", "women"), "fertility": (), "cohorts": ()}


def processor_seconds(*arguments: object) -> float:
    """Of a Python with these arguments. Such short runs mostly wait on a busy machine."""
    before = sum(os.times()[:4])
    subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True)
    return sum(os.times()[:4]) - before


def compare(command: str, survey: Path) -> None:
    """The two take turns, so that a busy machine slows both alike."""
    line = ("-m", "maples", command, survey, "--unknown", 9999, *COMMANDS[command])
    turns = [(processor_seconds(*line), processor_seconds("-c", "import pandas")) for _ in range(7)]
    ours, pandas = map(min, zip(*turns, strict=True))
    target(f"maples {command} ({ours:.2f} s) ÷ import pandas", ours / pandas, high=3)


if __name__ == "__main__":
    if nsfg := nsfg_path():
        for name in COMMANDS:
            compare(name, nsfg)
    else:
        print("This needs the NSFG: set MAPLES_TEST_DATA. Skipped.")
    finish()
