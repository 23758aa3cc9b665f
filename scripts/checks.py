import pandas as pd

from maples.job import Job
from maples.output import write_csv, write_json
from maples.survey.store import facts_record, load_survey


def run(job: Job) -> None:
    # The surveys differ only in the dates that users' own transitions add.
    tables: list[pd.DataFrame] = []
    for path in job.input["prepared"]:
        survey = load_survey(path)
        if not tables:
            about = facts_record(survey.about)
            about |= {"synthetic": survey.synthetic, "rates": job.params["rates"]}
        tables.append(survey.checks)
    checks = pd.concat(tables).drop_duplicates(["check", "date", "sex"])
    write_csv(checks.assign(synthetic=about["synthetic"]), job.output["checks"])
    write_json(about, job.output["survey"])
