from maples.profiles.store import load_profile
from maples.report.listing import listing
from maples.runner.job import Job


def run(job: Job) -> None:
    text = listing([load_profile(path.parent, combinations=False) for path in job.input["fits"]])
    job.output["listing"].write_text(text, encoding="utf-8", newline="")
