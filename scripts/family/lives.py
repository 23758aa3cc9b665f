from collections.abc import Iterator

import pandas as pd

from maples.analyses.family.cohort import simulate_cohort
from maples.analyses.family.lives import lives_table, write_lives
from maples.analyses.family.rates import FamilyRates
from maples.job import Job, report_progress
from maples.output import read_json


def run(job: Job) -> None:
    rates, synthetic = FamilyRates.load(job.input["rates"]), read_json(job.input["fit"])["synthetic"]

    def tables() -> Iterator[pd.DataFrame]:
        for cohort in rates.cohorts:
            for lives in simulate_cohort(rates, cohort, **job.params["simulation"]):
                report_progress(f"{job.wildcards['country']}: writing the lives of cohort {cohort}")
                yield lives_table(lives).assign(cohort=cohort, synthetic=synthetic)

    write_lives(tables(), job.output["lives"])
