from maples.analyses.cohorts.plots import plot_cohorts, plots_of
from maples.analyses.cohorts.store import load_cohorts
from maples.job import Job, labelled
from maples.report.fonts import printable
from maples.report.saving import save_notice, save_plot


@labelled
def run(job: Job) -> None:
    cohorts, name = load_cohorts(job.input["fit"].parent).relabelled(), job.wildcards["curves"]
    sex = name.removesuffix("_crossed")
    if by := plots_of(cohorts, sex).get(name):
        label = printable(job.params["label"], job.wildcards["country"])
        save_plot(job, "curves", plot_cohorts, cohorts, label, sex, by=by)
    else:
        save_notice(job, "curves", "The cohort tables have no such curves.", cohorts.synthetic)
