from maples.analyses.life_tables.plots import plot_life_tables
from maples.analyses.life_tables.store import load_life_tables
from maples.job import Job
from maples.report.fonts import printable
from maples.report.saving import save_plot


def run(job: Job) -> None:
    tables = load_life_tables(job.input["life_tables"][0].parent)
    label = printable(job.params["label"], job.wildcards["country"])
    save_plot(job, "shares", plot_life_tables, tables, label)
