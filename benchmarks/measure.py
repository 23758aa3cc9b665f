"""Timing, memory and targets."""

import contextlib
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import psutil
import yaml

T = TypeVar("T")
_missed: list[str] = []


def target(what: str, value: float, low: float | None = None, high: float | None = None) -> None:
    met = (low is None or value >= low) and (high is None or value <= high)
    limits = ", ".join(f"at {side} {x:.3g}" for side, x in (("least", low), ("most", high)) if x is not None)
    print(f"{'ok  ' if met else 'MISS'} {what}: {value:.4g} ({limits})", flush=True)
    _missed.extend([] if met else [what])


def finish() -> None:
    sys.exit(1 if _missed else 0)


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The quickest of some runs: what else the machine does can only add to it."""

    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def on_all_cores(work: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        return list(pool.map(work, items, chunksize=5))


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """Of the largest process, looked at ten times a second."""


def cost(*command: object) -> Cost:
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, *(p.memory_info().rss for p in (process, *process.children(recursive=True))))
            time.sleep(0.1)
    if process.returncode:
        raise RuntimeError(f"This failed: {' '.join(map(str, command))}")
    return Cost(time.perf_counter() - start, peak / 2**20)


def build(folder: Path, config: dict[str, Any], cores: int = 8) -> Cost:
    folder.mkdir(exist_ok=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return cost(sys.executable, "-m", "maples", "run", folder, "--cores", cores)


def run_r(package: str, script: str, folder: Path) -> str | None:
    """What an R script prints, or None if R or its package is not installed."""
    there = ["Rscript", "-e", f"library({package})"]
    if not shutil.which("Rscript") or subprocess.run(there, capture_output=True, check=False).returncode:
        return None
    done = subprocess.run(
        ["Rscript", "-"],
        input=f"suppressMessages(library({package}))\n{script}",
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def nsfg_path() -> Path | None:
    folder = os.environ.get("MAPLES_TEST_DATA")
    return Path(folder) / "surveys" / "nsfg2002_women.dat" if folder else None
