"""Draw missing months (docs/reference/survey-layout.md).

Each date starts as a range of months. The ranges are narrowed by the dates before and after them, wherever
that leaves a month, and then drawn in the order of a life. A bound that would leave none is ignored, so a
date that cannot be right is left for the checks to find.
"""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maples.arrays import Floats
from maples.survey.layout import (
    FROM_EARLIEST_AGE,
    PREGNANCY_MONTHS,
    birth_rank,
    births_among,
    predecessors,
    standard_among,
)
from maples.survey.mapping.answers import Answers, Span

# Whose month a date takes if they share a year, in order of preference.
_SHARED = {"marr": ("partn", "exit"), "partn": ("marr", "exit"), "exit": ("partn", "marr")}
# Likewise for the later dates of unions, where neither month is known.
_MARRIAGE_ENDS = ("div", "ved")
_TIED = {
    "diss": _MARRIAGE_ENDS,
    "partn2": ("marr2", "marr"),
    "diss2": _MARRIAGE_ENDS,
    "partn3": ("marr3", "marr2", "marr"),
    "diss3": _MARRIAGE_ENDS,
}


def uniform(keys: NDArray[np.uint64], seed: int, draw: int, name: str) -> Floats:
    """A number in [0, 1) for each person's key. This is SplitMix64, which needs no generator per person."""
    salt = hashlib.sha256(f"{seed} {draw} {name}".encode()).digest()[:8]
    mixed = keys + np.uint64(int.from_bytes(salt, "little"))
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(11)) / 2.0**53


class _Range:
    """NEVER and unknown dates pass through all methods, since no comparison moves them."""

    def __init__(self, first: Any, width: Any) -> None:
        self.first = np.asarray(first, dtype=np.float64)
        self.last = self.first + width
        self.low, self.high = self.first, self.last
        self.missing = np.asarray(width > 0)

    def not_before(self, month: Any) -> None:
        self.low = np.where((self.low < month) & (month <= self.high), month, self.low)

    def not_after(self, month: Any) -> None:
        self.high = np.where((self.low <= month) & (month < self.high), month, self.high)

    def take(self, month: Any) -> None:
        possible = (self.low <= month) & (month <= self.high)
        self.low, self.high = np.where(possible, month, self.low), np.where(possible, month, self.high)

    def draw(self, chance: Floats) -> None:
        with np.errstate(invalid="ignore"):  # NEVER − NEVER
            months = np.where(self.missing, self.high - self.low + 1, 0)
        self.low = self.high = self.low + np.floor(chance * months)

    def known(self) -> Floats:
        return np.where(self.missing, np.nan, self.first)


def draw_months(
    answers: Answers, spans: Mapping[str, Span], keys: NDArray[np.uint64], draw: int
) -> dict[str, Floats]:
    """The months of people of one sex. `spans` are the dates collected for them."""
    months = {name: span.first.astype(np.float64) for name, span in spans.items()}
    # An exact age has no width, but it too must become a calendar month.
    open_dates = [np.isfinite(span.first) if span.is_age else span.width > 0 for span in spans.values()]
    lacking = np.flatnonzero(np.logical_or.reduce(open_dates))
    if len(lacking):
        theirs = {name: span.take(lacking) for name, span in spans.items()}
        for name, drawn in _draw(answers, theirs, keys[lacking], draw).items():
            months[name][lacking] = drawn
    return months


def _draw(
    answers: Answers, spans: Mapping[str, Span], keys: NDArray[np.uint64], draw: int
) -> dict[str, Floats]:
    def chance(name: str) -> Floats:
        return uniform(keys, answers.seed, draw, name)

    earliest = round(12 * answers.earliest_age)
    standard = {name: spans[name] for name in standard_among(spans)}
    interview = _interview(spans["int"], [spans["birth"], *standard.values()])
    interview.draw(chance("int"))
    birth = _birth(spans["birth"], interview.low, standard, earliest)
    birth.draw(chance("birth"))

    dates = {}
    for name, span in spans.items():
        if name not in ("birth", "int"):
            dates[name] = date = _Range(span.first + birth.low if span.is_age else span.first, span.width)
            date.not_after(interview.low)
            date.not_before(birth.low + (earliest if name in FROM_EARLIEST_AGE else 0))

    life = {name: dates[name] for name in standard}
    _narrow(life, birth.low + earliest)
    first_tied = next((name for name in life if name in _TIED), None)
    for name in sorted(life, key=lambda name: (name != "marr", name != "partn")):
        if name == first_tied:
            _tie_unions_to_marriages(life, birth.low + earliest)
        _settle(name, life, birth.low + earliest)
        life[name].draw(chance(name))
    for name in _in_order(sorted(dates.keys() - life.keys()), answers.order):
        for before, after in answers.order:
            if after == name and before in dates:
                dates[name].not_before(dates[before].low)
        for before, after in answers.order:
            if before == name and after in dates:
                dates[name].not_after(dates[after].high)
        dates[name].draw(chance(name))
    return {"birth": birth.low, "int": interview.low, **{name: date.low for name, date in dates.items()}}


def _interview(span: Span, others: Sequence[Span]) -> _Range:
    interview = _Range(span.first, span.width)
    for other in others if interview.missing.any() else ():
        if not other.is_age:
            interview.not_before(other.first)
    return interview


def _birth(span: Span, interview: Floats, events: Mapping[str, Span], earliest: int) -> _Range:
    birth = _Range(interview - span.first - span.width if span.is_age else span.first, span.width)
    birth.not_after(interview)
    for name, event in events.items() if birth.missing.any() else ():
        if event.is_age:
            birth.not_after(interview - event.first)
        else:
            latest = np.minimum(event.first + event.width, interview)
            birth.not_after(latest - (earliest if name in FROM_EARLIEST_AGE else 0))
    return birth


def _before(name: str, life: Mapping[str, _Range], earliest: Floats) -> list[tuple[_Range, Any]]:
    """The dates that may be the one before `name`, each with the people for whom it is."""
    names = [other for other in predecessors(name, life) if other in life]
    if not names:
        return []
    starts = [np.where(np.isnan(life[other].low), np.inf, life[other].low) for other in names]
    if names == ["partn"] and "marr" in life:  # a marriage is a union
        names.append("marr")
        starts.append(np.where(life["marr"].high >= earliest, life["marr"].low, np.inf))
    soonest = np.argmin(starts, axis=0)
    return [(life[other], soonest == place) for place, other in enumerate(names)]


def _follow(name: str, life: Mapping[str, _Range], earliest: Floats) -> None:
    for other, people in _before(name, life, earliest):
        life[name].not_before(np.where(people, other.low, np.nan))


def _hold_back_earlier(name: str, life: Mapping[str, _Range], earliest: Floats) -> None:
    for other, people in _before(name, life, earliest):
        other.not_after(np.where(people, life[name].high, np.nan))


def _narrow(life: Mapping[str, _Range], earliest: Floats) -> None:
    """Before any draw: by the order of the dates, the length of a pregnancy, and the months to be shared."""
    for name in life:
        _follow(name, life, earliest)
    for name in reversed(list(life)):
        _hold_back_earlier(name, life, earliest)
    births = [life[name] for name in births_among(life)]
    for elder, younger in reversed(list(pairwise(births))):
        elder.not_after(younger.high - np.where(younger.first > elder.last, PREGNANCY_MONTHS, 0))
    for one, other in permutations([life[name] for name in _SHARED if name in life], 2):
        together = other.missing & (one.first == other.first)
        one.not_before(np.where(together, other.low, np.nan))
        one.not_after(np.where(together, other.high, np.nan))


def _tie_unions_to_marriages(life: Mapping[str, _Range], earliest: Floats) -> None:
    """Once the marriages are drawn, give their months to the unions that began or ended in the same year.

    Drawn apart, half of these would remarry while still alone, or divorce while still together: a few months
    at risk that always end in an event, and so rates of ten a year for that level of a covariate.
    """
    unions = [name for name in life if name in _TIED]
    for name in unions:
        _follow(name, life, earliest)
    for name in reversed(unions):
        union = life[name]
        for marriage in (life[other] for other in _TIED[name] if other in life):
            same_year = union.missing & marriage.missing & (union.first == marriage.first)
            union.take(np.where(same_year, marriage.low, np.nan))
        _hold_back_earlier(name, life, earliest)


def _settle(name: str, life: Mapping[str, _Range], earliest: Floats) -> None:
    """Narrow a date by those drawn before it, and give it the month of one that shares its year."""
    date = life[name]
    if not date.missing.any():
        return
    _follow(name, life, earliest)
    if rank := birth_rank(name):
        elder, births = life.get(f"ch{rank - 1}"), births_among(life)
        if elder:
            date.take(elder.low)
        for younger in births[births.index(name) + 1 :]:
            date.take(life[younger].known())
        if elder:
            # With too little room on both sides, the earlier interval is kept whole.
            apart = np.where(date.missing & (date.low < date.high), elder.low + PREGNANCY_MONTHS, np.nan)
            date.not_before(np.minimum(apart, date.high))
    elif name in _SHARED:
        others = [life[other] for other in _SHARED[name] if other in life]
        for other in others:
            date.take(other.known())
        for other in others:
            date.take(np.where(other.low == other.high, other.low, np.nan))


def _in_order(names: Collection[str], order: Sequence[Sequence[str]]) -> list[str]:
    """`names`, each after those that must precede it, as far as the pairs have no cycle."""
    waiting, done = list(names), []
    while waiting:
        free = [name for name in waiting if not any(b == name and a in waiting for a, b in order)]
        done.append((free or waiting)[0])
        waiting.remove(done[-1])
    return done
