"""The bands of simulated cohorts: what they add to the time of `life_courses`, and how often they cover."""

import sys
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from benchmarks.measure import cost, finish, on_all_cores, seconds, target
from maples.analyses.family.bands import share_errors
from maples.analyses.family.fit import fit_family_model
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.shares import INDICATOR_KEYS, simulated_shares
from maples.analyses.family.specification import BASELINE, multipliers
from maples.simulation.synthetic import synthetic_survey
from tests.analyses.family.helpers import only_cohorts, survey_of

SURVEYS, RESPONDENTS, COHORTS, INTERVIEW = 100, 1000, [1950, 1960, 1970], 2005
SCENARIOS: dict[str, dict[str, float]] = {"no_separation": {"separation": 0}}


@cache
def true_rates() -> FamilyRates:
    return only_cohorts(fit_family_model(synthetic_survey("france", 10_000)).rates, COHORTS)


def one_survey(seed: int) -> pd.DataFrame:
    table = survey_of(true_rates(), RESPONDENTS, seed, INTERVIEW)
    table["weight"] = np.random.default_rng(seed).lognormal(0, 0.4, len(table))
    return fit_family_model(table).simulate(20_000, SCENARIOS, seed=SURVEYS + seed)


def coverage() -> None:
    truths = [
        simulated_shares(true_rates(), 500_000, 2007, multipliers(scenario)).indicators.assign(scenario=name)
        for name, scenario in {BASELINE: {}, **SCENARIOS}.items()
    ]
    truth = pd.concat(each.assign(change=each["simulated"] - truths[0]["simulated"]) for each in truths)
    rows = pd.concat(on_all_cores(one_survey, range(SURVEYS))).merge(
        truth.rename(columns={"simulated": "truth"}), on=["scenario", *INDICATOR_KEYS]
    )
    rows = rows[rows["truth"].between(0.01, 0.99)]
    rows["share"] = rows["truth"].between(rows["lower"], rows["upper"])
    rows["difference"] = rows["change"].between(rows["difference_lower"], rows["difference_upper"])
    baseline, scenario = rows[rows["scenario"] == BASELINE], rows[rows["scenario"] != BASELINE]
    print(f"{SURVEYS} surveys of {RESPONDENTS * len(COHORTS):,} women; true shares from 1% to 99%")
    for indicator, covered in baseline.groupby("indicator")["share"].mean().items():
        target(f"baseline, {indicator}", covered, low=0.9, high=0.98)
    for what, covered in {
        "baseline, observed ages": baseline.loc[~baseline["projected"], "share"],
        "baseline, projected ages": baseline.loc[baseline["projected"], "share"],
        "scenario": scenario["share"],
        "scenario − baseline": scenario["difference"],
    }.items():
        target(what, covered.mean(), low=0.9, high=0.98)


def time_of_the_target(women: int, draws: int) -> float:
    country = {
        "synthetic": {"rates": "france", "respondents": 10_069},
        "life_courses": {"women": women, "draws": draws, "scenarios": SCENARIOS},
    }
    with tempfile.TemporaryDirectory() as folder:
        config = yaml.safe_dump({"countries": {"france": country}})
        Path(folder, "config.yaml").write_text(config, encoding="utf-8")
        return cost(sys.executable, "-m", "maples", "run", folder, "life_courses", "--cores", 2).seconds


def speed() -> None:
    without, with_bands = (time_of_the_target(100_000, draws) for draws in (0, 40))
    print(f"France, 100,000 women, one scenario: {without:.1f} s without bands, {with_bands:.1f} s with")
    target("the target, with ÷ without", with_bands / without, high=2)

    # The rest of the target costs the same either way, so this ratio bounds it.
    rates = fit_family_model(survey_of(only_cohorts(true_rates(), [1960]), 3000)).rates
    for women in (100_000, 1_000_000):
        simulation = seconds(partial(simulated_shares, rates, women, 1, {}))
        bands = seconds(partial(share_errors, rates, women, 1, {}, 40))
        target(f"the simulation of {women:,} women alone, with ÷ without", 1 + bands / simulation, high=2)


if __name__ == "__main__":
    speed()
    coverage()
    finish()
