from collections import defaultdict

from maples.analyses.profiles.report.explorer.choices import offered
from maples.analyses.profiles.report.explorer.section import CountryViews, explorer_section
from maples.analyses.profiles.report.view import load_view
from maples.analyses.profiles.store import load_curves, load_fit
from maples.job import Job
from maples.notes.labels import using_labels
from maples.report.section import save_section


def run(job: Job) -> None:
    results, views = job.output["section"].parent, defaultdict(list)
    for path, fit, curves in zip(job.input["views"], job.input["fits"], job.input["curves"], strict=True):
        country = path.relative_to(results).parts[0]
        with using_labels(job.params["chosen_labels"][country]):
            views[country].append(offered(load_view(path), load_fit(fit), load_curves(curves)))
    countries = [CountryViews(key, label, views[key]) for key, label in job.params["labels"]]
    save_section(explorer_section(countries), job.output["section"])
