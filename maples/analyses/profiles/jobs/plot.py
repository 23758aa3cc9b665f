from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.report.plots import save_plot
from maples.analyses.profiles.store import load_profile
from maples.job import Job
from maples.output import write_json
from maples.report.fonts import printable


def run(job: Job) -> None:
    shown = job.params["shown"]
    view = describe(load_profile(job.input["fit"].parent, combinations=False), shown["compare_with"])
    write_json(view, job.output["view"], indent=None)
    save_plot(view, printable(shown["label"], job.wildcards["country"]), job.output["png"], job.output["pdf"])
