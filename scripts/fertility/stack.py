import pandas as pd

from maples.analyses.fertility.store import load_fertility
from maples.job import Job
from maples.output import write_csv


def run(job: Job) -> None:
    tables = [load_fertility(fit.parent).table for fit in job.input["fits"]]
    stacked = pd.concat(tables, keys=job.params["countries"], names=["country"]).reset_index("country")
    write_csv(stacked, job.output["table"])
