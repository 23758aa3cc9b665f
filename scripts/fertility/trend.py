from maples.analyses.fertility.store import save_trend
from maples.analyses.fertility.trend.fit import fit_trend
from maples.job import Job
from maples.survey.store import load_survey


def run(job: Job) -> None:
    trend = fit_trend(load_survey(job.input["prepared"], job.params["sexes"]), job.wildcards["country"])
    save_trend(trend, job.output["trend"], job.output["record"])
