from pathlib import Path

from maples.analyses.fertility.section import fertility_section
from maples.analyses.fertility.store import load_fertility
from maples.job import Job
from maples.report.fonts import printable
from maples.report.section import save_section
from maples.report.style import save_figure


def run(job: Job) -> None:
    fertility = load_fertility(job.input["fit"].parent)
    figure = fertility.plot(printable(job.params["label"], job.wildcards["country"]))
    save_figure(figure, job.output["schedules_png"], job.output["schedules_pdf"])
    save_section(fertility_section(fertility, Path("schedules.png")), job.output["section"])
