from maples.analyses.profiles.report.listing import listing
from maples.analyses.profiles.store import load_profile
from maples.job import Job


def run(job: Job) -> None:
    text = listing(
        [load_profile(path.parent, combinations=False, curves=False) for path in job.input["fits"]]
    )
    job.output["listing"].write_text(text, encoding="utf-8", newline="")
