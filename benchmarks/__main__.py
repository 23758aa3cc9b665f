"""Run the benchmarks that are named, or all. The exit status tells whether a target was missed."""

import os
import platform
import subprocess
import sys
from pathlib import Path

NAMES = sorted(
    module.stem
    for module in Path(__file__).parent.glob("[!_]*.py")
    if 'if __name__ == "__main__":' in module.read_text(encoding="utf-8")
)

if __name__ == "__main__":
    chosen = sys.argv[1:] or NAMES
    if unknown := set(chosen) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    missed = []
    for name in chosen:
        print(f"\n== {name}", flush=True)
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        if subprocess.run(
            [sys.executable, "-m", f"benchmarks.{name}"], env=environment, check=False
        ).returncode:
            missed.append(name)
    sys.exit(f"\nMissed a target, or failed: {', '.join(missed)}" if missed else 0)
