"""The columns that each kind of term adds to a hazard's regression, as far as its events allow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from maples.analyses.family import states
from maples.analyses.family.fecundity import LATE_AGE, late_decline
from maples.analyses.family.specification import HazardTerm
from maples.arrays import Flags, Floats, Indices
from maples.notes.note import Note

MIN_EVENTS = 10
MIN_SEGMENT_EVENTS = 30


@dataclass(frozen=True, eq=False)
class TermContext:
    cells: pd.DataFrame
    """Those at risk: as in `FamilyEpisodes`, with `country` and `cases`."""
    bands: Mapping[str, Sequence[float]]
    cohorts: Sequence[int]
    countries: Sequence[str]
    median_age: Floats
    oldest_age: Floats
    """Each cohort's, at the interview."""
    event: str = ""
    """That of the hazard in hand."""

    def cases_by(self, axis: str, size: int, group: Indices | None = None) -> Floats:
        """The events at each place of an axis, or in each group of places; group −1 is left out."""
        place = self.cells[axis].to_numpy()
        place = place if group is None else group[place]
        return np.bincount(place + 1, self.cells["cases"], size + 1)[1:].astype(float)


@dataclass(frozen=True, eq=False)
class TermColumns:
    axis: str
    """The column of the cells that the term depends on, besides the cohort."""
    names: list[str]
    columns: Floats
    """Cohorts (or 1 for all) × places on the axis × `names`."""
    reference: str | None = None
    notes: list[Note] = field(default_factory=list)
    offset: Floats | None = None
    """For each place on the axis, a part of the log hazard that is given and not fitted."""

    @property
    def by_cohort(self) -> bool:
        return len(self.columns) > 1

    def at(self, cells: pd.DataFrame) -> Floats:
        """Cells × `names`."""
        return self.columns[self._index(cells)]

    def pattern_at(self, cells: pd.DataFrame) -> Indices:
        """A number for each cell, the same for cells with the same values."""
        cohorts, places, width = self.columns.shape
        patterns = np.unique(self.columns.reshape(-1, width), axis=0, return_inverse=True)[1]
        return patterns.reshape(cohorts, places)[self._index(cells)]

    def _index(self, cells: pd.DataFrame) -> tuple[Indices, Indices]:
        cohort = cells["cohort"].to_numpy()
        return cohort if self.by_cohort else np.zeros_like(cohort), cells[self.axis].to_numpy()


def columns_of(term: HazardTerm, context: TermContext) -> TermColumns:
    kinds = {
        "bands": _bands,
        "cohort": _cohort,
        "country": _country,
        "levels": _levels,
        "spline": _spline,
        "cohort_spline": _cohort_spline,
        "crossed": _crossed,
    }
    return kinds[term.kind](term, context)


def _dummies(
    term: HazardTerm, axis: str, group: Indices, labels: Sequence[str], used: Sequence[int], base: int
) -> TermColumns:
    others = [number for number in used if number != base]
    columns = (group[:, None] == np.array(others, dtype=int)).astype(float)
    return TermColumns(
        axis, [f"{term.name}:{labels[n]}" for n in others], columns[None], labels[base] if others else None
    )


def _merged(cases: Floats) -> Indices:
    """A group for each of a row of bands, so that each group has enough events. The thinnest merges first."""
    group = np.arange(len(cases))
    while len(totals := np.bincount(group, cases)) > 1 and totals.min() < MIN_EVENTS:
        thin = int(totals.argmin())
        neighbour = min((n for n in (thin - 1, thin + 1) if 0 <= n < len(totals)), key=totals.__getitem__)
        group[group >= max(thin, neighbour)] -= 1
    return group


def _span(low: float, high: float | None) -> str:
    if high is None:
        return f"{low:g}+"
    if low % 1 or high % 1:
        return f"{low:g} to under {high:g}"
    return f"{low:g}" if high == low + 1 else f"{low:g}-{high - 1:g}"


def _ordered(
    term: HazardTerm, context: TermContext, axis: str, band: Indices, edges: Sequence[float]
) -> TermColumns:
    """`band` is each place's band, or −1."""
    cases = context.cases_by(axis, len(edges), band)
    group = _merged(cases)
    firsts = [edges[int(np.argmax(group == number))] for number in range(group.max() + 1)]
    labels = [_span(low, high) for low, high in zip(firsts, [*firsts[1:], None], strict=True)]
    base = len(labels) - 1 if term.reference == "last" else int(np.bincount(group, cases).argmax())
    found = _dummies(term, axis, np.append(group, -1)[band], labels, range(len(labels)), base)
    lived = np.isin(np.arange(len(edges)), band[context.cells[axis]])
    if merged := [label for label, size in zip(labels, np.bincount(group, lived), strict=True) if size > 1]:
        found.notes.append(_thin("family.merged", term, bands=merged))
    if (context.event, axis) == ("conception", "age") and (decline := late_decline(edges, group)).any():
        found.notes.append(Note("family.late_ages", term.name, age=LATE_AGE, fewest=MIN_EVENTS))
        return replace(found, offset=np.append(decline, 0)[band])
    return found


def _thin(kind: str, term: HazardTerm, **facts: list[str]) -> Note:
    return Note(kind, term.name, term=term.name.replace("_", " "), fewest=MIN_EVENTS, **facts)


def _bands(term: HazardTerm, context: TermContext) -> TermColumns:
    assert term.clock
    band = np.searchsorted(term.edges, [-1, *context.bands[term.clock]], side="right") - 1
    return _ordered(term, context, term.clock, band, term.edges)


def _cohort(term: HazardTerm, context: TermContext) -> TermColumns:
    return _ordered(term, context, "cohort", np.arange(len(context.cohorts)), context.cohorts)


def _country(term: HazardTerm, context: TermContext) -> TermColumns:
    present = np.unique(context.cells["country"]).tolist()
    return _dummies(
        term, "country", np.arange(len(context.countries)), context.countries, present, present[0]
    )


def _levels(term: HazardTerm, context: TermContext) -> TermColumns:
    labels, level = states.TRAITS[term.name]
    present = [number for number in np.unique(level[context.cells["state"]]).tolist() if number >= 0]
    cases = context.cases_by("state", len(labels), level)
    base = next(
        (n for n in present if cases[n] >= MIN_EVENTS), max(present, key=cases.__getitem__, default=0)
    )
    return _dummies(term, "state", level, labels, present, base)


def _middles(edges: Sequence[float]) -> Floats:
    """Of each band, after a 0 for a clock that is not running. The last is as wide as the one before."""
    widths = np.diff(edges) if len(edges) > 1 else np.ones(1)
    return np.append(0, np.array(edges) + np.append(widths, widths[-1])[: len(edges)] / 2)


def _segments(term: HazardTerm, time: Floats) -> tuple[Floats, list[str]]:
    """The years spent in each segment by `time`, and the segments' names."""
    ends = [*term.edges[1:], None]
    lengths = np.diff([*term.edges, np.inf])
    names = [_span(low, high) for low, high in zip(term.edges, ends, strict=True)]
    return np.clip(time[:, None] - np.array(term.edges), 0, lengths), names


def _segment_cases(term: HazardTerm, context: TermContext, middles: Floats) -> Floats:
    """Cohorts × segments. What comes before the first segment counts in it."""
    cells = context.cells[context.cells[term.clock] > 0]
    segment = np.maximum(np.searchsorted(term.edges, middles, side="right") - 1, 0)[cells[term.clock]]
    cases = np.zeros((len(context.cohorts), len(term.edges)))
    np.add.at(cases, (cells["cohort"], segment), cells["cases"])
    return cases


def _spline(term: HazardTerm, context: TermContext) -> TermColumns:
    assert term.clock
    middles = _middles(context.bands[term.clock])
    columns, names = _segments(term, middles)
    kept = np.flatnonzero(_segment_cases(term, context, middles).sum(axis=0) >= MIN_EVENTS)
    notes = [_thin("family.flat", term)] * (len(kept) < len(names))
    return TermColumns(
        term.clock, [f"{term.name}:{names[n]}" for n in kept], columns[None][..., kept], notes=notes
    )


def _cohort_spline(term: HazardTerm, context: TermContext) -> TermColumns:
    """Each cohort's own slopes. The cohort with most events has none: the shared terms are its own."""
    assert term.clock
    middles = _middles(context.bands[term.clock])
    cases = _segment_cases(term, context, middles)
    allowed = (cases >= MIN_SEGMENT_EVENTS) & (context.median_age[:, None] >= np.array(term.reached))
    base = int(cases.sum(axis=1).argmax())
    allowed[base] = False
    chosen = np.argwhere(allowed)
    columns, labels = np.zeros((len(context.cohorts), len(middles), len(chosen))), []
    for column, (cohort, segment) in enumerate(chosen):
        # A cohort's own slope stops where its observation does.
        limit = context.oldest_age[cohort] if term.clock == "age" else np.inf
        years, names = _segments(term, np.minimum(middles, limit))
        columns[cohort, :, column] = years[:, segment]
        labels.append(f"{term.name}:{context.cohorts[cohort]}:{names[segment]}")
    return TermColumns(term.clock, labels, columns, str(context.cohorts[base]) if labels else None)


def _crossed(term: HazardTerm, context: TermContext) -> TermColumns:
    """Each cohort's departure from each effect of a term. The cohort with most events has none."""
    assert term.crosses
    shared = columns_of(term.crosses, context)
    events = context.cells[context.cells["cases"] > 0]
    applies = shared.at(events) != 0

    def cases_by_cohort(which: Flags | slice) -> Floats:
        own = events[which]
        return np.bincount(own["cohort"], own["cases"], len(context.cohorts)).astype(float)

    base = int(cases_by_cohort(slice(None)).argmax())
    # A level is set against the reference, which needs events too. A slope has no reference.
    contrast = cases_by_cohort(slice(None) if term.crosses.kind == "spline" else ~applies.any(axis=1))
    names, columns, thin = [], [], []
    for number, name in enumerate(shared.names):
        level = name.partition(":")[2]
        group = _merged(np.minimum(cases_by_cohort(applies[:, number]), contrast))
        thin += [level] if group.max() + 1 < len(group) else []
        for each in np.unique(group[group != group[base]]):
            years = np.array(context.cohorts)[group == each]
            born = f"{years[0]}-{years[-1] + 9}" if len(years) > 1 else f"{years[0]}"
            names.append(f"{term.name}:{born}:{level}")
            columns.append(np.outer(group == each, shared.columns[0, :, number]))

    table = np.stack(columns, axis=2) if columns else shared.columns[..., :0]
    notes = [_thin("family.cohorts_merged", term, levels=[level.replace("_", " ") for level in thin])]
    return TermColumns(
        shared.axis, names, table, str(context.cohorts[base]) if names else None, notes if thin else []
    )
