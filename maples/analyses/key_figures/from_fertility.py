"""Key figures from the fertility rates, in the months before the interview."""

from collections.abc import Sequence

import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.fertility.notes import THIN_EXPOSURE
from maples.analyses.fertility.periods import AGES, ages_in_words
from maples.analyses.fertility.remarks import Remark
from maples.analyses.fertility.result import Fertility
from maples.analyses.key_figures.indicators import Indicator
from maples.analyses.key_figures.reading import Reading

_MAIN_AGES = (20, 25, 30, 35)
"""The age groups without which a total says nothing of fertility."""
_ONLY_TO_49 = "Children of fathers aged 50 and over are not counted."


def fertility_levels(fertility: Fertility) -> set[str]:
    return set(fertility.table.loc[fertility.table["covariate"] == "EDU", "level"])


def read_fertility(fertility: Fertility, indicator: Indicator, sex: str, education: str) -> Reading:
    if sex not in fertility.notes_by_sex:
        return Reading(note=f"The survey has no {sex}.")
    table, remarks = fertility.table, fertility.remarks[sex]
    recent = table[(table["sex"] == sex) & table["period"].str.startswith("1-")]
    totals = recent[recent["order"] == ALL]
    if totals.empty:
        return Reading(note=next(each.text for each in remarks if each.topic in ("sex", "period", "total")))

    covariate = ALL if education == ALL else "EDU"
    if covariate not in set(totals["covariate"]):
        reason = " ".join(each.text for each in remarks if (each.topic, each.subject) == ("group", "EDU"))
        return Reading(note=reason or "The fertility rates are not given by education (`by`).")
    rows = totals[(totals["covariate"] == covariate) & (totals["level"] == education)]
    exposure = rows[rows["indicator"] == "asfr"].set_index("age")["exposure"]
    unreached = ", ".join(ages_in_words(age) for age in AGES.tolist() if age not in exposure.index)
    if not set(_MAIN_AGES) <= set(exposure.index):
        return Reading(note=f"Nobody was observed at the ages {unreached}.")
    if not rows["cases"].any():
        return Reading(note="No birth was seen in the period.")

    found = rows[rows["indicator"] == indicator.column]
    return Reading(*found[["value", "lower", "upper"]].iloc[0]).with_notes(
        f"Without the ages {unreached}, at which nobody was observed." if unreached else "",
        "" if "5+" in set(recent["order"]) else "Only the first four births are counted.",
        _ONLY_TO_49 if sex == "men" else "",
        *_on_who_counts(remarks, recent["period"].iloc[0]),
        _on_thin_data(exposure),
    )


def _on_who_counts(remarks: Sequence[Remark], period: str) -> list[str]:
    """The fertility rates' notes on the youngest, and on those left out unless they are very few."""
    found = {each.topic: each.text for each in remarks if each.subject == period and not each.minor}
    leaning = "The rate of the youngest age group leans on its older ages."
    return [leaning if "youngest" in found else "", found.get("left_out", "")]


def _on_thin_data(exposure: "pd.Series[float]") -> str:
    is_thin = exposure[list(_MAIN_AGES)].min() < THIN_EXPOSURE
    return f"An age group has under {THIN_EXPOSURE} person-years." if is_thin else ""
