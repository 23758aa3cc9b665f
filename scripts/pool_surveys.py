from maples.errors import MaplesError
from maples.job import Job
from maples.survey.several import check_together
from maples.survey.store import join_stores, load_survey


def run(job: Job) -> None:
    paths = dict(zip(job.params["names"], job.input["prepared"], strict=True))
    try:
        check_together({name: load_survey(path) for name, path in paths.items()})
    except MaplesError as error:
        raise MaplesError(f"countries.{job.wildcards['country']}.{error}") from None
    join_stores(paths, job.output["prepared"])
