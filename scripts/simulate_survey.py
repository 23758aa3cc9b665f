from maples.runner.job import Job
from maples.simulation.synthetic import synthetic_survey, write_survey


def run(job: Job) -> None:
    write_survey(synthetic_survey(**job.params["survey"]), job.output["survey"])
