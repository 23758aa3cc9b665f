from maples.analyses.fertility.fit import fit_fertility
from maples.analyses.fertility.settings import FertilitySettings
from maples.analyses.fertility.store import save_fertility
from maples.job import Job
from maples.survey.store import load_survey


def run(job: Job) -> None:
    settings = FertilitySettings.from_plain(job.params["settings"])
    fertility = fit_fertility(load_survey(job.input["prepared"], job.params["sexes"]), settings)
    save_fertility(fertility, job.output["rates"], job.output["fit"])
