from maples.job import Job
from maples.report.country import load_country
from maples.report.fonts import printable
from maples.report.pdf.report import write_pdf


def run(job: Job) -> None:
    folder, files = job.output["report"].parent, job.input["parts"]
    country = load_country(folder, printable(job.params["label"], folder.name), files)
    write_pdf(country, [file for file in files if file.name == "profile.pdf"], job.output["report"])
