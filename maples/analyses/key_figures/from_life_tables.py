"""Key figures read off the life tables, where the survey supports them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isnan, nan
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.key_figures.indicators import FEW_CASES, INDICATORS, Indicator, Reading
from maples.analyses.life_tables.result import LifeTables, TransitionBasis
from maples.multistate.indicators import PROGRESSIONS
from maples.multistate.states import FIRST_UNION
from maples.notes.labels import level_label
from maples.notes.note import Note
from maples.options import ALL

_FAMILIES_MOSTLY_COMPLETE, _FAMILIES_COMPLETE = 40, 50
"""A progression ratio needs the first age, and has a note below the second."""
_LATEST_MEDIAN = 50
"""Later the curve is nearly flat, and a handful of events would move a median by decades."""
_MUCH_LEFT_OUT = 0.1


def read_life_table(tables: LifeTables, indicator: Indicator, sex: str, education: str) -> Reading:
    needed = tables.needed_for(indicator.column, sex)
    if indicator.column == "union" and tables.marriage_is_any_union and needed[0].rates == "none":
        return read_life_table(tables, INDICATORS["median_age_married"], sex, education)
    deciding = [each for each in needed if each.transition in indicator.transitions]
    if reason := _why_not(needed, deciding) or _why_not_for_level(needed, education):
        return Reading.empty(reason)

    rows, shortest = tables.rows_of(sex, education), min(needed, key=lambda each: each.reach)
    if rows[indicator.column].isna().all():
        return Reading.empty(Note("key_figures.nobody_at_risk"))
    if indicator.kind == "median":
        reading = _median(rows.loc[: min(shortest.reach, _LATEST_MEDIAN)], indicator.column)
    elif indicator.kind == "progression":
        reading = _progression(rows, indicator.column, shortest, deciding[0])
    else:
        reading = _share(rows, indicator, shortest)
    # A median may be missing by chance where cases are few, so that note stays with an empty one.
    if not reading.is_empty or indicator.kind == "median":
        reading = reading.with_notes(*_on_cases(deciding, education))
    if reading.is_empty:
        return reading

    leads_to = next(name for name in indicator.transitions if name in _names(deciding))
    return replace(reading, transition=leads_to).with_notes(
        *_on_meaning(needed, tables.marriage_is_any_union),
        *_on_rates(needed),
        *(note for note in tables.on_surveys if sex in note.facts["sexes"]),
        *_on_merging(needed, education),
    )


def _names(transitions: Sequence[TransitionBasis]) -> list[str]:
    return [each.transition for each in transitions]


def _why_not(needed: Sequence[TransitionBasis], deciding: Sequence[TransitionBasis]) -> str:
    for each in needed:
        if each.rates == "none":
            return each.reason
    if all(each.rates == "raw" for each in deciding):
        return _on_too_few("too_few_events", deciding)
    return ""


def _on_too_few(kind: str, transitions: Sequence[TransitionBasis], **facts: Any) -> Note:
    """A longer window is advised only if it can help."""
    helps = any(each.longer_window_helps for each in transitions)
    return Note(
        f"key_figures.{kind}{'' if helps else '_in_any_window'}", transitions=_names(transitions), **facts
    )


def _why_not_for_level(needed: Sequence[TransitionBasis], education: str) -> str:
    """A level's figure needs that level's own rates at every step."""
    pooled = [each for each in needed if education != ALL and education not in each.groups]
    if not pooled:
        return ""
    if by_other_levels := [each for each in pooled if each.groups]:
        return Note("key_figures.level_not_at_risk", transitions=_names(by_other_levels))
    return _on_too_few("pooled", pooled)


def _ends_at(shortest: TransitionBasis) -> Note:
    if shortest.reach_is_maxage:
        return Note("key_figures.ends_at_maxage", shortest.transition, age=shortest.reach)
    return Note("key_figures.ends_with_survey", sex=shortest.sex, age=shortest.reach)


def _with_limits(row: "pd.Series[float]", column: str) -> Reading:
    return Reading(row[column], row[f"{column}_lower"], row[f"{column}_upper"])


def _share(rows: pd.DataFrame, indicator: Indicator, shortest: TransitionBasis) -> Reading:
    if shortest.reach < indicator.age:
        return Reading.empty(_ends_at(shortest))
    # A table ends earlier if nobody was left at risk.
    share = _with_limits(rows.loc[: indicator.age].iloc[-1], indicator.column)
    if indicator.kind == "share_without":
        return Reading(1 - share.value, 1 - share.upper, 1 - share.lower)
    return share


def _progression(
    rows: pd.DataFrame, to_share: str, shortest: TransitionBasis, own: TransitionBasis
) -> Reading:
    if shortest.reach < _FAMILIES_MOSTLY_COMPLETE:
        return Reading.empty(_ends_at(shortest))
    column = next(name for name, (_, after) in PROGRESSIONS.items() if after == to_share)
    reading = _with_limits(rows.iloc[-1], column)
    if reading.is_empty:
        return Reading.empty(Note("key_figures.no_birth_before"))
    if own.extrapolated_to:
        return reading.with_notes(Note("key_figures.extrapolated", age=own.reach, to=own.extrapolated_to))
    if shortest.reach >= _FAMILIES_COMPLETE:
        return reading
    last_age = int(min(shortest.reach, rows.index[-1]))
    if own.reach == shortest.reach:
        return reading.with_notes(Note("key_figures.late_births", age=last_age))
    return reading.with_notes(Note("key_figures.late_events", shortest.transition, age=last_age))


def _median(rows: pd.DataFrame, column: str) -> Reading:
    """Its limits are the ages at which the band reaches half (Brookmeyer and Crowley 1982, Biometrics 38)."""
    share, last_age = rows[column], int(rows.index[-1])
    # Where a band has no width, as before the first event, its limits are empty.
    value, lower, upper = (
        _age_at_half(rows[column + limit].fillna(share)) for limit in ("", "_upper", "_lower")
    )
    if isnan(value):
        return Reading.empty(Note("key_figures.half_not_reached", age=last_age, share=float(share.iloc[-1])))
    notes = (Note("key_figures.no_upper_limit", age=last_age),) if isnan(upper) else ()
    return Reading(value, lower, upper, notes)


def _age_at_half(share: "pd.Series[float]") -> float:
    """Between two birthdays the rate is taken as constant, so that −log(1 − share) is a straight line."""
    ages, shares = share.index.to_numpy(), share.to_numpy()
    reached = np.flatnonzero(shares >= 0.5)
    if not len(reached):
        return nan
    around = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(np.log(2), -np.log1p(-np.minimum(shares[around], 1 - 1e-12)), ages[around]))


def _on_cases(deciding: Sequence[TransitionBasis], education: str) -> Iterator[Note]:
    """Life tables that were stored without their cases get no note."""
    if sum(each.cases.get(education, nan) for each in deciding) < FEW_CASES:
        yield _on_too_few("few_cases", deciding, fewest=FEW_CASES)


def _on_meaning(needed: Sequence[TransitionBasis], marriage_is_any_union: bool) -> Iterator[Note]:
    if marriage_is_any_union and "TR1" in _names(needed):
        yield Note("key_figures.any_union")
    if FIRST_UNION in _names(needed):
        yield Note("key_figures.union_from_birth")


def _on_rates(needed: Sequence[TransitionBasis]) -> Iterator[Note]:
    if thin := [each for each in needed if each.rates == "raw"]:
        yield Note("key_figures.raw_rates", transitions=_names(thin))
    if earlier := [each for each in needed if each.until]:
        yield Note("key_figures.until", transitions=_names(earlier), year=earlier[0].until)
    if (left_out := max(each.left_out for each in needed)) > _MUCH_LEFT_OUT:
        yield Note("key_figures.left_out", share=round(left_out, 2), sex=needed[0].sex)


def _on_merging(needed: Sequence[TransitionBasis], education: str) -> Iterator[Note]:
    merged: dict[str, list[str]] = {}
    for each in needed:
        if (group := each.groups.get(education, education)) != education:
            merged.setdefault(group, []).append(each.transition)
    for group, transitions in merged.items():
        yield Note("key_figures.merged", transitions=transitions, group=level_label("EDU", group))
