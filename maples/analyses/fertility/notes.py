"""What a reader must know of the fertility rates, and why some are not given."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.fertility.births import BirthRecords
from maples.analyses.fertility.counts import PeriodCounts
from maples.analyses.fertility.periods import AGES, WIDTH, YOUNGEST, Period, ages_in_words
from maples.analyses.fertility.remarks import Remark, Topic
from maples.survey.layout import birth_rank
from maples.survey.population import has_factor, selection_obstacle
from maples.survey.survey import Survey

FEWEST_RECORDED = 4
MOST_IN_LAST_ORDER = 0.2
"""If the last order that a survey records adds up to more children, too many later ones are missed."""
MOST_LOST = 0.05
"""Of a period's persons or births, in a survey with incomplete histories."""
FEW_LEFT_OUT = 0.005
THIN_EXPOSURE = 125
"""Person-years. With fewer, the standard error of a rate of 0.1 is over a quarter of the rate."""


def sex_obstacle(survey: Survey, sex: str) -> str:
    if "ch1" not in survey.collected[sex]:
        return f"The survey did not collect births for {sex}. If it did, map them under `columns`."
    return selection_obstacle(survey, sex)


def period_obstacle(period: Period, records: BirthRecords, counts: PeriodCounts, incomplete: bool) -> str:
    """`incomplete` says that the survey dates only some births of many parents."""
    births = len(counts.born_to) + counts.births_left_out
    many_lost = counts.left_out > MOST_LOST * counts.persons or counts.births_left_out > MOST_LOST * births
    if (incomplete and many_lost) or counts.left_out > counts.persons / 2:
        return (
            f"There are no rates for the period {period.name}: {counts.left_out:,} persons have undated "
            "births that may lie in it. Choose a period that the histories cover, or a file with all births."
        )
    if not len(counts.lived_by):
        first, last = records.own_birth.min() // 12 + YOUNGEST, (records.interview.max() - 1) // 12
        remedy = f"Choose years from {first} to {last}." if first <= last else "Check the dates of birth."
        return f"The period {period.name} is outside the survey: nobody was aged 15–49 in it. {remedy}"
    return ""


def on_the_period(period: Period, records: BirthRecords, counts: PeriodCounts) -> Iterator[Remark]:
    def remark(topic: Topic, text: str, minor: bool = False) -> Remark:
        return Remark(topic, f"Period {period.name}: {text}", period.name, minor=minor)

    if counts.left_out:
        yield remark(
            "left_out",
            f"persons left out for an undated birth that may lie in it: {counts.left_out:,} of "
            f"{counts.persons:,}. They are parents, so the rates may be too low.",
            minor=counts.left_out <= FEW_LEFT_OUT * counts.persons,
        )
    if period.calendar and records.interview.min() < 12 * (period.last + 1):
        yield remark("other", "it ends early, with the month before each interview.")

    # Rates change much within a group, so it matters if a survey's age limit cuts through one.
    _, closes = period.months(records.interview)
    ages_at_end = (closes - 1 - records.own_birth) // 12
    youngest, oldest = int(ages_at_end.min()), int(ages_at_end.max())
    if youngest > YOUNGEST + 1:
        leaning = "so the rate of the first group leans on its older ages."
        yield remark("youngest", f"the youngest respondents were {youngest} at its end, {leaning}")
    if YOUNGEST <= oldest < AGES[-1] + WIDTH - 1 and (oldest + 1 - YOUNGEST) % WIDTH:
        yield remark("other", f"nobody was older than {oldest}, so the last group is seen only in part.")


def total_obstacle(recorded: int, last_order_total: float) -> str:
    """Why a survey that stops at `recorded` births has no rates for all orders together."""
    remedy = "so there is no total, only rates by order. A total needs a file with all births."
    if recorded < FEWEST_RECORDED:
        which = "the first birth" if recorded == 1 else f"the first {recorded} births"
        return f"The survey records only {which}, {remedy}"
    if last_order_total > MOST_IN_LAST_ORDER:
        return (
            f"The survey records only {recorded} births, and those of order {recorded} add up to "
            f"{last_order_total:.2f} children: many later ones are missed, {remedy}"
        )
    return ""


def coverage_notes(rows: pd.DataFrame) -> Iterator[str]:
    """On the age groups that a total lacks, or in which it is thin. `rows` are of one sex and period."""
    rates = rows[rows["indicator"] == "asfr"].drop_duplicates(["covariate", "level", "age"])
    period = rates["period"].iloc[0]
    reached = set(rates.loc[rates["covariate"] == ALL, "age"].astype(int))
    if missing := sorted(set(AGES.tolist()) - reached):
        listed = ", ".join(map(ages_in_words, missing))
        yield f"Period {period}: nobody reached the ages {listed}, which the total leaves out."

    short, thin = [], []
    for (covariate, level), own in rates.groupby(["covariate", "level"], sort=False):
        name = "all together" if covariate == ALL else f"{covariate} {level}"
        if missing := sorted(reached - set(own["age"].astype(int))):
            short.append(f"{name} ({', '.join(map(ages_in_words, missing))})")
        # Above 40 there are too few births for thin data to move the total.
        if (own.loc[own["age"] < 40, "exposure"] < THIN_EXPOSURE).any():
            thin.append(name)
    if short:
        yield f"Period {period}: totals that leave out ages which nobody reached: {_some(short)}."
    if thin:
        yield (
            f"Period {period}: totals that rest on under {THIN_EXPOSURE} person-years in an age group "
            f"below 40: {_some(thin)}."
        )


def _some(names: list[str], most: int = 8) -> str:
    return "; ".join(names[:most]) + (f"; and {len(names) - most} more" if len(names) > most else "")


def drawn_months(survey: Survey, sex: str, records: BirthRecords) -> list[str]:
    drawn = survey.checks[(survey.checks["check"] == "months_drawn") & (survey.checks["sex"] == sex)]
    counts = {
        "births of children": drawn.loc[[bool(birth_rank(date)) for date in drawn["date"]], "cases"].sum(),
        "respondents' births": drawn.loc[drawn["date"] == "birth", "cases"].sum(),
    }
    among = (len(records.month), len(records.interview))
    listed = [
        f"{cases:,} of {np.maximum(total, cases):,} {what}"
        for (what, cases), total in zip(counts.items(), among, strict=True)
        if cases
    ]
    notes = []
    if listed:
        notes.append(f"Months are drawn for {' and '.join(listed)}, so the rates vary a little with `seed`.")
    if interviews := drawn.loc[drawn["date"] == "int", "cases"].sum():
        notes.append(
            f"The month of {interviews:,} interviews is not known, so their periods end with the December "
            "before. If you know when the fieldwork was, give it as `columns: {int: {constant: 2015-10}}`."
        )
    return notes


def of_the_sample(survey: Survey, sex: str) -> list[str]:
    factor = "Only the ever married were interviewed. Exposure is multiplied by the all-women factor."
    return [*[factor] * has_factor(survey, sex), *survey.rows_left_out(sex), *survey.design.notes]
