from maples.analyses.cohorts.key import lived_figures
from maples.analyses.cohorts.store import save_lived
from maples.job import Job
from maples.survey.store import load_survey


def run(job: Job) -> None:
    save_lived(lived_figures(load_survey(job.input["prepared"], job.params["sexes"])), job.output["lived"])
