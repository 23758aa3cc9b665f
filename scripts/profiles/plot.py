from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.report.plots import plot_view, why_no_plot
from maples.analyses.profiles.report.published import to_compare_with
from maples.analyses.profiles.report.view import save_view
from maples.analyses.profiles.store import load_profile
from maples.job import Job, labelled
from maples.report.fonts import printable
from maples.report.saving import save_notice, save_plot


@labelled
def run(job: Job) -> None:
    shown = job.params["shown"]
    profile = load_profile(job.input["fit"].parent, combinations=False, curves=False)
    view = describe(profile, to_compare_with(profile.fit, shown["compare_with"], job.params["by_key_alone"]))
    save_view(view, job.output["view"])
    if reason := why_no_plot(view):
        save_notice(job, "profile", reason, view["synthetic"])
    else:
        label = printable(shown["label"], job.wildcards["country"])
        save_plot(job, "profile", plot_view, view, label)
