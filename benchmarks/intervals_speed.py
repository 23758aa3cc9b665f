"""The birth-interval model: ten times the women, and beside R's segmented on the NSFG file."""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import finish, nsfg_path, run_r, seconds, target
from maples.analyses.segmented.fit import fit_birth_intervals
from maples.survey.read import read_survey
from tests.analyses.segmented.helpers import FIRST_YEARS, PAPER, WITH_COHORT, simulate

_SEGMENTED = """
rows <- read.csv('risk_sets.csv'); set.seed(1)
rows$years <- rows$month / 12; rows$share <- rows$events / rows$at_risk
fit <- function(name, psi) {
  d <<- rows[rows$stratum == name, ]
  line <- glm(share ~ years, family = binomial, weights = at_risk, data = d)
  deviance(segmented(line, ~years, psi = psi, control = seg.control(n.boot = 50)))
}
time <- system.time(found <- suppressWarnings(c(fit('first_birth', 1), fit('second_birth', c(1, 3)))))
cat(time[['elapsed']], round(found, 2))
"""


def beside_r(path: Path) -> None:
    fit = partial(fit_birth_intervals, read_survey(path, unknown=[9999]), cohorts=[], weighted=False)
    own, result = seconds(fit, repeats=3), fit()
    with tempfile.TemporaryDirectory() as folder:
        result.risk_sets.to_csv(Path(folder) / "risk_sets.csv", index=False)
        printed = run_r("segmented", _SEGMENTED, Path(folder))
    if not printed:
        print("R's segmented is not installed: skipped.")
        return
    theirs, *deviances = printed.split()[-3:]
    ours = [f"{about['deviance']:.2f}" for about in result.fit["strata"].values()]
    print(f"NSFG: {own:.2f} s, deviances {ours}; R's segmented with 50 restarts {theirs} s, {deviances}")
    target("R's segmented ÷ ours", float(theirs) / own, low=1)


if __name__ == "__main__":
    surveys = [read_survey(simulate(women, PAPER)) for women in (20_000, 200_000)]
    few, many = (
        seconds(partial(fit_birth_intervals, s, cohorts=FIRST_YEARS, terms=WITH_COHORT), 2) for s in surveys
    )
    print(f"five cohorts: 20,000 women {few:.2f} s; 200,000 women {many:.2f} s")
    target("200,000 ÷ 20,000 women", many / few, high=3)
    if path := nsfg_path():
        beside_r(path)
    else:
        print("Set MAPLES_TEST_DATA for the comparison with R on the NSFG file.")
    finish()
