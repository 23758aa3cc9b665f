from maples.analyses.profiles.for_life_tables import count_further
from maples.episodes.store import save_counts
from maples.job import Job
from maples.options import Options
from maples.survey.store import load_survey


def run(job: Job) -> None:
    survey, options = load_survey(job.input["prepared"]), Options(**job.params["options"])
    save_counts(
        count_further(survey, job.wildcards["further"], job.wildcards["sex"], options), job.output["counts"]
    )
