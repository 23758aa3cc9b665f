"""Births and exposure in a period, by age group and birth order."""

from dataclasses import asdict, dataclass, replace

import numpy as np

from maples.analyses.fertility.periods import AGES, WIDTH, YOUNGEST, Period
from maples.arrays import Floats, Indices, Ints
from maples.episodes.births import BirthRecords, Coverage, birth_order, in_period
from maples.episodes.clocks import count, whole_months_since
from maples.episodes.table import YEAR, start_of


@dataclass(frozen=True, eq=False)
class PeriodCounts(Coverage):
    """Persons are numbered as in the `BirthRecords`, age groups from 0 and orders from 1."""

    lived_by: Indices
    """One entry for each stretch of a person's time in one age group; likewise the next two."""
    lived_in: Ints
    months_lived: Floats
    born_to: Indices
    """One entry for each birth; likewise the next two."""
    born_at: Ints
    order: Ints
    first_group: "PeriodCounts | None" = None
    """Where the survey lacks the youngest: the first age group alone, by single years of age."""


def ages_at_the_end(records: BirthRecords, period: Period) -> Floats:
    """Of those who lived in the period, in its last month."""
    opens, closes = period.months(records.interview)
    return np.asarray((closes - 1 - records.own_birth) // 12)[opens < closes]


def lacks_the_youngest(records: BirthRecords, period: Period) -> bool:
    """As a survey of adults does. It sees more of age 19 than of age 15, where births are far fewer."""
    ages = ages_at_the_end(records, period)
    return bool(len(ages) and ages.min() > YOUNGEST + 1)


def count_period(records: BirthRecords, period: Period) -> PeriodCounts:
    episodes, coverage = in_period(records, *period.months(records.interview))
    fifteen = records.own_birth + 12 * YOUNGEST
    enters = start_of(fifteen)[episodes.person]

    def counted(groups: int, years: int) -> PeriodCounts:
        """In so many groups from age 15, each so many years wide."""
        own = episodes.within(enters, enters + YEAR * years * groups)
        births, exposure = count(own, [whole_months_since("age group", fifteen, 12 * years)])
        return PeriodCounts(
            **asdict(coverage),
            lived_by=own.person[exposure.row],
            lived_in=exposure.readings[0],
            months_lived=exposure.amount,
            born_to=own.person[births.row],
            born_at=births.readings[0],
            order=birth_order(own)[births.row],
        )

    first_group = counted(WIDTH, 1) if lacks_the_youngest(records, period) else None
    return replace(counted(len(AGES), WIDTH), first_group=first_group)
