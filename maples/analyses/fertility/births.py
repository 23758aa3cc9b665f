"""The persons of one sex and all their dated births, one entry each."""

from dataclasses import dataclass

import numpy as np

from maples.arrays import Floats, Indices, Ints
from maples.survey.birth_history import BirthHistory
from maples.survey.survey import Survey


@dataclass(frozen=True, eq=False)
class BirthRecords:
    own_birth: Ints
    """For each person; likewise the next two."""
    interview: Ints
    """Where only its year is known, January: how long that year was observed is then unknown too."""
    undated_until: Floats
    """The latest month in which an undated birth of hers can lie: −∞ if she has none."""
    parent: Indices
    """For each dated birth; likewise the next two."""
    month: Ints
    order: Ints
    """From 1. It takes undated births to come first, as they do wherever this birth is counted."""


def _earliest_interview(survey: Survey) -> Floats:
    return survey.answers.spans["int"].first.astype(float) if survey.answers else survey.date("int")


def birth_records(survey: Survey, history: BirthHistory, people: Indices) -> BirthRecords:
    months = history.months[:, people]
    rank, parent = np.nonzero(np.isfinite(months))
    return BirthRecords(
        own_birth=survey.date("birth")[people].astype(np.int64),
        interview=_earliest_interview(survey)[people].astype(np.int64),
        undated_until=history.undated_until[people],
        parent=parent,
        month=months[rank, parent].astype(np.int64),
        order=rank + 1 + history.undated[people][parent].astype(np.int64),
    )
