from maples.analyses.family.fit import fit_family_model
from maples.job import Job
from maples.notes.note import to_records
from maples.output import write_csv, write_json
from maples.survey.store import load_survey


def run(job: Job) -> None:
    own, *others = job.input["prepared"]
    pooled = {path.parent.name: load_survey(path) for path in others}
    model = fit_family_model(load_survey(own), pool_with=pooled, **job.params["model"])
    write_csv(model.hazards, job.output["hazards"])
    hazards = {
        name: {**facts, "note_records": to_records(facts["notes"])}
        for name, facts in model.fit["hazards"].items()
    }
    write_json(
        {**model.fit, "hazards": hazards, "note_records": to_records(model.fit["notes"])}, job.output["fit"]
    )
    model.rates.save(job.output["rates"])
    for name, table in model.observed._asdict().items():
        write_csv(table, job.output[name])
