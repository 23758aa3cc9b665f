"""The cohort tables of a million respondents, against the fertility rates of the same survey."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import finish, target
from maples import cohort_tables, fertility_rates, read_survey, synthetic_survey
from maples.survey.store import load_survey, save_survey

RESPONDENTS, PSUS = 1_000_000, 2000


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    table = synthetic_survey("france", RESPONDENTS)
    psu = np.arange(RESPONDENTS) % PSUS
    for design, columns in (("no PSUs", {}), (f"{PSUS:,} PSUs", {"stratum": psu // 20, "psu": psu})):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "survey.npz"
            save_survey(read_survey(table.assign(**columns)), path)
            # As in the workflow's job, which holds the survey too.
            tracemalloc.start()
            survey = load_survey(path)
            cohort_tables(survey)
            megabytes = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            rates, tables = (cpu_seconds(partial(work, survey)) for work in (fertility_rates, cohort_tables))
        print(f"With {design}, the fertility rates take {rates:.2f} s, and the cohort tables {tables:.2f} s")
        target(f"cohort tables ÷ fertility rates, {design}", tables / rates, high=3)
        target(f"megabytes of the survey and its tables, {design}", megabytes, high=1024)
    finish()
