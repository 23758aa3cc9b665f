from maples.job import Job
from maples.report.country import load_country
from maples.report.fonts import printable
from maples.report.pdf.report import write_pdf


def run(job: Job) -> None:
    key = job.wildcards["country"]
    write_pdf(
        load_country(key, printable(job.params["label"], key), job.input["parts"]), job.output["report"]
    )
