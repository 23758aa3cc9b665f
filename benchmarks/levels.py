"""What a profile costs as its covariates get more levels, or become more."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import finish, target
from maples.analyses.official.result import Baseline
from maples.analyses.profiles.levels import MOST_LEVELS
from maples.analyses.profiles.library import fit_profile
from maples.analyses.projection.rates import ProjectionRates
from maples.analyses.projection.table import projection_parts
from maples.errors import MaplesError
from maples.output import write_csv

WOMEN = 20_000


def simulate(levels: list[int], women: int = WOMEN) -> pd.DataFrame:
    """Women of 15 to 49 in 500 clusters. Each covariate moves their rate of first births a little."""
    rng = np.random.default_rng(1)
    interview = 12 * 2015
    birth = interview - rng.integers(12 * 15, 12 * 50, women)
    columns = {f"c{number}": rng.integers(0, count, women) for number, count in enumerate(levels)}
    log_risk = sum(rng.normal(0, 0.2, n)[own] for n, own in zip(levels, columns.values(), strict=True))
    child = birth + 12 * 15 + np.floor(12 * rng.gamma(3, 3, women) / np.exp(log_risk))
    table = pd.DataFrame({"id": np.arange(women), "sex": 2, "psu": rng.integers(0, 500, women), **columns})
    dates: dict[str, Any] = {
        "birth": birth,
        "int": interview,
        "ch1": np.where(child <= interview, child, np.nan),
    }
    for name, month in dates.items():
        table[f"y{name}"], table[f"m{name}"] = month // 12, month % 12 + 1
    return table


def fit(model: str, levels: list[int], women: int = WOMEN) -> tuple[float, float]:
    """The CPU seconds of one profile with its combinations and its projection's rows, and the process's
    peak in megabytes."""
    table = simulate(levels, women)
    own = {f"C{number}": {"column": f"c{number}"} for number in range(len(levels))}
    start = time.process_time()
    profile = fit_profile(
        table, "TR11", "women", wl=35, nmin=10, model=model, covariates=list(own), define={"covariates": own}
    )
    assert [len(each["levels"]) for each in profile.fit["covariates"].values()] == levels
    assert profile.curves
    baseline = Baseline.of(True, profile.curves.age, profile.curves.rates(), "fitted")
    with TemporaryDirectory() as folder:
        write_csv(profile.combinations, Path(folder, "combinations.csv"))
        for part in projection_parts([ProjectionRates("TR11", "women", baseline, profile, {})], True):
            write_csv(part, Path(folder, "projection_rates.csv"))
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_own_process(model: str, levels: list[int]) -> tuple[float, float]:
    code = f"from benchmarks.levels import fit; print(list(fit({model!r}, {levels})))"
    seconds, megabytes = json.loads(subprocess.check_output([sys.executable, "-c", code]))
    print(f"     {model}, levels {levels}: {seconds:.2f} s, {megabytes:.0f} MB")
    return seconds, megabytes


def seconds_to_refuse(levels: list[int], women: int = WOMEN, model: str = "smooth") -> float:
    start = time.process_time()
    try:
        fit(model, levels, women)
    except MaplesError:
        return time.process_time() - start
    return float("inf")


if __name__ == "__main__":
    for model in ("smooth", "separate"):
        (few, _), (counties, _), (most, peak) = (in_own_process(model, [n]) for n in (20, 47, MOST_LEVELS))
        target(f"{model}: time of 47 levels ÷ that of 20", counties / few, high=5)
        print(f"     {model}: time of {MOST_LEVELS} levels, the most allowed, ÷ that of 20: {most / few:.0f}")
        target(f"{model}: megabytes with {MOST_LEVELS} levels", peak, high=1000)
    target("time to refuse 200 levels ÷ that to fit 20", seconds_to_refuse([200]) / few, high=1)
    # Six covariates of five levels have nearly the most combinations that are listed. Eight have too many.
    for covariates, models in ((6, ("smooth", "separate", "joint")), (8, ("smooth", "separate"))):
        costs = {model: in_own_process(model, [5] * covariates) for model in models}
        for model, (seconds, megabytes) in costs.items():
            target(f"{model}: megabytes with {covariates} covariates", megabytes, high=1000)
            if model != "smooth":
                target(f"{model}: its time ÷ that of smooth", seconds / costs["smooth"][0], high=4)
    for model, women in (("joint", WOMEN), ("smooth", 5 * WOMEN)):
        refusal = seconds_to_refuse([5] * 8, women, model)
        print(f"     {model}: eight covariates for {women:,} women are refused after {refusal:.1f} s")
    finish()
