from maples.episodes.store import StoredCounts
from maples.options import Options
from maples.profiles.fit import fit_counts
from maples.profiles.store import save_profile
from maples.runner.job import Job


def run(job: Job) -> None:
    profile = fit_counts(StoredCounts(job.input["counts"]), Options(**job.params["options"]))
    save_profile(profile, job.output)
