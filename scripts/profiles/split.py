from itertools import chain

from maples.episodes.definitions import Transition
from maples.episodes.split import split_draws
from maples.episodes.store import matrix_table, save_counts
from maples.errors import MaplesError
from maples.job import Job
from maples.output import write_csv
from maples.survey.store import load_survey


def run(job: Job) -> None:
    survey = load_survey(job.input["prepared"])
    transition = Transition.from_spec(job.params["transition"])
    sex, wl = job.wildcards["sex"], int(job.wildcards["wl"])
    draws = split_draws(survey, transition, sex, wl, **job.params["options"])
    try:
        first = next(draws)
    except MaplesError as error:
        raise MaplesError(f"countries.{job.wildcards['country']}: {error}") from None
    write_csv(matrix_table(first), job.output["matrix"])
    save_counts(chain([first], draws), job.output["counts"])
