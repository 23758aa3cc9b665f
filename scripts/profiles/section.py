from maples.analyses.profiles.report.section import profiles_section, tables_section
from maples.analyses.profiles.report.view import load_view
from maples.job import Job
from maples.report.section import save_section


def run(job: Job) -> None:
    folder = job.output["section"].parent
    views = {
        path.relative_to(folder).with_name("profile.png"): load_view(path) for path in job.input["views"]
    }
    save_section(profiles_section(job.wildcards["country"], views), job.output["section"])
    save_section(tables_section(job.wildcards["country"], list(views.values())), job.output["tables"])
