"""Lists of births and of unions → the standard layout's dates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from maples.arrays import Flags
from maples.errors import MaplesError
from maples.survey.answers import Span
from maples.survey.dates import Reading, read_date
from maples.survey.layout import BIRTHS
from maples.survey.survey import NEVER, UNUSABLE
from maples.survey.table import Table


def _slot(table: Table, entry: Mapping[str, Any], unknown: Sequence[Any], sexes: Sequence[Flags]) -> Reading:
    """One birth or one part of a union. Where a survey has no room for so many, it never happened."""
    reading = read_date(table, entry, unknown)
    first, withheld = reading.span.first.copy(), reading.withheld.copy()
    for people in sexes:
        if not reading.asked[people].any():
            first[people & withheld], withheld[people] = NEVER, False
    return replace(reading, span=replace(reading.span, first=first), withheld=withheld)


def _stack(slots: Sequence[Reading]) -> tuple[Any, Any]:
    if len({slot.span.is_age for slot in slots}) > 1:
        raise MaplesError("The dates of one history must all be ages, or all be calendar dates.")
    return np.array([slot.span.first for slot in slots]), np.array([slot.span.width for slot in slots])


def _picked(slots: Sequence[Reading], place: Any) -> Reading:
    """Each person's date from the slot at `place`, and NEVER where there is no such slot."""
    first, width = _stack(slots)
    at = np.minimum(place, len(slots) - 1), np.arange(first.shape[1])
    exists = place < len(slots)
    span = Span.of(np.where(exists, first[at], NEVER), np.where(exists, width[at], 0), slots[0].span.is_age)
    findings = {
        name: exists & np.array([slot.findings.get(name, exists & False) for slot in slots])[at]
        for name in slots[0].findings
    }
    asked = np.logical_or.reduce([slot.asked for slot in slots])
    return Reading(span, asked, exists & np.array([slot.withheld for slot in slots])[at], findings)


def _with(reading: Reading, rows: Flags, value: float) -> Reading:
    span = reading.span
    return replace(reading, span=Span.of(np.where(rows, value, span.first), span.width * ~rows, span.is_age))


def read_births(
    table: Table, entry: Mapping[str, Any], unknown: Sequence[Any], sexes: Sequence[Flags]
) -> dict[str, Reading]:
    slots = [_slot(table, date, unknown, sexes) for date in entry["slots"]]
    if entry["order"] == "youngest_first":
        slots.reverse()
    first, width = _stack(slots)
    undated = np.isnan(first)
    # An undated birth hides the ranks of those that may be later: in a set without order, of all.
    before = np.cumsum(undated, axis=0) == 0 if entry["order"] != "any" else ~undated.any(axis=0)
    certain = np.where(undated.any(axis=0), (np.isfinite(first) & before).sum(axis=0), len(slots))
    ranks = np.argsort(np.where(undated, NEVER, first + width / 2), axis=0, kind="stable")
    return {
        name: _with(_picked(slots, ranks[rank]), rank >= certain, UNUSABLE)
        for rank, name in enumerate(BIRTHS[: len(slots)])
    }


def read_unions(
    table: Table, entry: Mapping[str, Any], unknown: Sequence[Any], sexes: Sequence[Flags]
) -> dict[str, Reading]:
    unions = entry["slots"]
    parts = {
        part: [_slot(table, union[part], unknown, sexes) for union in unions if part in union]
        for part in ("start", "end", "marriage", "divorce")
    }
    dates = dict(zip(("partn", "partn2", "partn3"), parts["start"], strict=False))
    dates |= zip(("diss", "diss2", "diss3"), parts["end"], strict=False)
    if not parts["marriage"]:
        return dates

    # If it is not known whether there was a union, neither is it known whether it led to a marriage.
    marriages = [
        _with(marriage, np.isnan(start.span.first) & ~marriage.asked, UNUSABLE)
        for start, marriage in zip(parts["start"], parts["marriage"], strict=False)
    ]
    so_far = np.cumsum(_stack(marriages)[0] != NEVER, axis=0)
    # The union of the nth marriage; past all unions for those who had none.
    places = [np.where(so_far[-1] >= n, (so_far < n).sum(axis=0), len(unions)) for n in (1, 2, 3)]
    for name, place in zip(("marr", "marr2", "marr3")[: len(marriages)], places, strict=False):
        dates[name] = _picked(marriages, place)
    if parts["divorce"]:
        dates["div"] = _picked(parts["divorce"], places[0])
    deaths = [
        _with(end, ~_may_be_death(table, union), NEVER)
        for union, end in zip(unions, parts["end"], strict=False)
        if "ended_by_death" in union
    ]
    if deaths:
        dates["ved"] = _picked(deaths, places[0])
    return dates


def _may_be_death(table: Table, union: Mapping[str, Any]) -> Flags:
    """Where the partner died, or it is not known how the union ended."""
    death = union["ended_by_death"]
    died = table[death["column"]].among(death["codes"])
    if question := union["end"].get("filter"):
        return died | ~table[question["column"]].among(question["happened"])
    return died
