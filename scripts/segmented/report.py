from maples.analyses.segmented.plots import PLOTS
from maples.analyses.segmented.section import birth_intervals_section
from maples.analyses.segmented.store import load_birth_intervals
from maples.job import Job, labelled
from maples.report.fonts import printable
from maples.report.saving import save_plot
from maples.report.section import save_section


@labelled
def run(job: Job) -> None:
    result = load_birth_intervals(job.input["results"][0].parent)
    label = printable(job.params["label"], job.wildcards["country"])
    for name, plot in PLOTS.items():
        save_plot(job, name, plot, result, label)
    save_section(birth_intervals_section(result), job.output["section"])
