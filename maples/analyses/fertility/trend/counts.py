"""One survey's births and exposure by calendar year and single age, and the years that it can give."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from maples.analyses.fertility.histories import Histories
from maples.analyses.fertility.notes import FEW_LEFT_OUT
from maples.arrays import Flags, Floats, Indices, Ints
from maples.episodes import births, clocks
from maples.episodes.spells import sums_by_psu
from maples.episodes.table import FIRST_CAUSES, Episodes, start_of
from maples.notes.labels import spans
from maples.notes.note import Note
from maples.survey.design import Design
from maples.survey.survey import Survey

SINGLE_AGES = np.arange(births.FROM_AGE, births.TO_AGE)
YEARS_BACK = 15
_LEAST_OF_YEAR = 1 / 13
"""Of the exposure in a survey's fullest year. A year of fieldwork needs about a month's worth."""
_LEAST_OF_AGE = 1 / 5
"""Of the exposure at a usual age in that year. Less is a corner that an age limit left, or a stray person."""
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class YearlyCounts:
    """A cell is one age in one year. The cells run through the ages of one year, and then of the next.

    Counts are in units of the usual weight, so that they vary about as much as Poisson counts do.

    Persons who were born in one month and observed for the same months share a life line, as in a Lexis
    diagram. Exposure is kept by line, since PSUs × cells is too large where a million persons are each a PSU.
    """

    years: Ints
    psu_births: sparse.csr_array
    """PSUs × cells."""
    psu_lines: sparse.csr_array
    """PSUs × life lines: the weight of the persons on each."""
    line_exposure: sparse.csr_array
    """Life lines × cells, in years."""
    design: Design
    interviewed: float
    """The mean month of interview."""

    @cached_property
    def births(self) -> Floats:
        """Years × ages; likewise the next two."""
        return np.asarray(self.psu_births.sum(axis=0)).reshape(-1, len(SINGLE_AGES))

    @cached_property
    def exposure(self) -> Floats:
        return np.asarray(self.psu_lines.sum(axis=0) @ self.line_exposure).reshape(-1, len(SINGLE_AGES))

    @cached_property
    def seen(self) -> Flags:
        usual = (self.exposure**2).sum(axis=1) / self.exposure.sum(axis=1)
        return np.asarray(self.exposure >= _LEAST_OF_AGE * usual[:, None])

    def in_years(self, kept: Flags) -> "YearlyCounts":
        if kept.all():
            return self
        cells = np.flatnonzero(np.repeat(kept, len(SINGLE_AGES)))
        own = {"psu_births": self.psu_births[:, cells], "line_exposure": self.line_exposure[:, cells]}
        return replace(self, years=self.years[kept], **own)

    def variance(self, by_births: Floats, by_exposure: Floats) -> Floats:
        """Of figures with these derivatives by each cell's counts, which are figures × years × ages.

        This is Taylor's linearisation (Woodruff 1971), over the PSUs within strata.
        """
        by_births, by_exposure = (each.reshape(len(each), -1).T for each in (by_births, by_exposure))
        by_line = self.line_exposure @ by_exposure
        step = max(_CELLS_AT_ONCE // self.design.psus, 1)
        blocks = (slice(first, first + step) for first in range(0, by_line.shape[1], step))
        by_psu = (self.psu_births @ by_births[:, own] + self.psu_lines @ by_line[:, own] for own in blocks)
        return np.concatenate([self.design.variance(each) for each in by_psu])


def count_years(histories: Histories) -> tuple[YearlyCounts | None, list[str]]:
    """The counts, with notes on what they lack. Or None, with the reason."""
    survey, people, recorded = histories.survey, histories.people, histories.recorded
    if recorded is not None and (obstacle := births.total_obstacle(recorded, 0)):
        return None, [obstacle]

    records, notes = histories.records, list[str]()
    if _mostly_years_only(survey, people):
        # The month of interview draws a whole month's share of its year's births, though half was observed.
        records = replace(records, interview=12 * (records.interview // 12))
        notes.append(Note("trend.years_only"))
    # A few late or misdated interviews must not move the survey in time.
    first = int(np.quantile(survey.date("int")[people], 0.95, method="lower") // 12) - YEARS_BACK
    years = np.arange(first, min((records.interview.max() - 1) // 12, first + YEARS_BACK + 2) + 1)
    covered = _covered_years(records, years, histories.incomplete, notes)
    if not covered.any():
        return None, notes or [Note("trend.nobody_of_age")]

    counts, last_order = _counted(histories, records, years)
    exposure = counts.exposure.sum(axis=1)
    kept = covered & (exposure > _LEAST_OF_YEAR * exposure.max())
    if recorded is not None:
        kept &= _few_later_births(counts, last_order, kept, recorded, notes)
    return counts.in_years(kept) if kept.any() else None, notes


def _mostly_years_only(survey: Survey, people: Indices) -> bool:
    if not survey.answers:
        return False
    first_births = survey.answers.spans["ch1"].take(people)
    drawn = first_births.width[np.isfinite(first_births.first)] > 0
    return bool(drawn.sum() > len(drawn) / 2)


def _covered_years(records: births.BirthRecords, years: Ints, incomplete: bool, notes: list[str]) -> Flags:
    """Each year is judged as a period of the fertility rates would be."""
    covered, undated, most_left_out = np.zeros(len(years), dtype=bool), [], 0.0
    for place, year in enumerate(years.tolist()):
        opens, closes = (
            np.full_like(records.interview, 12 * year),
            np.minimum(records.interview, 12 * (year + 1)),
        )
        seen = births.period_coverage(records, opens, closes)
        if seen.persons and births.period_obstacle(str(year), records, seen, incomplete):
            undated.append(year)
        elif seen.persons:
            covered[place], most_left_out = True, max(most_left_out, seen.left_out / seen.persons)
    if undated:
        notes.append(Note("trend.undated", years=spans(undated)))
    if most_left_out > FEW_LEFT_OUT:
        notes.append(Note("trend.left_out", share=most_left_out))
    return covered


def _months_observed(records: births.BirthRecords, years: Ints) -> tuple[Ints, Ints]:
    """Each person's first month at 15–49 in these years, and the month after the last.

    A person counts from the January after her undated births can lie.
    """
    dated_from = np.where(np.isfinite(records.undated_until), records.undated_until, -12) // 12 + 1
    opens = np.maximum(12 * np.maximum(years[0], dated_from), records.own_birth + 12 * births.FROM_AGE)
    closes = np.minimum(
        np.minimum(records.interview, 12 * (years[-1] + 1)), records.own_birth + 12 * births.TO_AGE
    )
    return opens.astype(np.int64), closes


def _counted(histories: Histories, records: births.BirthRecords, years: Ints) -> tuple[YearlyCounts, Floats]:
    """With the births of the last order that is recorded, by year and age."""
    design, psu, weight = histories.survey.design, histories.psu, histories.weight
    weight = weight * weight.sum() / (weight**2).sum()
    opens, closes = _months_observed(records, years)
    cells = len(years) * len(SINGLE_AGES)

    observed = (opens[records.parent] <= records.month) & (records.month < closes[records.parent])
    parent, month = records.parent[observed], records.month[observed]
    cell = _cell(month // 12 - years[0], (month - records.own_birth[parent]) // 12)
    psu_births = sums_by_psu(design, psu[parent], cell, weight[parent], cells)
    last_order = np.bincount(cell, weight[parent] * (records.order[observed] == histories.recorded), cells)

    persons = pd.DataFrame({"born": records.own_birth, "opens": opens, "closes": closes})
    line = persons.groupby(list(persons), sort=False).ngroup().to_numpy()
    line_exposure = _exposure_of_lines(persons.drop_duplicates(), years)
    psu_lines = sums_by_psu(design, psu, line, weight * histories.factor, line_exposure.shape[0])

    counts = YearlyCounts(years, psu_births, psu_lines, line_exposure, design, histories.interviewed)
    return counts, last_order.astype(float).reshape(len(years), -1)


def _exposure_of_lines(lines: pd.DataFrame, years: Ints) -> sparse.csr_array:
    born, opens, closes = (lines[name].to_numpy() for name in ("born", "opens", "closes"))
    line, no_event = np.flatnonzero(opens < closes), np.zeros(len(lines), dtype=np.int64)
    start, stop = start_of(opens[line]), start_of(closes[line])
    episodes = Episodes(line, start, start, stop, no_event[line].astype(float), no_event[line], FIRST_CAUSES)
    _, months = clocks.count(episodes, [clocks.calendar(), clocks.whole_months_since("age", born)])
    year, age = months.readings
    entries = line[months.row], _cell(year - years[0], age)
    return sparse.csr_array((months.amount / 12, entries), shape=(len(lines), len(years) * len(SINGLE_AGES)))


def _cell(years_since_first: Ints, age: Ints) -> Ints:
    return np.asarray(years_since_first * len(SINGLE_AGES) + age - SINGLE_AGES[0])


def _few_later_births(
    counts: YearlyCounts, last_order: Floats, kept: Flags, recorded: int, notes: list[str]
) -> Flags:
    """The years in which a survey that stops at `recorded` births misses few. Each is judged on five."""

    def in_five_years(table: Floats) -> pd.DataFrame:
        return pd.DataFrame(table * kept[:, None]).rolling(5, center=True, min_periods=1).sum()

    exposure = in_five_years(counts.exposure)
    totals = (in_five_years(last_order) / exposure.where(exposure >= 1)).sum(axis=1).to_numpy()
    many = kept & (totals > births.MOST_IN_LAST_ORDER)
    if (many == kept).all():
        notes.append(births.total_obstacle(recorded, float(totals[kept].max(initial=0))))
        return ~many
    notes.append(Note("fertility.total_of_recorded", recorded=recorded))
    if many.any():
        notes.append(Note("trend.later_births_missed", years=spans(counts.years[many].tolist())))
    return np.asarray(~many)
