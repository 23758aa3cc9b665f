from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.report.sheet import profile_sheet
from maples.analyses.profiles.report.view import save_view
from maples.analyses.profiles.store import load_profile
from maples.job import Job
from maples.report.labels import printable
from maples.report.sheet.files import save_sheet


def run(job: Job) -> None:
    shown = job.params["shown"]
    view = describe(
        load_profile(job.input["fit"].parent, combinations=False, curves=False), shown["compare_with"]
    )
    save_view(view, job.output["view"])
    sheet = profile_sheet(view, printable(shown["label"], job.wildcards["country"]))
    save_sheet(sheet, job.output["png"], job.output["pdf"])
