"""Key figures from the fertility rates, in the months before the interview."""

import re

import pandas as pd

from maples.analyses.fertility.notes import THIN_EXPOSURE
from maples.analyses.fertility.periods import AGES, ages_in_words
from maples.analyses.fertility.result import Fertility
from maples.analyses.key_figures.indicators import Indicator
from maples.analyses.key_figures.reading import Reading
from maples.analyses.life_tables.indicators import ALL

_MAIN_AGES = (20, 25, 30, 35)
"""The age groups without which a total says nothing of fertility."""
_FEW_LEFT_OUT = 0.005


def fertility_levels(fertility: Fertility) -> set[str]:
    return set(fertility.table.loc[fertility.table["covariate"] == "EDU", "level"])


def read_fertility(fertility: Fertility, indicator: Indicator, sex: str, education: str) -> Reading:
    if sex not in fertility.notes_by_sex:
        return Reading(note=f"The survey has no {sex}.")
    table = fertility.table
    recent = table[(table["sex"] == sex) & table["period"].str.startswith("1-")]
    totals = recent[recent["order"] == ALL]
    if totals.empty:
        return Reading(note=_note_on(fertility, sex, "no total", "no rates for the period 1-", ""))

    covariate = ALL if education == ALL else "EDU"
    if covariate not in set(totals["covariate"]):
        reason = _note_on(fertility, sex, "no rates by EDU")
        return Reading(note=reason or "The fertility rates are not given by education (`by`).")
    rows = totals[(totals["covariate"] == covariate) & (totals["level"] == education)]
    exposure = rows[rows["indicator"] == "asfr"].set_index("age")["exposure"]
    unreached = ", ".join(ages_in_words(age) for age in AGES.tolist() if age not in exposure.index)
    if not set(_MAIN_AGES) <= set(exposure.index):
        return Reading(note=f"Nobody was observed at the ages {unreached}.")
    found = rows[rows["indicator"] == indicator.column]
    if found.empty:
        return Reading(note="There were no births.")

    return Reading(*found[["value", "lower", "upper"]].iloc[0]).with_notes(
        f"Without the ages {unreached}, at which nobody was observed." if unreached else "",
        "" if "5+" in set(recent["order"]) else "Only the first four births are counted.",
        *_on_who_counts(fertility, sex, recent["period"].iloc[0]),
        _on_thin_data(exposure),
    )


def _on_who_counts(fertility: Fertility, sex: str, period: str) -> list[str]:
    """The fertility rates' notes on the youngest, and on those left out unless they are very few."""
    notes = []
    if _note_on(fertility, sex, f"Period {period}: the youngest"):
        notes.append("The rate at 15–19 leans on the older of these ages.")
    left_out = _note_on(fertility, sex, f"Period {period}: persons left out")
    counted = re.search(r"(\d+) of (\d+)", left_out.replace(",", ""))
    if not counted or int(counted[1]) > _FEW_LEFT_OUT * int(counted[2]):
        notes.append(left_out)
    return notes


def _note_on(fertility: Fertility, sex: str, *subjects: str) -> str:
    """The fertility rates' own note on the first of these subjects that has one."""
    notes = fertility.notes_by_sex[sex]
    return next((note for subject in subjects for note in notes if subject in note), "")


def _on_thin_data(exposure: "pd.Series[float]") -> str:
    is_thin = exposure[list(_MAIN_AGES)].min() < THIN_EXPOSURE
    return f"An age group has under {THIN_EXPOSURE} person-years." if is_thin else ""
