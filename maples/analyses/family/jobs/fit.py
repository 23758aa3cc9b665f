from maples.analyses.family.fit import fit_family_model
from maples.job import Job
from maples.output import write_csv, write_json
from maples.survey.store import load_survey


def run(job: Job) -> None:
    own, *others = job.input["prepared"]
    pooled = {path.parent.name: load_survey(path) for path in others}
    model = fit_family_model(load_survey(own), pool_with=pooled, **job.params["model"])
    write_csv(model.hazards, job.output["hazards"])
    write_json(model.fit, job.output["fit"])
    model.rates.save(job.output["rates"])
    for name, table in model.observed._asdict().items():
        write_csv(table, job.output[name])
