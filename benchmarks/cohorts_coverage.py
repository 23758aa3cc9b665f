"""How often the cohort tables' 95% limits cover the truth, in clustered surveys of a known population."""

import sys

import numpy as np
import pandas as pd

from benchmarks.known_population import Population, interviews
from benchmarks.measure import finish, target
from maples import read_survey
from maples.analyses.cohorts.fit import fit_cohorts
from maples.analyses.cohorts.processes import SHIPPED_PROCESSES
from maples.analyses.cohorts.settings import CohortSettings
from maples.episodes.definitions import BUILT_IN

SURVEY = Population("clustered", (15, 49), women=3000, psus=120)
CENSUS = Population("clustered", (15, 49), women=600_000, psus=600_000)
TIMES = {
    "married": (22, 25, 30, 40),
    "union": (20, 25, 30),
    "divorce": (5, 10, 20),
    "second_birth": (3, 5, 10),
}
SETTINGS = CohortSettings(
    [SHIPPED_PROCESSES[name] for name in TIMES], [[BUILT_IN.covariate("EDU")]], {}, (), {}
)
KEYS = ["kind", "name", "outcome", "level", "time"]


def estimates(population: Population, seed: int) -> pd.DataFrame:
    tables = fit_cohorts(read_survey(interviews(population, seed)), SETTINGS)
    shares, figures = tables.shares.rename(columns={"process": "name"}), tables.figures
    shares = shares[[time in TIMES[name] for name, time in zip(shares["name"], shares["time"], strict=True)]]
    shares = shares.assign(
        kind=np.where(shares["name"].isin(tables.by_age), "shares by age", "shares by duration")
    )
    kinds = np.where(figures["indicator"].str.startswith("median"), "medians", "the state at the interview")
    figures = figures.assign(kind=kinds, name=figures["indicator"], outcome="", time=0).dropna(subset="value")
    return pd.concat([shares, figures]).set_index(KEYS)[["value", "lower", "upper"]]


if __name__ == "__main__":
    surveys = int(sys.argv[1]) if sys.argv[1:] else 100
    truth = estimates(CENSUS, 0)["value"].rename("truth")
    found = pd.concat(estimates(SURVEY, seed) for seed in range(1, surveys + 1)).join(truth, how="inner")
    # A median without an upper limit is open above.
    covers = (found["lower"] <= found["truth"]) & (found["truth"] <= found["upper"].fillna(np.inf))
    print(f"{surveys} surveys of {SURVEY.women:,} women in {SURVEY.psus} PSUs, for all and by education")
    for kind, own in covers.groupby("kind"):
        target(f"coverage of {kind} ({len(own):,} intervals)", own.mean(), low=0.93, high=0.97)
    finish()
