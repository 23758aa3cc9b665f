"""The birth histories of one sex, in one survey or in several together, and what they can give."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maples.analyses.fertility.counts import PeriodCounts, count_period
from maples.analyses.fertility.periods import AGES, WIDTH, Period
from maples.arrays import Floats, Indices
from maples.episodes.births import BirthRecords, birth_records, period_obstacle, total_obstacle
from maples.options import SEXES
from maples.survey.birth_history import birth_history
from maples.survey.pooled import pool
from maples.survey.population import all_women_factor, births_obstacle, calendar_obstacle
from maples.survey.survey import Survey


class Counted(NamedTuple):
    counts: PeriodCounts
    no_rates: str
    """Why the period has no rates at all. Like the next, it is empty if it has."""
    no_total: str
    """Why it has none for all orders together."""


@dataclass(frozen=True, eq=False)
class Histories:
    survey: Survey
    people: Indices
    """Those of this sex among the survey's persons. `records` numbers them from 0."""
    records: BirthRecords
    recorded: int | None
    """The number of births at which the survey stops, if it does."""
    incomplete: bool
    """Whether many parents have undated births."""

    @classmethod
    def of(cls, survey: Survey, sex: str) -> "Histories":
        """Of a single survey."""
        history, people = birth_history(survey), _people(survey, sex)
        recorded = None if history.all_births else len(survey.collected[sex].intersection(survey.births))
        incomplete = bool(births_obstacle(survey, sex))
        return cls(survey, people, birth_records(survey, history, people), recorded, incomplete)

    @classmethod
    def pooled(cls, parts: Mapping[str, "Histories"], sex: str) -> "Histories":
        """Each survey keeps all its births, also where another stops at the fourth."""
        survey, records = (
            pool({name: each.survey for name, each in parts.items()}),
            [each.records for each in parts.values()],
        )
        joined = {name: np.concatenate([vars(each)[name] for each in records]) for name in vars(records[0])}
        first_persons = np.cumsum([0, *(len(each.own_birth) for each in records[:-1])])
        joined["parent"] += np.repeat(first_persons, [len(each.parent) for each in records])
        recorded = min((each.recorded for each in parts.values() if each.recorded is not None), default=None)
        return cls(survey, _people(survey, sex), BirthRecords(**joined), recorded, incomplete=False)

    @property
    def weight(self) -> Floats:
        return np.asarray(self.survey.persons["weight"].to_numpy()[self.people])

    @property
    def psu(self) -> Indices:
        return np.asarray(self.survey.persons["psu"].to_numpy()[self.people])

    @property
    def factor(self) -> Floats:
        return all_women_factor(self.survey)[self.people]

    @property
    def interviewed(self) -> float:
        """The mean month of interview."""
        return float(self.survey.date("int")[self.people].mean())

    @property
    def in_our_calendar(self) -> bool:
        return not calendar_obstacle(self.survey)

    def counted(self, period: Period) -> Counted:
        counts = count_period(self.records, period)
        no_rates = (period.calendar and calendar_obstacle(self.survey)) or period_obstacle(
            period.in_words, self.records, counts, self.incomplete
        )
        if no_rates or self.recorded is None:
            return Counted(counts, no_rates, no_rates)
        return Counted(counts, "", total_obstacle(self.recorded, self._total_of_last_order(counts)))

    def _total_of_last_order(self, counts: PeriodCounts) -> float:
        years = counts.months_lived / 12 * (self.weight * self.factor)[counts.lived_by]
        exposure, last = np.bincount(counts.lived_in, years, len(AGES)), counts.order == self.recorded
        return float(WIDTH * (self.weight[counts.born_to[last]] / exposure[counts.born_at[last]]).sum())


def _people(survey: Survey, sex: str) -> Indices:
    return np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES[sex])
