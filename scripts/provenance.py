from maples.job import Job
from maples.output import read_json, write_json


def run(job: Job) -> None:
    surveys = {}
    for path in job.input["surveys"]:
        about = read_json(path)
        surveys[path.parent.name] = {key: about[key] for key in ("file", "sha256", "synthetic")}
    record = {"versions": job.params["versions"], "surveys": surveys, "config": job.params["config"]}
    write_json(record, job.output["provenance"])
