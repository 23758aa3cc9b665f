from maples.analyses.segmented.settings import read_settings
from maples.analyses.segmented.steps import fit_intervals
from maples.analyses.segmented.store import save_birth_intervals
from maples.episodes.definitions import Definitions
from maples.job import Job
from maples.survey.store import load_survey


def run(job: Job) -> None:
    model = job.params["model"]
    settings = read_settings(model["settings"], definitions=Definitions({"covariates": model["covariates"]}))
    save_birth_intervals(fit_intervals(load_survey(job.input["prepared"]), settings), job.output)
