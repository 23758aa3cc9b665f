from collections import defaultdict

from maples.job import Job
from maples.output import read_json
from maples.report.country import load_country
from maples.report.page.report import write_page
from maples.report.section import load_sections


def run(job: Job) -> None:
    results, files = job.output["page"].parent, defaultdict(list)
    for file in job.input["parts"]:
        files[file.relative_to(results).parts[0]].append(file)
    countries = [
        load_country(key, label, files[key], **job.params["naming"][key])
        for key, label in job.params["labels"]
    ]
    overall = load_sections(job.input["overall"])
    write_page(overall, countries, read_json(job.input["provenance"]), job.output["page"])
