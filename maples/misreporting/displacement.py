"""Births by year: which years stand out, and whether births were moved across the edge of a period.

On birth ratios, see Pullum (2006), DHS Methodological Reports 5.
"""

from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Flags, Floats, Ints
from maples.episodes.births import MOST_LOST, BirthRecords
from maples.misreporting.ratios import CHANCE_OF_A_FLAG, OneSex, Ratios

YEARS = 21
LARGE = 1.1
"""A ratio beyond this, or its inverse, is large. Real births seldom change so much for a single year."""
USUAL = 1.03
"""They do change by this much, so sampling error is reckoned from here."""
FEWEST_BIRTHS = 10
"""In the mean of the two neighbouring years. With fewer there is no ratio."""
_TREND_YEARS = 6
_MOVED_OUT = 0.4
"""The part of a flagged year's excess or shortfall that must show in the sum of a period."""


@dataclass(frozen=True, eq=False)
class BirthYears:
    births: Floats
    """Weighted, for years 1, 2, … counted backwards."""
    at: Ints
    """The years that have a ratio; likewise the next two."""
    ratios: Ratios
    flagged: Flags


def birth_years(respondents: OneSex, records: BirthRecords, closes: Ints, incomplete: bool) -> BirthYears:
    """Year 1 is the twelve months before each person's month `closes`.

    `incomplete` says that the survey dates only recent births. The years then end where its histories do.
    """
    years = _years_covered(records, closes) if incomplete else YEARS
    year = (closes[records.parent] - 1 - records.month) // 12
    counted = (year >= 0) & (year < years)
    births, covariance = respondents.totals([(records.parent[counted], year[counted], 1.0)], YEARS)
    cases = np.bincount(year[counted], minlength=YEARS)

    places = np.arange(1, years - 1)
    places = places[cases[places - 1] + cases[places + 1] >= 2 * FEWEST_BIRTHS]
    each, freedom = np.eye(YEARS), respondents.design.degrees_of_freedom
    neighbours = (each[places - 1] + each[places + 1]) / 2
    ratios = Ratios.of_sums(each[places], neighbours, births, covariance, freedom)

    # The test never takes less error than Poisson counts have, and takes half a birth for none.
    own, beside = np.maximum(cases[places], 0.5), cases[places - 1] + cases[places + 1]
    tested = replace(
        ratios,
        value=np.where(cases[places] > 0, ratios.value, 1 / beside),
        log_variance=np.fmax(ratios.log_variance, 1 / own + 1 / beside),
    )
    chance = CHANCE_OF_A_FLAG["birth_ratio"] / (2 * (YEARS - 2))
    # A year between its neighbours is part of a trend, however bent: a cohort's first births rise so.
    later, earlier = births[places - 1], births[places + 1]
    peak = (ratios.value > LARGE) & (births[places] > np.maximum(later, earlier))
    dip = (ratios.value < 1 / LARGE) & (births[places] < np.minimum(later, earlier))
    flagged = (peak & tested.above(USUAL, chance)) | (dip & tested.below(1 / USUAL, chance))
    return BirthYears(births[:years], places + 1, ratios, flagged)


def _years_covered(records: BirthRecords, closes: Ints) -> int:
    in_doubt = [np.mean(records.undated_until >= closes - 12 * years) for years in range(1, YEARS + 1)]
    return int(np.sum(np.array(in_doubt) <= MOST_LOST))


def displaced(years: BirthYears, first: int, last: int) -> int:
    """−1 if the years `first` to `last` have lost births to others, 1 if they have gained some, else 0.

    That takes a flagged year in the period or next to it, whose excess or shortfall the period's other
    years do not make up for. Births that were moved within a period leave its total as it is.
    """
    near = years.flagged & (first - 1 <= years.at) & (years.at <= last + 1)
    if not near.any():
        return 0
    year = np.arange(1, len(years.births) + 1)
    around = (first - _TREND_YEARS <= year) & (year <= last + _TREND_YEARS)
    excess = years.births - _trend(year[around], years.births[around], year)
    of_period = excess[(first <= year) & (year <= last)].sum()

    # A year beside a wrong one can be flagged too, but lies on the trend.
    for flagged in years.at[near]:
        expected = excess[flagged - 1] * (1 if first <= flagged <= last else -1)
        stands_out = abs(expected) > (LARGE - 1) * (years.births[flagged - 1] - excess[flagged - 1])
        if stands_out and of_period / expected > _MOVED_OUT:
            return int(np.sign(of_period))
    return 0


def _trend(year: Ints, births: Floats, wanted: Ints) -> Floats:
    """The line of Theil and Sen, which a few wrong years do not move. (scipy.stats is slow to import.)"""
    one, other = np.triu_indices(len(year), 1)
    slope = np.median((births[other] - births[one]) / (year[other] - year[one]))
    return np.asarray(np.median(births - slope * year) + slope * wanted)
