from maples.job import Job
from maples.report.country import load_country
from maples.report.fonts import printable
from maples.report.pdf.report import write_pdf


def run(job: Job) -> None:
    key = job.wildcards["country"]
    label = printable(job.params["label"], key)
    write_pdf(load_country(key, label, job.input["parts"], **job.params["naming"]), job.output["report"])
