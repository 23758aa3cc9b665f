from maples.analyses.profiles.summary import summary_table, write_profiles
from maples.job import Job
from maples.output import read_json, write_csv


def run(job: Job) -> None:
    keys = job.params["profiles"]
    write_csv(summary_table(keys, map(read_json, job.input["fits"])), job.output["summary"])
    write_profiles(keys, job.input["profiles"], job.output["profiles"])
