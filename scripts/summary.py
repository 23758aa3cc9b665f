from maples.output import read_json, write_csv
from maples.report.summary import summary_table, write_profiles
from maples.runner.job import Job


def run(job: Job) -> None:
    keys = job.params["profiles"]
    write_csv(summary_table(keys, map(read_json, job.input["fits"])), job.output["summary"])
    write_profiles(keys, job.input["profiles"], job.output["profiles"])
