"""Rates → life tables, with their bands."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from maples.arrays import Floats
from maples.multistate.cohort import AgeSteps, children_born, first_events
from maples.multistate.indicators import ONLY_COMPETES, PROGRESSIONS, SHARES
from maples.multistate.rates import CohortRates, Schedule
from maples.multistate.states import BIRTH_TRANSITIONS, LATER_BIRTHS

_MEAN_AGES = [f"mean_age_{name}" for name in SHARES]
_MEAN_CHILDREN = ["mean_children", "mean_children_all"]
_VALUES = [*SHARES, *_MEAN_AGES, *_MEAN_CHILDREN, *PROGRESSIONS]
COLUMNS = [
    *("sex", "education", "age"),
    *_VALUES,
    *(f"{name}_{limit}" for name in _VALUES for limit in ("lower", "upper")),
    "pooled",
]

_FINE, _COARSE = 48, 4
"""Steps in a year: for the values, and for the draws, of which only the spread is used."""
_NUDGE = 1e-4
"""The part of its way that a draw is followed."""
_NOBODY = 1e-9
"""A share too small to have a mean age."""
_LEAST_YEARS, _LEAST_PART = 1e-3, 1e-9
"""The narrowest margins that are more than rounding: of a mean age, and as a part of any other figure."""


def life_tables(cohorts: Sequence[CohortRates]) -> pd.DataFrame:
    """One row for each cohort and exact age. A column is empty if it lacks a transition."""
    tables = [_life_table(cohort) for cohort in cohorts if cohort.all_schedules]
    return (pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()).reindex(columns=COLUMNS)


def fertility_by_age(cohort: CohortRates, cpa: bool) -> "pd.Series[float]":
    """The cohort's age-specific fertility rates: children for each member, twins and every order included.

    By completed age, or with `cpa` by the age reached in the year. They add up to `mean_children_all`.
    """
    steps = AgeSteps(cohort.earliest_age, int(cohort.ages[-1]) + 1, _FINE)
    children = children_born(_hazards(cohort.schedules, steps), steps, cohort.twins)
    age = np.floor(steps.middles + (0.5 if cpa else 0)).astype(int)
    return pd.Series(children, name="asfr").groupby(age).sum().rename_axis("age")


def _life_table(cohort: CohortRates) -> pd.DataFrame:
    own = _without_pooled(cohort)
    values = _values(cohort, own, _FINE)
    columns = dict(values)
    for name, margin in _margins(cohort, own).items():
        # A figure that no draw moves rests on no event, or as a mean age on one. It has no interval.
        least = _LEAST_YEARS if name in _MEAN_AGES else _LEAST_PART * values[name]
        limits = _limits_for(name)(values[name], margin)
        columns[f"{name}_lower"], columns[f"{name}_upper"] = np.where(margin > least, limits, np.nan)
    who = {"sex": cohort.sex, "education": cohort.education, "age": cohort.ages}
    return pd.DataFrame({**who, **columns, "pooled": " ".join(cohort.pooled)})


def _without_pooled(cohort: CohortRates) -> dict[str, Schedule]:
    """The rates of everyone say nothing of a level, so a column that needs them at any step stays empty."""
    lacking = {*cohort.pooled, *(["TR2"] if ONLY_COMPETES in cohort.pooled else [])}
    return {name: schedule for name, schedule in cohort.all_schedules.items() if name not in lacking}


def _hazards(schedules: Mapping[str, Schedule], steps: AgeSteps) -> dict[str, Floats]:
    return {
        name: each.by_step(steps.middles, steps.first) / steps.per_year for name, each in schedules.items()
    }


def _values(cohort: CohortRates, schedules: Mapping[str, Schedule], per_year: int) -> dict[str, Floats]:
    """Each column that these schedules allow, at the cohort's ages."""
    ages = cohort.ages
    steps = AgeSteps(cohort.earliest_age, int(ages[-1]), per_year)
    hazards = _hazards(schedules, steps)

    def for_each(total: Floats, share: Floats) -> Floats:
        return total / np.where(share > _NOBODY, share, np.nan)

    values = {}
    for name, events in first_events(hazards, steps, cohort.twins).items():
        values[name] = np.minimum(steps.summed_to(ages, events), 1)
        values[f"mean_age_{name}"] = for_each(steps.summed_to(ages, events * steps.middles), values[name])
    for name, (before, after) in PROGRESSIONS.items():
        if after in values:
            values[name] = for_each(values[after], values[before])
    if "birth4" in values:
        values["mean_children"] = np.asarray(sum(values[f"birth{order}"] for order in range(1, 5)))
    if cohort.all_orders and "birth1" in values and not {*BIRTH_TRANSITIONS, LATER_BIRTHS} & {*cohort.pooled}:
        values["mean_children_all"] = steps.summed_to(ages, children_born(hazards, steps, cohort.twins))
    return values


def _margins(cohort: CohortRates, schedules: Mapping[str, Schedule]) -> dict[str, Floats]:
    """For each column that rests on drawn rates, the distance within which 95% of the draws leave it.

    A draw is followed only a little way, and its effect scaled up, as in the delta method. Followed in full,
    uncertain log rates would push every share upwards, since they rise by more than they fall.
    """
    drawn = {name: each.nudged(_NUDGE) for name, each in schedules.items()}
    centre = _values(cohort, schedules, _COARSE)
    return {
        name: np.quantile(np.abs(values - centre[name]), 0.95, axis=0) / _NUDGE
        for name, values in _values(cohort, drawn, _COARSE).items()
        if values.ndim > 1
    }


def _limits_for(column: str) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
    if column in _MEAN_AGES:
        return lambda value, margin: (value - margin, value + margin)
    return _count_limits if column in _MEAN_CHILDREN else _share_limits


def _count_limits(value: Floats, margin: Floats) -> tuple[Floats, Floats]:
    """Symmetric on the log scale."""
    factor = np.exp(np.minimum(margin / np.where(value > 0, value, 1), 50))
    return value / factor, value * factor


def _share_limits(share: Floats, margin: Floats) -> tuple[Floats, Floats]:
    """Symmetric in the log of the cumulative hazard H = −log(1 − share), so that they stay within 0–1.

    This is the log-log interval of a survival curve. By the chain rule, dH = d(share) / (1 − share).
    """
    without = np.maximum(1 - share, 1e-12)
    hazard = -np.log1p(-np.minimum(share, 1 - 1e-12))
    lower, upper = _count_limits(hazard, margin / without)
    return np.minimum(-np.expm1(-lower), share), np.maximum(-np.expm1(-upper), share)
