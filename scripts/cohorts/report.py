from pathlib import Path

from maples.analyses.cohorts.plots import crossing, plot_cohorts, single_covariate
from maples.analyses.cohorts.section import cohorts_section
from maples.analyses.cohorts.store import load_cohorts
from maples.job import Job, labelled
from maples.options import SEXES
from maples.report.fonts import printable
from maples.report.saving import save_notice, save_plot
from maples.report.section import save_section


@labelled
def run(job: Job) -> None:
    cohorts = load_cohorts(job.input["fit"].parent).relabelled()
    label = printable(job.params["label"], job.wildcards["country"])
    pictures: dict[str, list[Path]] = {}
    for sex in SEXES:
        has_curves = (cohorts.shares["sex"] == sex).any()
        plots = {sex: single_covariate(cohorts, sex), f"{sex}_crossed": crossing(cohorts, sex)}
        for name, by in plots.items():
            if has_curves and by:
                save_plot(job, name, plot_cohorts, cohorts, label, sex, by=by)
                pictures.setdefault(sex, []).append(Path(f"{name}.png"))
            else:
                save_notice(job, name, "The cohort tables have no such curves.", cohorts.synthetic)
    save_section(cohorts_section(cohorts, pictures), job.output["section"])
