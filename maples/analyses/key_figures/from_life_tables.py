"""Key figures read off the life tables, where the survey supports them."""

from collections.abc import Sequence
from math import isnan, nan

import numpy as np
import pandas as pd

from maples.analyses.everyone import ALL
from maples.analyses.key_figures.indicators import INDICATORS, Indicator
from maples.analyses.key_figures.reading import Reading
from maples.analyses.life_tables.basis import TransitionBasis
from maples.analyses.life_tables.indicators import ANY_UNION, FIRST_UNION, PROGRESSIONS, UNION_FROM_BIRTH
from maples.analyses.life_tables.result import LifeTables
from maples.report import words

_FAMILIES_MOSTLY_COMPLETE, _FAMILIES_COMPLETE = 40, 50
"""A progression ratio needs the first age, and has a note below the second."""
_MUCH_LEFT_OUT = 0.1


def read_life_table(tables: LifeTables, indicator: Indicator, sex: str, education: str) -> Reading:
    needed = tables.needed_for(indicator.column, sex)
    if indicator.column == "union" and tables.marriage_is_any_union and needed[0].rates == "none":
        return read_life_table(tables, INDICATORS["median_age_married"], sex, education)
    deciding = [each for each in needed if each.transition in indicator.transitions]
    if reason := _why_not(needed, deciding, education):
        return Reading(note=reason)

    rows, shortest = tables.rows_of(sex, education), min(needed, key=lambda each: each.reach)
    if rows[indicator.column].isna().all():
        return Reading(note="Nobody was at risk at the ages of the life table.")
    if indicator.kind == "median":
        reading = _median(rows.loc[: shortest.reach], indicator.column)
    elif indicator.kind == "progression":
        reading = _progression(rows, indicator.column, shortest, deciding[0])
    else:
        reading = _share(rows, indicator, shortest)
    if reading.is_empty:
        return reading

    used = [each.transition for each in needed]
    return reading.with_notes(
        ANY_UNION if tables.marriage_is_any_union and "TR1" in used else "",
        UNION_FROM_BIRTH if FIRST_UNION in used else "",
        *_on_rates(needed),
        *_on_education(needed, deciding, education),
    )


def _names(transitions: Sequence[TransitionBasis]) -> str:
    *others, last = (each.transition for each in transitions)
    return f"{', '.join(others)} and {last}" if others else last


def _why_not(needed: Sequence[TransitionBasis], deciding: Sequence[TransitionBasis], education: str) -> str:
    for each in needed:
        if each.rates == "none":
            return each.reason
    if all(each.rates == "raw" for each in deciding):
        return f"There are too few events of {_names(deciding)}. A longer window (`wl`) has more."
    if education != ALL and not any(education in each.groups for each in deciding):
        if any(each.groups for each in deciding):
            return f"Nobody of this level was at risk of {_names(deciding)}."
        return f"Education could not be kept in {_names(deciding)}."
    return ""


def _ends_at(shortest: TransitionBasis) -> str:
    if shortest.reach_is_maxage:
        return f"The profile of {shortest.transition} ends before age {shortest.reach} (`maxage`)."
    return f"The survey observed {shortest.sex} only up to exact age {shortest.reach}."


def _with_limits(row: "pd.Series[float]", column: str) -> Reading:
    return Reading(row[column], row[f"{column}_lower"], row[f"{column}_upper"])


def _share(rows: pd.DataFrame, indicator: Indicator, shortest: TransitionBasis) -> Reading:
    if shortest.reach < indicator.age:
        return Reading(note=_ends_at(shortest))
    # A table ends earlier if nobody was left at risk.
    share = _with_limits(rows.loc[: indicator.age].iloc[-1], indicator.column)
    if indicator.kind == "share_without":
        return Reading(1 - share.value, 1 - share.upper, 1 - share.lower)
    return share


def _progression(
    rows: pd.DataFrame, to_share: str, shortest: TransitionBasis, own: TransitionBasis
) -> Reading:
    if shortest.reach < _FAMILIES_MOSTLY_COMPLETE:
        return Reading(note=_ends_at(shortest))
    column = next(name for name, (_, after) in PROGRESSIONS.items() if after == to_share)
    reading = _with_limits(rows.iloc[-1], column)
    if reading.is_empty:
        return Reading(note="Nobody has the birth before.")
    if own.extrapolated_to:
        return reading.with_notes(
            f"Births after age {own.reach} are extrapolated, to {own.extrapolated_to} (`extrapolate_to`)."
        )
    if shortest.reach < _FAMILIES_COMPLETE:
        which = "Births" if own.reach == shortest.reach else f"Births of {shortest.transition}"
        return reading.with_notes(f"{which} after age {min(shortest.reach, rows.index[-1])} are not counted.")
    return reading


def _median(rows: pd.DataFrame, column: str) -> Reading:
    """Its limits are the ages at which the band reaches half (Brookmeyer and Crowley 1982, Biometrics 38)."""
    value, lower, upper = (_age_at_half(rows[column + limit]) for limit in ("", "_upper", "_lower"))
    if isnan(value):
        return Reading(note=f"Half is never reached: {rows[column].iloc[-1]:.0%} by age {rows.index[-1]}.")
    only_lower = isnan(upper) and not isnan(lower)
    return Reading(value, lower, upper, "No upper limit: half may never be reached." if only_lower else "")


def _age_at_half(share: "pd.Series[float]") -> float:
    """Between two birthdays the rate is taken as constant, so that −log(1 − share) is a straight line."""
    ages, shares = share.index.to_numpy(), share.to_numpy()
    reached = np.flatnonzero(shares >= 0.5)
    if not len(reached):
        return nan
    around = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(np.log(2), -np.log1p(-np.minimum(shares[around], 1 - 1e-12)), ages[around]))


def _on_rates(needed: Sequence[TransitionBasis]) -> list[str]:
    notes = []
    if thin := [each for each in needed if each.rates == "raw"]:
        notes.append(f"Raw rates stand in for {_names(thin)}, with too few events to fit.")
    if earlier := [each for each in needed if each.until]:
        notes.append(f"The rates of {_names(earlier)} end in {earlier[0].until}.")
    if (left_out := max(each.left_out for each in needed)) > _MUCH_LEFT_OUT:
        notes.append(f"{left_out:.0%} of {needed[0].sex} are left out for unusable dates.")
    return notes


def _on_education(
    needed: Sequence[TransitionBasis], deciding: Sequence[TransitionBasis], education: str
) -> list[str]:
    if education == ALL:
        return []
    notes = []
    merged = [each for each in deciding if each.groups.get(education, education) != education]
    if merged:
        group = words.level("EDU", merged[0].groups[education])
        notes.append(f"In {_names(merged)} this level is part of '{group}'.")
    if pooled := [each for each in needed if education not in each.groups]:
        notes.append(f"In {_names(pooled)} it has the rates of all levels.")
    return notes
