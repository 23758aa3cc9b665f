from typing import Any

import pandas as pd

from maples.job import Job
from maples.notes.note import to_records
from maples.output import write_csv, write_json
from maples.survey.pooled import PooledSurvey
from maples.survey.store import facts_record, load_survey
from maples.survey.survey import Survey


def run(job: Job) -> None:
    # The prepared surveys differ only in the dates that users' own transitions add.
    tables: list[pd.DataFrame] = []
    for path in job.input["prepared"]:
        survey = load_survey(path)
        if not tables:
            about = _record(survey, job.params["rates"])
        tables.append(survey.checks)
    checks = pd.concat(tables)
    checks = checks.drop_duplicates(checks.columns.drop("cases")).assign(synthetic=about["synthetic"])
    # The released columns keep their places.
    write_csv(checks[sorted(checks.columns, key=lambda name: name == "survey")], job.output["checks"])
    write_json(about, job.output["survey"])


def _record(survey: Survey, rates: dict[str, str | None], name: str = "") -> dict[str, Any]:
    about = facts_record(survey.about) | {"synthetic": survey.synthetic, "rates": rates.get(name)}
    about["design_notes"] = to_records(survey.design.notes)
    if isinstance(survey, PooledSurvey):
        about["surveys"] = {name: _record(each, rates, name) for name, each in survey.surveys.items()}
    return about
