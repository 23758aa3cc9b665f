"""Covariates, and the columns that their terms add to the model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from maples.analyses.segmented.intervals import IntervalsAtRisk
from maples.analyses.segmented.settings import IntervalTerm
from maples.arrays import Floats, Ints
from maples.episodes.covariates import make_available
from maples.episodes.definitions import Covariate
from maples.notes.labels import level_label
from maples.notes.note import Note
from maples.survey.survey import Survey

LATE_UNION = 24
MIN_LEVEL_EVENTS = 10
MAX_LEVELS = 20
_TIMES: dict[str | None, Callable[[Floats], Floats]] = {
    None: np.ones_like,
    "time": np.asarray,
    "log_time": np.log1p,
}


@dataclass(frozen=True, eq=False)
class CodedCovariate:
    levels: tuple[str, ...]
    """The first is the reference."""
    codes: Ints
    """Each person's level, or −1 if it is unknown."""


@dataclass(frozen=True)
class TermCoefficient:
    """One coefficient of a term. `cohort` and `year` are numbers, and have no level."""

    term: IntervalTerm
    level: str
    reference: str


def multiplier(term: IntervalTerm, years: Floats, score: Ints | int) -> Floats:
    """What a term multiplies its covariate by."""
    return _TIMES[term.time](years) * (score if term.by_cohort else 1)


def code_factor(
    name: str, covariates: Mapping[str, Covariate], survey: Survey, intervals: IntervalsAtRisk
) -> tuple[CodedCovariate | None, list[str]]:
    """A covariate in its first coding that has enough births at every level, and a note if not its finest."""
    if name == "age_at_union":
        names = (f"under_{LATE_UNION}", f"{LATE_UNION}_plus")
        finest = (intervals.months_old_at_union >= 12 * LATE_UNION).astype(np.int64)
        codings = [list(names)]
    else:
        available = make_available(covariates[name], survey, survey.collected["women"], ())
        if available is None:
            return None, [Note("segmented.not_collected", name)]
        finest = available.level_at(survey, intervals.person, intervals.start)
        codings = [[coding.groups[level] for level in available.levels[:-1]] for coding in available.codings]

    seen = np.bincount(finest, minlength=len(codings[0]) + 1)[:-1] > 0
    for groups in codings:
        levels = list(dict.fromkeys(group for group, used in zip(groups, seen, strict=True) if used))
        codes = np.array([*(levels.index(group) if group in levels else -1 for group in groups), -1])[finest]
        births = np.bincount(codes[intervals.event] + 1, minlength=len(levels) + 1)[1:]
        if 2 <= len(levels) <= MAX_LEVELS and births.min() >= MIN_LEVEL_EVENTS:
            by_person = np.full(len(survey.persons), -1)
            by_person[intervals.person] = codes
            merged = Note("segmented.merged", name, levels=[level_label(name, level) for level in levels])
            return CodedCovariate(tuple(levels), by_person), [] if groups is codings[0] else [merged]
    labels = {"age_at_union": "age at the union"}
    return None, [Note("segmented.no_levels", name, most=MAX_LEVELS, fewest=MIN_LEVEL_EVENTS, labels=labels)]


def term_columns(
    term: IntervalTerm, rows: Mapping[str, Ints], factors: Mapping[str, CodedCovariate], base_year: int
) -> dict[TermCoefficient, Floats]:
    """`rows` has `month`, `cohort` (the score), the factors' codes and the `year` the interval began in."""
    years = rows["month"] / 12
    by = multiplier(term, years, rows["cohort"])
    if term.covariate == "cohort":
        return {TermCoefficient(term, "", ""): rows["cohort"] * by}
    if term.covariate == "year":
        return {TermCoefficient(term, "", str(base_year)): (rows["year"] + years - base_year) * by}
    if term.covariate not in factors:
        return {}
    reference, *others = factors[term.covariate].levels
    return {
        TermCoefficient(term, level, reference): (rows[term.covariate] == code) * by
        for code, level in enumerate(others, start=1)
    }
