from maples.analyses.segmented.plots import PLOTS
from maples.analyses.segmented.section import birth_intervals_section
from maples.analyses.segmented.store import load_birth_intervals
from maples.job import Job
from maples.report.labels import printable
from maples.report.section import save_section
from maples.report.style import save_figure


def run(job: Job) -> None:
    result = load_birth_intervals(job.input["results"][0].parent)
    label = printable(job.params["label"], job.wildcards["country"])
    for name, plot in PLOTS.items():
        save_figure(plot(result, label), job.output[f"{name}_png"], job.output[f"{name}_pdf"])
    save_section(birth_intervals_section(result), job.output["section"])
