from pathlib import Path

import pyarrow

from maples.errors import MaplesError
from maples.job import Job
from maples.survey.read import read_survey
from maples.survey.store import save_survey


def run(job: Job) -> None:
    path = job.input.get("survey") or Path(job.params["survey"])
    try:
        survey = read_survey(path, **job.params["reading"])
    except MaplesError as error:
        listed = f".surveys.{job.wildcards['survey']}" if "survey" in job.wildcards else ""
        raise MaplesError(f"countries.{job.wildcards['country']}{listed}: {error}") from None
    save_survey(survey, job.output["prepared"])
    # Arrow would keep the file's memory for another, through all the later jobs of this worker.
    del survey
    pyarrow.default_memory_pool().release_unused()
