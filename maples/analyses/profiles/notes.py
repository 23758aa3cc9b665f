"""What a reader of a profile should be told."""

from collections.abc import Mapping
from math import isnan
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.profiles.combinations import MOST_COMBINATIONS
from maples.analyses.profiles.estimates import Plan
from maples.analyses.profiles.rows import Rows
from maples.episodes.counts import Counts
from maples.options import Options

_LARGE_RISK = 5
_FEW_PSUS = 15


def too_few(events: float, options: Options) -> str:
    return (
        f"Only {np.floor(10 * events) / 10:g} events, and a fit needs {options.nmin or 'some'} (nmin). "
        f"Try a longer window than {options.wl} years (wl)."
    )


def psus_at_risk(counts: Counts, rows: Rows) -> int:
    return int(np.count_nonzero(counts.psu_exposure @ rows.exposure_cells.sum(axis=1)))


def on_design(counts: Counts, at_risk: int) -> list[str]:
    design = counts.design
    if at_risk == 0:
        return []
    if design.degrees_of_freedom == 0:
        return ["No stratum has two PSUs, so there are no standard errors, bands or design-based tests."]
    if at_risk == 1:
        return ["All who are at risk are in one PSU, so there are no standard errors, bands or tests."]
    if at_risk < min(_FEW_PSUS, design.psus):
        return [*design.notes, f"Only {at_risk} PSUs have anyone at risk, so the bands may be too narrow."]
    return design.notes


def on_fit(
    plan: Plan,
    table: pd.DataFrame,
    effects: pd.DataFrame,
    combinations: pd.DataFrame,
    covariates: Mapping[str, Mapping[str, Any]],
) -> list[str]:
    notes = []
    for name, about in covariates.items():
        if name in plan.inseparable:
            notes.append(f"{name} is left out of the joint model: it cannot be told from those before it.")
        elif about["available"] and not about["levels"]:
            notes.append(f"{name} is dropped: no two levels have nmin/3 events in each age interval.")
        elif about["levels"] and isnan(about["pvalue"]):
            notes.append(f"{name} has no design-based test: there are too few PSUs for its level effects.")
    notes += _large_risks(table, effects)
    if not plan.joint and combinations["rate"].max() > max(1, 2 * table["rate"].max()):
        notes.append(
            "Some combinations have rates above 1, far beyond any level's: a product of separate risks "
            "overshoots where covariates are tied or events are few. Use `model: joint` for combinations."
        )
    baseline = table[table["covariate"] == "baseline"]
    if (baseline["events"] > 0).sum() < 3:
        notes.append("The events fall at fewer than three ages, so the curve's shape means little.")
    if plan.joint and len(plan.groupings) > 1:
        notes.append(
            "Joint model: a level's rate holds the other covariates at the geometric mean of their levels. "
            "The rates of real groups are in combinations.csv."
        )
    if plan.age[-1] > plan.ages.last:
        notes.append(f"Ages above {plan.ages.last} are extrapolated: no one was observed at them.")
    if not plan.combinations:
        notes.append(f"The levels have over {MOST_COMBINATIONS:,} combinations, so none is listed.")
    return notes


def _large_risks(table: pd.DataFrame, effects: pd.DataFrame) -> list[str]:
    notes = {}
    for rows, place in ((effects, "interval"), (table, "age")):
        large = rows[rows["relative_risk"] >= _LARGE_RISK].sort_values("relative_risk")
        for row in large.to_dict("records"):
            where = f"at age {row['age']}" if place == "age" else f"in age interval {row['interval']}"
            notes[row["covariate"], row["level"]] = (
                f"{row['covariate']} {row['level']} has a relative risk of {_LARGE_RISK} or more: "
                f"{row['relative_risk']:.3g} {where}{'' if row['events'] else ', where it has no events'}."
            )
    return [notes[key] for key in sorted(notes)]
