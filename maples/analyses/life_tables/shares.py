"""What the rates imply for a cohort that lives through them (docs/life-tables.md).

Each chain of events has rates that depend on age alone, so its shares are integrals, and need no simulation.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from maples.arrays import Floats
from maples.survey.layout import PREGNANCY_MONTHS

INDICATORS = {
    "left_home": "Left the parental home",
    "union": "Had a union",
    "married": "Married",
    "divorced": "Divorced",
    "birth1": "Had a child",
    "birth2": "Had two children",
    "birth3": "Had three children",
    "birth4": "Had four children",
}
COLUMNS = [
    "sex",
    "education",
    "age",
    *INDICATORS,
    *(f"mean_age_{name}" for name in INDICATORS),
    "mean_children",
]

_STEPS = 48
"""In a year."""
_PREGNANCY = PREGNANCY_MONTHS * _STEPS // 12
_HIGHEST_RATE = 5
"""A raw rate on a few days of exposure can be far higher, and exp(total hazard) must stay a float."""


def life_tables(rates: pd.DataFrame) -> pd.DataFrame:
    """`rates` are those of `rates_by_education`. An indicator is empty if it lacks a transition."""
    tables = []
    for (sex, education), rows in rates.groupby(["sex", "education"], sort=False):
        ages = np.arange(rows["age"].min(), rows["age"].max() + 1)
        time = (np.arange((ages[-1] + 1) * _STEPS) + 0.5) / _STEPS
        hazards = {name: _by_step(curve, time) for name, curve in rows.groupby("transition")}
        table = {"sex": sex, "education": education, "age": ages}
        for name, events in _events(hazards).items():
            share, years = (np.append(0, np.cumsum(each))[ages * _STEPS] for each in (events, events * time))
            table |= {name: share, f"mean_age_{name}": years / np.where(share > 1e-9, share, np.nan)}
        table["mean_children"] = sum(table.get(f"birth{order}", np.nan) for order in range(1, 5))
        tables.append(pd.DataFrame(table))
    return (pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()).reindex(columns=COLUMNS)


def _by_step(curve: pd.DataFrame, time: Floats) -> Floats:
    """The hazard in each step. Those of cohort-period age x are on average exactly x years old."""
    age = np.floor(time + (0.5 if curve["cpa"].iloc[0] else 0)).astype(int)
    rate = np.zeros(age[-1] + 1)
    rate[curve["age"]] = np.minimum(curve["rate"], _HIGHEST_RATE)
    return np.asarray(rate[age] / _STEPS)


def _leaving(entries: Floats | None, hazard: Floats, competing: Floats | float = 0) -> Floats:
    """The share of the cohort with an event in each step, from a state entered at birth or by `entries`."""
    total = hazard + competing
    before = np.cumsum(total) - total
    if entries is None:
        exits = np.exp(-before) * -np.expm1(-total)
    else:
        # Entries fall in the middle of their step.
        weighted = entries * np.exp(before + total / 2)
        present = np.exp(-before) * np.append(0, np.cumsum(weighted)[:-1])
        exits = present * -np.expm1(-total) + entries * -np.expm1(-total / 2)
    return np.asarray(exits * hazard / np.where(total > 0, total, 1))


def _events(hazards: Mapping[str, Floats]) -> dict[str, Floats]:
    events = {}
    if "TR6" in hazards and "TR7" in hazards:
        for_union = _leaving(None, hazards["TR6"], hazards["TR7"])
        alone = _leaving(None, hazards["TR7"], hazards["TR6"])
        events["left_home"] = for_union + alone
        if "TR8" in hazards:
            events["union"] = for_union + _leaving(alone, hazards["TR8"])
    if "TR1" in hazards:
        events["married"] = _leaving(None, hazards["TR1"])
        if "TR2" in hazards:
            events["divorced"] = _leaving(events["married"], hazards["TR2"], hazards.get("TR3", 0))
    able = None
    for order in range(1, 5):
        if f"TR{10 + order}" not in hazards:
            break
        births = events[f"birth{order}"] = _leaving(able, hazards[f"TR{10 + order}"])
        able = np.append(np.zeros(_PREGNANCY), births[:-_PREGNANCY])
    return events
