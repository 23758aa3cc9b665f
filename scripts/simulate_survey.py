from maples.job import Job
from maples.simulation.synthetic import survey_parts, write_survey


def run(job: Job) -> None:
    write_survey(survey_parts(**job.params["survey"]), job.output["survey"])
