from pathlib import Path

from maples.analyses.fertility.plots import plot_schedules
from maples.analyses.fertility.section import fertility_section
from maples.analyses.fertility.store import load_fertility, load_trend
from maples.job import Job, labelled
from maples.report.fonts import printable
from maples.report.saving import save_plot
from maples.report.section import save_section


@labelled
def run(job: Job) -> None:
    fertility = load_fertility(job.input["fit"].parent)
    label = printable(job.params["label"], job.wildcards["country"])
    save_plot(
        job, "schedules", plot_schedules, fertility.table, label, fertility.synthetic, labels=fertility.labels
    )
    section = fertility_section(fertility, Path("schedules.png"), load_trend(job.input["trend"].parent))
    save_section(section, job.output["section"])
