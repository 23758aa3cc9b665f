from maples.analyses.key_figures.plots import plot_by_education
from maples.job import Job, labelled
from maples.output import read_csv
from maples.report.fonts import printable
from maples.report.saving import save_plot


@labelled
def run(job: Job) -> None:
    label = printable(job.params["label"], job.wildcards["country"])
    save_plot(job, "dots", plot_by_education, read_csv(job.input["table"]), f"{label}: key figures")
