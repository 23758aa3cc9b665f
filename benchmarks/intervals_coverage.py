"""Birth intervals simulated from the published slopes and joinpoints: do the 95% intervals cover them?"""

import pandas as pd

from benchmarks.measure import finish, on_all_cores, target
from maples.analyses.segmented.fit import fit_birth_intervals
from tests.analyses.segmented.helpers import FIRST_YEARS, PAPER, WITH_COHORT, simulate, true_values

WOMEN = 15_000


def one_survey(seed: int, women: int = WOMEN) -> pd.DataFrame:
    survey = simulate(women, PAPER, seed, youngest_followed=66)
    baseline = fit_birth_intervals(survey, cohorts=FIRST_YEARS, terms=WITH_COHORT).baseline
    truth = true_values(PAPER, baseline)
    covered = (baseline["lower"] <= truth) & (truth <= baseline["upper"])
    return baseline.assign(truth=truth, covered=covered.where(baseline["estimate"].notna()))


if __name__ == "__main__":
    rows = pd.concat(on_all_cores(one_survey, range(200))).query("parameter != 'intercept'")
    # The youngest cohort has no second joinpoint, and so no slope beyond it.
    absent = (rows["cohort"] == "1966") & rows["parameter"].isin(["joinpoint2", "slope3"])
    reported = rows[absent]["estimate"].isna().mean()
    print(f"200 surveys of {WOMEN:,} women; absent joinpoint reported as such: {reported:.3f}")
    shares = rows[~absent].fillna({"covered": False}).groupby(["stratum", "parameter"])["covered"].mean()
    for (stratum, parameter), share in shares.items():
        target(f"{stratum} {parameter}", share, low=0.9)
    finish()
