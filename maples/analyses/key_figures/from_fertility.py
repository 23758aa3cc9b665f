"""Key figures from the fertility rates, in the months before the interview."""

from collections.abc import Iterator

import pandas as pd

from maples.analyses.fertility.result import THIN_EXPOSURE, Fertility, ranges_in_words
from maples.analyses.key_figures.indicators import FEW_CASES, Indicator, Reading
from maples.notes.note import Note
from maples.options import ALL

_MAIN_AGES = [20, 25, 30, 35]
"""The age groups without which a sum says nothing of fertility."""


def fertility_levels(fertility: Fertility) -> set[str]:
    return set(fertility.table.loc[fertility.table["covariate"] == "EDU", "level"])


def read_fertility(fertility: Fertility, indicator: Indicator, sex: str, education: str) -> Reading:
    recent, remarks = fertility.recent(sex), fertility.remarks[sex]
    totals = recent[recent["order"] == ALL]
    if totals.empty:
        reasons = [each.text for each in remarks if each.topic in ("sex", "period", "total")]
        return Reading.empty(reasons[0] if reasons else Note("fertility.no_recent_period"))

    covariate = ALL if education == ALL else "EDU"
    if covariate not in set(totals["covariate"]):
        reasons = [each.text for each in remarks if (each.topic, each.subject) == ("group", "EDU")]
        return Reading.empty(reasons[0] if reasons else Note("key_figures.not_by_education"))
    rows = totals[(totals["covariate"] == covariate) & (totals["level"] == education)]
    rates = rows[rows["indicator"] == "asfr"].set_index("age")
    if not set(_MAIN_AGES) <= set(rates.index):
        return Reading.empty(Note("key_figures.ages_unseen"))
    if not rows["cases"].any():
        return Reading.empty(Note("key_figures.no_birth"))

    found = rows[rows["indicator"] == indicator.column].iloc[0]
    on_who_counts = [
        each.text
        for each in remarks
        if each.topic in ("survey", "displaced", "youngest", "oldest", "left_out")
        and each.subject == found["period"]
        and not each.minor
    ]
    return Reading(found["value"], found["lower"], found["upper"], ages=found["ages"]).with_notes(
        *_on_births_missed(found, all_orders="5+" in set(recent["order"])),
        *on_who_counts,
        *_on_thin_data(rates),
    )


def _on_births_missed(found: pd.Series, all_orders: bool) -> Iterator[Note]:
    if found["ages"]:
        kind = (
            "key_figures.sum_of_some_ages" if found["indicator"] == "tfr" else "key_figures.mean_of_some_ages"
        )
        yield Note(kind, ages=ranges_in_words(found["ages"]))
    if not all_orders:
        yield Note("key_figures.four_births")
    if found["sex"] == "men":
        yield Note("key_figures.fathers_to_49")


def _on_thin_data(rates: pd.DataFrame) -> Iterator[Note]:
    if rates.loc[_MAIN_AGES, "thin"].any():
        yield Note("key_figures.thin", fewest=THIN_EXPOSURE)
    if rates["cases"].sum() < FEW_CASES:
        yield Note("key_figures.few_births", fewest=FEW_CASES)
