"""Merge a covariate's levels until each has enough events."""

from dataclasses import replace

import numpy as np

from maples.analyses.profiles.ages import ROUNDING, Ages
from maples.analyses.profiles.rows import Grouping, Rows, model_rows
from maples.arrays import Flags, Floats
from maples.episodes.counts import Counts, Factor, span_name
from maples.options import Options


def choose_grouping(counts: Counts, options: Options, factor: Factor, ages: Ages) -> Grouping | None:
    """The first coding that passes, or None if the covariate is dropped."""
    if not factor.codings:
        return None
    age, exposure = (counts.matrix[name].to_numpy() for name in ("age", "exposure"))
    present = (options.minage <= age) & (age <= options.maxage) & (exposure > 0)
    exposed = set(counts.matrix[factor.name].array[present].unique().tolist())
    for coding in factor.codings:
        groups = {level: group for level, group in coding.groups.items() if level in exposed}
        grouping = Grouping(factor.name, coding.code, groups, factor.ordered)
        if len(grouping.levels) < 2:
            continue
        events = events_by_interval(model_rows(counts, options, [grouping]), 0, len(grouping.levels), ages)
        if factor.ordered:
            return _neighbours_merged(grouping, events, options)
        if _enough(events.sum(axis=1) if options.model == "smooth" else events, options).all():
            return grouping
    return None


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
