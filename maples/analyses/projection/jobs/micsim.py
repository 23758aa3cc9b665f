from maples.analyses.profiles.store import load_profile
from maples.analyses.projection.micsim import write_export
from maples.analyses.projection.rates import rates_by_education
from maples.job import Job
from maples.output import read_json


def run(job: Job) -> None:
    profiles = [
        load_profile(path.parent, combinations=False, curves=False) for path in job.input.get("fits", [])
    ]
    synthetic = read_json(job.input["survey"])["synthetic"]
    write_export(rates_by_education(profiles), synthetic, job.output["rates"], job.output["script"])
