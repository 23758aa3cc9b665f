from maples.analyses.quality.fit import assess_quality
from maples.analyses.quality.store import save_quality
from maples.job import Job
from maples.survey.store import load_survey


def run(job: Job) -> None:
    quality = assess_quality(
        load_survey(job.input["prepared"], job.params["sexes"]), job.wildcards["country"]
    )
    save_quality(quality, job.output["indicators"], job.output["flags"])
