from pathlib import Path

from maples.analyses.quality.plots import plot_ratios
from maples.analyses.quality.section import quality_section
from maples.analyses.quality.store import load_quality
from maples.job import Job, labelled
from maples.report.fonts import printable
from maples.report.saving import save_plot
from maples.report.section import save_section


@labelled
def run(job: Job) -> None:
    quality = load_quality(job.input["indicators"])
    label = printable(job.params["label"], job.wildcards["country"])
    save_plot(job, "ratios", plot_ratios, quality.table, label, quality.synthetic)
    save_section(quality_section(quality, Path("ratios.png")), job.output["section"])
