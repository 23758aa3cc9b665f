"""Are the key figures right when a user sets nothing? From a survey's file to key_figures.csv.

Simulated populations tell whether the intervals cover the truth. On the real surveys, each figure is set
beside a direct period table. Arguments: the surveys to draw from each population, or `real`.
"""

import os
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.known_population import Population, interviews, truth
from benchmarks.measure import build, finish, on_all_cores, target
from maples import read_survey
from maples.output import read_csv
from tests.analyses.life_tables.default_run import REAL_SURVEYS, beside_direct_table, default_key_figures

POPULATIONS = (
    Population("ages 15–49", (15, 49)),
    Population("ages 15–49, clusters", (15, 49), psus=100),
    Population("ages 18–80", (18, 80), women=10_000),
    Population("ages 18–80, clusters", (18, 80), women=10_000, psus=200),
    Population("graduates five years late", (15, 49), graduates_late=5),
    Population("years only", (18, 80), women=10_000, years_only=True),
)
_BAND = ["value", "lower", "upper"]


def one_survey(population: Population, seed: int) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        interviews(population, seed).to_csv(path := Path(folder, "survey.csv"), index=False)
        return default_key_figures(read_survey(path)).query("sex == 'women'")


def gap_to_the_workflow(population: Population) -> float:
    """The study calls the library, which is many times quicker. The workflow must give the same."""
    with tempfile.TemporaryDirectory() as folder:
        interviews(population, 0).to_csv(Path(folder, "survey.csv"), index=False)
        build(Path(folder), {"countries": {"here": {"survey": "survey.csv"}}})
        written = read_csv(Path(folder, "results", "key_figures.csv"))
    both = one_survey(population, 0).merge(written, on=["sex", "education", "indicator"], how="left")
    ours, theirs = (both[[f"{name}_{side}" for name in _BAND]].fillna(-1).to_numpy() for side in "xy")
    return float(np.abs(ours - theirs).max())


def coverage(surveys: int) -> None:
    results = []
    for number, population in enumerate(POPULATIONS, start=1):
        seeds = range(100 * number, 100 * number + surveys)
        found = pd.concat(on_all_cores(partial(one_survey, population), seeds))
        found = found.join(truth(population).rename("true"), on=["education", "indicator"])
        results.append(found.assign(population=population.name).dropna(subset=["value", "true"]))
    rows = pd.concat(results, ignore_index=True)
    rows["covered"] = (rows["lower"] <= rows["true"]) & (rows["true"] <= rows["upper"].fillna(np.inf))
    rows["of"] = np.where(rows["education"] == "all", "everyone", "a level")
    print(f"Coverage in {surveys} surveys of each population:")
    print(rows.pivot_table("covered", ["of", "indicator"], "population").round(2).to_string())
    for by in ("indicator", "population"):
        for (name, who), share in rows.groupby([by, "of"])["covered"].mean().items():
            target(f"coverage, {name}, {who}", share, 0.92, 0.98)


def real_surveys(folder: Path) -> None:
    for name, reader in REAL_SURVEYS.items():
        gaps = beside_direct_table(reader(folder))["margins"]
        target(
            f"{name}: largest of {len(gaps)} gaps to the direct table, in margins of error",
            gaps.max(),
            high=1,
        )


if __name__ == "__main__":
    if sys.argv[1:] != ["real"]:
        target("gap between the study and the workflow", gap_to_the_workflow(POPULATIONS[1]), high=1e-5)
        coverage(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
    if shared := os.environ.get("MAPLES_TEST_DATA"):
        real_surveys(Path(shared, "surveys"))
    finish()
