"""Births and exposure in a period, by age group and birth order."""

from dataclasses import asdict, dataclass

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


def count_period(records: BirthRecords, period: Period) -> PeriodCounts:
    episodes, coverage = in_period(records, *period.months(records.interview))
    fifteen = records.own_birth + 12 * YOUNGEST
    enters = start_of(fifteen)[episodes.person]
    episodes = episodes.within(enters, enters + YEAR * WIDTH * len(AGES))
    births, exposure = count(episodes, [whole_months_since("age group", fifteen, 12 * WIDTH)])
    return PeriodCounts(
        **asdict(coverage),
        lived_by=episodes.person[exposure.row],
        lived_in=exposure.readings[0],
        months_lived=exposure.amount,
        born_to=episodes.person[births.row],
        born_at=births.readings[0],
        order=birth_order(episodes)[births.row],
    )
