"""Merge a covariate's levels until each has enough events."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maples.analyses.profiles.ages import ROUNDING, Ages
from maples.arrays import Flags, Floats
from maples.episodes.counts import Counts, Factor, span_name
from maples.errors import MaplesError
from maples.estimation.rows import Grouping, Rows, model_rows
from maples.options import Options

MOST_LEVELS = 120
"""Of all of a profile's covariates together. The work grows with the cube of their number."""
MOST_ENTRIES = 15_000_000
"""Those levels × the rows of the model that has them all. Time and memory grow with that product."""
MOST_JOINT_ENTRIES = 4_000_000
"""The same under `model: joint`, where pyGAM holds several copies of all columns."""


class Shortfall(NamedTuple):
    """Why no coding of a covariate passes."""

    at_risk: list[str]
    """The levels that anyone at risk has. The rest means nothing with fewer than two."""
    sufficient: Sequence[str] = ()
    """Those of them that have enough events."""
    thinnest: str = ""
    """Of the last coding that was tried, the level with the fewest `events` in an `interval`."""
    interval: int = 0
    events: float = 0


def choose_grouping(counts: Counts, options: Options, factor: Factor, ages: Ages) -> Grouping | None:
    """The first coding that passes, or None if the covariate is dropped."""
    for grouping in _candidates(counts, options, factor):
        if len(grouping.levels) > 1:
            events = _events(counts, options, grouping, ages)
            if factor.ordered:
                return _neighbours_merged(grouping, events, options)
            if _enough(_judged(events, options), options).all():
                return grouping
    return None


def check_levels(counts: Counts, options: Options, groupings: Sequence[Grouping]) -> None:
    """Refuse, before anything is fitted, more levels than a profile can take."""
    levels = sum(len(each.levels) for each in groupings)
    if levels > MOST_LEVELS:
        sizes = ", ".join(f"{each.name} has {len(each.levels)}" for each in groupings)
        raise MaplesError(
            f"{counts.about['transition']}: a profile can fit {MOST_LEVELS} levels of covariates in all, and "
            f"{sizes}. Group the values with `levels:` under the country's `columns`, name fewer "
            "`covariates`, or make a country of each part of the survey with `where`."
        )
    most_rows = (MOST_JOINT_ENTRIES if options.model == "joint" else MOST_ENTRIES) // levels
    if (
        len(counts.matrix) > most_rows
        and (rows := len(model_rows(counts, options, groupings).age)) > most_rows
    ):
        raise MaplesError(
            f"{counts.about['transition']}: the covariates {', '.join(each.name for each in groupings)} cut "
            f"the survey into {rows:,} cells by age and levels. With their {levels} levels, a profile can "
            f"fit {most_rows:,}. Name fewer `covariates`, group their values with `levels:` under the "
            "country's `columns`, or shorten `wl`."
        )


def shortfall(counts: Counts, options: Options, factor: Factor, ages: Ages) -> Shortfall:
    """Of a covariate that the survey gives and `choose_grouping` drops."""
    candidates = _candidates(counts, options, factor)
    tried = [grouping for grouping in candidates if len(grouping.levels) > 1]
    if not tried:
        return Shortfall(candidates[0].levels)
    finest, coarsest = (_judged(_events(counts, options, tried[at], ages), options) for at in (0, -1))
    sufficient = [
        level for level, own in zip(tried[0].levels, finest, strict=True) if _enough(own, options).all()
    ]
    level, interval = divmod(int(coarsest.argmin()), coarsest.shape[1])
    return Shortfall(tried[0].levels, sufficient, tried[-1].levels[level], interval, float(coarsest.min()))


def _candidates(counts: Counts, options: Options, factor: Factor) -> list[Grouping]:
    """Each coding, without the levels that no one at risk has."""
    if not factor.codings:
        return []
    age, exposure = (counts.matrix[name].to_numpy() for name in ("age", "exposure"))
    present = (options.minage <= age) & (age <= options.maxage) & (exposure > 0)
    exposed = set(counts.matrix[factor.name].array[present].unique().tolist())
    candidates = []
    for coding in factor.codings:
        groups = {level: group for level, group in coding.groups.items() if level in exposed}
        candidates.append(Grouping(factor.name, coding.code, groups, factor.ordered))
    return candidates


def _events(counts: Counts, options: Options, grouping: Grouping, ages: Ages) -> Floats:
    return events_by_interval(model_rows(counts, options, [grouping]), 0, len(grouping.levels), ages)


def _judged(events: Floats, options: Options) -> Floats:
    """A level needs enough events in each interval, or for the smooth model in all of them together."""
    return events.sum(axis=1, keepdims=True) if options.model == "smooth" else events


def events_by_interval(rows: Rows, covariate: int, levels: int, ages: Ages) -> Floats:
    """Levels × intervals."""
    cell = 3 * rows.level[:, covariate] + ages.interval(rows.age)
    return np.bincount(cell, rows.events, 3 * levels).reshape(levels, 3).astype(np.float64)


def _enough(events: Floats, options: Options) -> Flags:
    return (events > 0) & (events >= options.nmin / 3 - ROUNDING)


def _neighbours_merged(grouping: Grouping, events: Floats, options: Options) -> Grouping | None:
    """Spans of calendar time, of which the thinnest joins its thinner neighbour until none is thin.

    A span cannot be asked for events in every interval: the youngest cohort has not reached the third.
    """
    spans = [[level] for level in grouping.levels]
    while len(spans) > 1:
        size = events.sum(axis=1) if options.model == "smooth" else events.max(axis=1)
        if _enough(size, options).all():
            groups = {level: span_name(span) for span in spans for level in span}
            return replace(grouping, groups=groups, borrowed=_borrowed(_enough(events, options)))
        thinnest = int(size.argmin())
        neighbour = min((at for at in (thinnest - 1, thinnest + 1) if 0 <= at < len(spans)), key=size.item)
        first = min(thinnest, neighbour)
        spans[first] += spans.pop(first + 1)
        events = np.vstack([events[:first], events[first] + events[first + 1], events[first + 2 :]])
    return None


def _borrowed(enough: Flags) -> tuple[tuple[int, int, int], ...]:
    """Each thin interval of a level, with the nearest one in which that level has enough events."""
    return tuple(
        (level, interval, min(np.flatnonzero(own).tolist(), key=lambda other: abs(other - interval)))
        for level, own in enumerate(enough)
        for interval in range(3)
        if own.any() and not own[interval]
    )
