from maples.job import Job
from maples.output import read_json, write_json


def run(job: Job) -> None:
    surveys = {}
    for path in job.input["surveys"]:
        about = read_json(path)
        listed = {f"{path.parent.name}/{name}": each for name, each in about.get("surveys", {}).items()}
        for name, each in (listed or {path.parent.name: about}).items():
            surveys[name] = {key: each[key] for key in ("file", "sha256", "synthetic")}
    record = {"versions": job.params["versions"], "surveys": surveys, "config": job.params["config"]}
    write_json(record, job.output["provenance"])
