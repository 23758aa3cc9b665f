from maples.analyses.cohorts.fit import fit_cohorts
from maples.analyses.cohorts.settings import CohortSettings
from maples.analyses.cohorts.store import save_cohorts
from maples.job import Job
from maples.survey.store import load_survey


def run(job: Job) -> None:
    settings = CohortSettings.from_plain(job.params["settings"])
    cohorts = fit_cohorts(load_survey(job.input["prepared"], job.params["sexes"]), settings)
    save_cohorts(cohorts, job.output["shares"], job.output["figures"], job.output["fit"])
