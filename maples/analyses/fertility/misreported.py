"""The notes beside a period's rates where births look displaced across its edge, or ages are heaped."""

from collections.abc import Iterator

import numpy as np

from maples.analyses.fertility.counts import count_period
from maples.analyses.fertility.periods import AGES, MOST_MONTHS, WIDTH, Period
from maples.analyses.fertility.result import Remark
from maples.analyses.fertility.tables import age_ranges, ranges_in_words
from maples.episodes.births import BirthRecords, period_obstacle
from maples.misreporting.displacement import birth_years, displaced
from maples.misreporting.heaping import age_heaping
from maples.misreporting.ratios import OneSex
from maples.notes.note import Note
from maples.survey.population import all_women_factor, births_obstacle
from maples.survey.survey import Survey

_FURTHER_YEARS = (2, 3, 4, 5)
"""A longer period is the first of these that has no displacement at its own edges."""


def on_misreporting(
    survey: Survey, sex: str, records: BirthRecords, period: Period, has_total: bool
) -> Iterator[Remark]:
    """Of a single survey. `has_total` is false if it records too few births of a person for a total."""
    respondents, incomplete = OneSex.of(survey, sex), bool(births_obstacle(survey, sex))
    if (heaping := age_heaping(survey, respondents)) and heaping.flagged:
        yield Remark("heaping", Note("quality.heaped_groups", index=float(heaping.index.value[0])))

    def direction(chosen: Period) -> int:
        """The years are counted so that one of them ends at the period's earlier edge."""
        if chosen.calendar:
            year = int(records.interview.min() // 12)
            closes, first, last = (
                np.full_like(records.interview, 12 * year),
                year - chosen.last,
                year - chosen.first,
            )
        else:
            last, spare = divmod(chosen.last, 12)
            closes, first = records.interview - spare, round((chosen.first - 1 - spare) / 12) + 1
        first = max(first, 1)
        return (
            displaced(birth_years(respondents, records, closes, incomplete), first, last)
            if first <= last
            else 0
        )

    if moved := direction(period):
        note = Note("quality.displaced_in" if moved > 0 else "quality.displaced_out", period=period.in_words)
        if has_total:
            candidates = [_widened(period, years, records) for years in _FURTHER_YEARS]
            longer = next((each for each in candidates if not direction(each)), candidates[-1])
            note = _with_total(note, survey, respondents, records, longer, incomplete)
        yield Remark("displaced", note, period.name)


def _widened(period: Period, years: int, records: BirthRecords) -> Period:
    if period.calendar:
        latest = max(period.last, int(records.interview.max() - 1) // 12)
        return Period(period.first - years, min(period.last + years, latest), calendar=True)
    return Period(max(period.first - 12 * years, 1), min(period.last + 12 * years, MOST_MONTHS))


def _with_total(
    note: Note,
    survey: Survey,
    respondents: OneSex,
    records: BirthRecords,
    period: Period,
    incomplete: bool,
) -> Note:
    counts, weight = count_period(records, period), respondents.weight
    if period_obstacle(period.in_words, records, counts, incomplete):
        return note
    years = (
        counts.months_lived / 12 * (weight * all_women_factor(survey)[respondents.people])[counts.lived_by]
    )
    exposure = np.bincount(counts.lived_in, years, len(AGES))
    births, reached = np.bincount(counts.born_at, weight[counts.born_to], len(AGES)), exposure > 0
    total = float(WIDTH * (births[reached] / exposure[reached]).sum())
    if reached.all():
        return Note("quality.longer_period", note=note, period=period.in_words, total=total)
    ages = ranges_in_words(age_ranges(AGES[reached]))
    return Note(
        "quality.longer_period_of_some_ages", note=note, period=period.in_words, total=total, ages=ages
    )
