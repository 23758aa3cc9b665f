"""P/F ratios: the children ever born ÷ those that the recent rates imply.

The method is Brass's (United Nations 1983, Manual X). A birth history gives rates for single years of age,
so here F is summed up to each person's exact age, and needs no model schedule.
"""

from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Flags, Floats, Ints
from maples.episodes.births import FROM_AGE, TO_AGE, BirthRecords, in_period, period_obstacle
from maples.episodes.clocks import count, whole_months_since
from maples.misreporting.ratios import CHANCE_OF_A_FLAG, OneSex, Ratios

MONTHS = 36
WIDTH = 5
GROUPS = np.arange(FROM_AGE, TO_AGE, WIDTH)
FEWEST_BIRTHS = 25
"""Unweighted, both among a group's children and among the recent births up to its middle."""

# Any change in fertility moves these ratios away from 1, so only what outruns a change is flagged.
HIGH, HIGH_AT_AGES, HIGH_FROM_CHILDREN = 1.5, (20, 25), 1.0
"""The young had their children lately, so a decline hardly raises their ratio. Postponement does, but only
where they have few children."""
LOW, LOW_FROM_AGE = 2 / 3, 25


@dataclass(frozen=True, eq=False)
class ParityRatios:
    at: Ints
    """The first age of each group that has a ratio."""
    ratios: Ratios
    flagged: Flags


def parity_ratios(
    respondents: OneSex, records: BirthRecords, children: Floats, factor: Floats, incomplete: bool
) -> ParityRatios | None:
    """`children` are those ever born, and `factor` is the all-women factor. None if there are no rates."""
    opens = records.interview - MONTHS
    recent = records.month >= opens[records.parent]  # episodes of whole lives would take much memory
    records = replace(
        records, parent=records.parent[recent], month=records.month[recent], order=records.order[recent]
    )
    episodes, coverage = in_period(records, opens, records.interview)
    if period_obstacle("", records, coverage, incomplete):
        return None
    births, exposure = count(episodes, [whole_months_since("age", records.own_birth)])
    mother, at_risk = episodes.person[births.row], episodes.person[exposure.row]

    # The totals: births and years lived at each age, and then P and F of each group. Age 50 holds all later.
    size = TO_AGE + 1
    born_at, lived_at = (
        np.clip(tally.readings[0], 0, TO_AGE).astype(np.int16) for tally in (births, exposure)
    )
    years = exposure.amount / 12 * factor[at_risk]
    del episodes, births, exposure
    weight = respondents.weight
    lived = np.bincount(lived_at, years * weight[at_risk], size)
    per_year = np.divide(1, lived, out=np.zeros(size), where=lived > 0)
    rates = np.bincount(born_at, weight[mother], size) * per_year

    months = records.interview - records.own_birth
    person = np.flatnonzero((months >= 12 * FROM_AGE) & (months < 12 * TO_AGE))
    group = (months[person] // 12 - FROM_AGE) // WIDTH
    # Months of age × single ages: the part of each year that someone of that age has lived.
    part_lived = np.clip(np.arange(12 * TO_AGE)[:, None] / 12 - np.arange(size), 0, 1)
    implied = (part_lived @ rates)[months[person]] * factor[person]
    p_from, f_from = 2 * size, 2 * size + len(GROUPS)
    totals, covariance = respondents.totals(
        [
            (mother, born_at, 1.0),
            (at_risk, size + lived_at, years),
            (person, p_from + group, children[person]),
            (person, f_from + group, implied),
        ],
        f_from + len(GROUPS),
    )

    recent_cases = np.cumsum(np.bincount(born_at, minlength=size))[GROUPS + WIDTH // 2]
    enough = np.minimum(np.bincount(group, children[person], len(GROUPS)), recent_cases) >= FEWEST_BIRTHS
    # F needs the rate of every age so far, which a survey of older persons lacks.
    seen = np.logical_and.accumulate(lived[FROM_AGE + 1 : TO_AGE] > 0)[GROUPS - FROM_AGE + WIDTH // 2]
    kept = np.flatnonzero(enough & seen)

    # F also varies with the rates r = B / E, by (dB − r dE) / E for each year that its group has lived.
    # These terms add up to 0 at the estimate, so they change the error alone.
    by_month = np.bincount(months[person], (weight * factor)[person], 12 * TO_AGE)
    everyone = by_month[12 * FROM_AGE :].reshape(len(GROUPS), -1)
    years_of_group = np.einsum(
        "gm,gma->ga", everyone, part_lived[12 * FROM_AGE :].reshape(*everyone.shape, -1)
    )
    each = np.eye(len(totals))
    below = each[f_from:].copy()
    below[:, :size], below[:, size:p_from] = years_of_group * per_year, -years_of_group * per_year * rates
    freedom = respondents.design.degrees_of_freedom
    ratios = Ratios.of_sums(each[p_from + kept], below[kept], totals, covariance, freedom)

    at, mean_children = GROUPS[kept], totals[p_from + kept] / everyone.sum(axis=1)[kept]
    chance = CHANCE_OF_A_FLAG["pf_ratio"] / len(GROUPS)
    high = np.isin(at, HIGH_AT_AGES) & (mean_children >= HIGH_FROM_CHILDREN) & ratios.above(HIGH, chance)
    return ParityRatios(at, ratios, high | ((at >= LOW_FROM_AGE) & ratios.below(LOW, chance)))
