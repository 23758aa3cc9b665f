from maples.analyses.official.plots import plot_comparison
from maples.job import Job, labelled
from maples.output import read_csv, read_json
from maples.report.fonts import printable
from maples.report.saving import save_plot


@labelled
def run(job: Job) -> None:
    table, survey = read_csv(job.input["comparison"]), read_json(job.input["survey"])
    label = printable(job.params["label"], job.wildcards["country"])
    save_plot(job, "comparison", plot_comparison, table, label, survey["synthetic"])
