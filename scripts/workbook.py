from maples.job import Job
from maples.notes.labels import using_labels
from maples.output import as_cell, read_csv, read_json
from maples.report.country import labels_with_defaults
from maples.report.findings import findings, notes_on_all, survey_facts
from maples.report.palette import SYNTHETIC
from maples.report.workbook import SheetTable, abridged, read_table, with_groups_in_words, write_workbook
from maples.survey.store import facts_from

_ABOUT_NOTES = "What to know of each survey and of its results, before quoting them."


def run(job: Job) -> None:
    countries, notes, labels = [], [], {}
    surveys = zip(job.params["labels"], job.input["surveys"], job.input["checks"], strict=True)
    for (key, label), survey, checks in surveys:
        record, naming = read_json(survey), job.params["naming"][key]
        labels[key] = labels_with_defaults(naming["labels"], naming["covariates"], record.get("labels", {}))
        with using_labels(labels[key]):
            about = facts_from(record)
            checked = findings(read_csv(checks, text=["date", "survey"]), about)
            said = dict.fromkeys([*notes_on_all(record), *checked], "The survey")
        for (country, _, subject), path in zip(job.params["notes"], job.input["notes"], strict=True):
            for note in read_json(path)["notes"] if country == key else ():
                said.setdefault(note, subject)
        synthetic = about["synthetic"]
        notes += [[key, subject, str(synthetic).lower(), as_cell(note)] for note, subject in said.items()]
        facts = [f"{name}: {fact}" for name, fact in survey_facts(about)]
        countries.append([key, label, "\n".join([SYNTHETIC] * synthetic + facts)])

    paths, tables = iter(job.input["tables"]), []
    for sheet in job.params["sheets"]:
        files = [(key, next(paths)) for key, _ in sheet["files"]]
        table = read_table(sheet["title"], sheet["about"], sheet["text"], files)
        table = abridged(table, sheet["if_long"])
        tables.append(with_groups_in_words(table, labels, sheet["labels"]))
    header = ["country", "subject", "synthetic", "note"]
    tables.append(SheetTable("Notes", _ABOUT_NOTES, header, notes, text=["country", "note"], wrapped=True))
    write_workbook(job.output["workbook"], tables, countries)
