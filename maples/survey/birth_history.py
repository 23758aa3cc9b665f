"""Every birth of each person, whether or not its rank is known, for rates that count births of any order."""

from dataclasses import dataclass

import numpy as np

from maples.arrays import Floats, Ints
from maples.survey.layout import NEVER
from maples.survey.survey import Survey


@dataclass(frozen=True, eq=False)
class BirthHistory:
    months: Floats
    """A column for each person, with the dated births from the eldest down and then NEVER."""
    undated: Ints
    """Each person's births that have no date, have one after the interview, or are only in their total."""
    undated_until: Floats
    """The latest month in which those can lie; −∞ for a person who is known to have none."""
    all_births: bool
    """False if the survey stops at `len(months)` births."""


def birth_history(survey: Survey) -> BirthHistory:
    months, interview = survey.reported_births(), survey.dates["int"]
    unknown = np.isnan(months)
    impossible = np.isfinite(months) & ((months > interview) | (months < survey.dates["birth"]))
    undated = unknown | impossible

    bound = np.fmin(survey.numbers.get("undated_until", interview), interview)
    until = np.select([impossible.any(axis=0), unknown.any(axis=0)], [interview, bound], default=-np.inf)
    until = np.fmax(until, survey.numbers.get("not_asked_until", -np.inf))
    # In place, since each copy of a million full histories takes 160 MB.
    months[undated] = NEVER
    months.sort(axis=0)
    return BirthHistory(
        months=months,
        undated=undated.sum(axis=0),
        undated_until=until,
        all_births=bool(survey.about.get("all_births")),
    )
