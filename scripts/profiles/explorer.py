from collections import defaultdict

from maples.analyses.profiles.report.explorer.section import CountryViews, explorer_section
from maples.analyses.profiles.report.view import load_view
from maples.job import Job
from maples.report.section import save_section


def run(job: Job) -> None:
    results, views = job.output["section"].parent, defaultdict(list)
    for path in job.input["views"]:
        views[path.relative_to(results).parts[0]].append(load_view(path))
    countries = [CountryViews(key, label, views[key]) for key, label in job.params["labels"]]
    save_section(explorer_section(countries), job.output["section"])
