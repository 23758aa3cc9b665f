from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.store import save_profile
from maples.episodes.store import StoredCounts
from maples.job import Job
from maples.options import Options


def run(job: Job) -> None:
    profile = fit_counts(StoredCounts(job.input["counts"]), Options(**job.params["options"]))
    save_profile(profile, job.output)
