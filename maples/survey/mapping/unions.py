"""Lists of unions → the standard layout's dates of unions and marriages, and which ended by a death."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maples.arrays import Flags, Floats, Indices
from maples.survey.layout import DEATHS, NEVER, UNION_ENDS, UNION_STARTS, UNUSABLE
from maples.survey.mapping.answers import DateReading
from maples.survey.mapping.codes import is_no_answer, read_counts, refuse_foreign_codes, total_untold
from maples.survey.mapping.dates import DateRules
from maples.survey.mapping.entries import Codes, UnionEntry, UnionList, UnionsEntry
from maples.survey.mapping.linked_histories import UnionRows, read_union_rows
from maples.survey.mapping.respondents import Respondents
from maples.survey.mapping.selection import Selection
from maples.survey.mapping.slots import AFTER_ALL_DATES, Slots, place_of, read_slot
from maples.survey.mapping.table import Table
from maples.survey.settings import UNION_PARTS


@dataclass(frozen=True, eq=False)
class Unions:
    readings: Mapping[str, DateReading]
    deaths: Mapping[str, Floats]
    """`died`, `died2` and `died3`: 1 or 0, or NaN where it is not known how that union ended."""
    orphans: pd.Series | None = None
    """The rows of linked files that belong to no respondent."""


@dataclass(frozen=True, eq=False)
class _Union:
    """One place in a list, for everyone."""

    parts: Mapping[str, DateReading]
    died: Floats | None
    not_before: Floats
    """The latest start among the unions above it in its list."""


def read_unions(
    selection: Selection, respondents: Respondents, entry: UnionsEntry, rules: DateRules
) -> Unions:
    table, sexes = respondents.table, list(respondents.sexes.values())
    unions: list[_Union] = []
    orphans: list[pd.Series] = []
    for listed in entry.lists:
        if listed.link:
            rows = read_union_rows(selection, respondents, listed.unions[0], listed.link, rules)
            orphans.append(rows.linked.orphans)
            found = _from_rows(rows, listed.unions[0], rules, sexes)
        else:
            found = _read_list(table, listed, rules, sexes)
        unions += [*found, *_unlisted(respondents, listed, found, rules)]
    return replace(_in_the_layout(unions, entry, table), orphans=pd.concat(orphans) if orphans else None)


def _in_the_layout(unions: Sequence[_Union], entry: UnionsEntry, table: Table) -> Unions:
    # A linked file has room for all unions.
    mapped = [union for listed in entry.lists for union in list(listed.unions) * (3 if listed.link else 1)]
    held = {part: sum(part in union.dates for union in mapped) for part in UNION_PARTS}
    absent = DateReading.of_nobody(np.full(len(table), NEVER))
    slots = {part: Slots.of([union.parts.get(part, absent) for union in unions]) for part in UNION_PARTS}

    if len(entry.lists) > 1 or entry.lists[0].link:
        order = _merged_order(unions, slots, ends_known=held["end"] > 0)
    else:
        order = np.broadcast_to(np.arange(len(unions))[:, None], (len(unions), len(table)))
        if entry.lists[0].total:  # the union that the list lacks takes its first free place
            is_free = (slots["start"].first == NEVER) & slots["start"].undated[-1]
            order = np.argsort(is_free, axis=0, kind="stable")
    readings = {
        name: slots[part].at(order[position])
        for part, names in (("start", UNION_STARTS), ("end", UNION_ENDS))
        for position, name in enumerate(names[: held[part]])
    }

    # The first marriage may be in any union.
    married = np.take_along_axis(slots["marriage"].first != NEVER, order, axis=0)
    marriages_so_far = np.cumsum(married, axis=0)
    union_of_marriage = [place_of(order, (marriages_so_far < n).sum(axis=0)) for n in (1, 2, 3)]
    for name, place in zip(("marr", "marr2", "marr3")[: held["marriage"]], union_of_marriage, strict=False):
        readings[name] = slots["marriage"].at(place)
    if held["marriage"] and held["divorce"]:
        readings["div"] = slots["divorce"].at(union_of_marriage[0])
    if all(union.died is None for union in unions):
        return Unions(readings, {})

    died = np.array([np.zeros(len(table)) if union.died is None else union.died for union in unions])
    if held["marriage"]:
        deaths = [
            union.parts.get("end", absent)
            .with_value(by_death == 0, NEVER)
            .with_value(np.isnan(by_death), UNUSABLE)
            for union, by_death in zip(unions, died, strict=True)
        ]
        readings["ved"] = Slots.of(deaths).at(union_of_marriage[0])
    died_in_order = np.take_along_axis(died, order, axis=0)
    return Unions(readings, dict(zip(DEATHS[: held["end"]], died_in_order, strict=False)))


def _read_list(table: Table, listed: UnionList, rules: DateRules, sexes: Sequence[Flags]) -> list[_Union]:
    unions: list[_Union] = []
    latest_start = np.full(len(table), -np.inf)
    for entry in listed.unions:
        if not unions:
            _check_codes(table, entry)
        parts = {part: read_slot(table, date, rules, sexes) for part, date in entry.dates.items()}
        start = parts["start"].span
        if marriage := parts.get("marriage"):
            # If it is not known whether there was a union, neither is it known whether it led to a marriage.
            parts["marriage"] = marriage.with_value(np.isnan(start.first) & ~marriage.asked, UNUSABLE)
        died = _ended_by_death(table, entry, parts["end"], rules.unknown) if "end" in parts else None
        unions.append(_Union(parts, died, latest_start))
        latest_start = np.fmax(
            latest_start, np.where(start.first == NEVER, np.nan, start.first + start.width / 2)
        )
    return unions


def _from_rows(rows: UnionRows, entry: UnionEntry, rules: DateRules, sexes: Sequence[Flags]) -> list[_Union]:
    """The order of a linked file's rows tells nothing, so no union is known to follow another."""
    table, lists, least = rows.linked.table, rows.lists, len(UNION_STARTS)
    _check_codes(table, entry)
    slots = {part: lists.slots(reading, reading.asked, sexes, least) for part, reading in rows.parts.items()}
    died = _ended_by_death(table, entry, rows.parts["end"], rules.unknown) if "end" in slots else None
    deaths = None if died is None else lists.spread(died, 0, least)
    return [
        _Union(
            {part: dates.at(np.full(lists.persons, slot)) for part, dates in slots.items()},
            None if deaths is None else deaths[slot],
            np.full(lists.persons, -np.inf),
        )
        for slot in range(len(slots["start"]))
    ]


def _unlisted(
    respondents: Respondents, listed: UnionList, unions: Sequence[_Union], rules: DateRules
) -> list[_Union]:
    """A union of which nothing is known, where `total` is more than the list, or unknown beside none."""
    if not listed.total:
        return []
    starts = [union.parts["start"].span for union in unions]
    in_list = sum(start.first != NEVER for start in starts)
    column, sexes = respondents.table[listed.total], list(respondents.sexes.values())
    total = read_counts(column, rules.unknown)
    untold = total_untold(column, total, listed.unions[0].dates["start"].never, sexes, respondents.ages)
    has_more = (total > in_list) | (untold & (in_list == 0))
    unlisted = DateReading.of_nobody(np.where(has_more, UNUSABLE, NEVER))
    not_before = unions[-1].not_before
    if not listed.link:
        last = starts[-1]
        not_before = np.fmax(not_before, np.where(last.first == NEVER, np.nan, last.first + last.width / 2))
    return [_Union(dict.fromkeys(unions[0].parts, unlisted), None, not_before)]


def _check_codes(table: Table, union: UnionEntry) -> None:
    for part, date in union.dates.items():
        if date.when:
            refuse_foreign_codes(table[date.when.column], date.when.codes, f"`when` of a union's `{part}`")
    death = union.ended_by_death
    # A word may be right though nobody's partner has died.
    if death and not all(isinstance(code, str) for code in death.codes):
        refuse_foreign_codes(table[death.column], death.codes, "`ended_by_death`")


def _ended_by_death(table: Table, union: UnionEntry, end: DateReading, unknown: Codes) -> Floats | None:
    if not (death := union.ended_by_death):
        return None
    reason = table[death.column]
    reason.refuse_broken([*death.unknown, *unknown])
    ended, died = end.span.first != NEVER, reason.among(death.codes)
    not_known = is_no_answer(reason, [*death.unknown, *unknown])
    # In a column that marks deaths alone, an empty cell is a separation.
    if (ended & ~died & ~not_known & ~reason.empty).any():
        not_known |= reason.empty
    if question := union.dates["end"].filter:
        not_known |= ~table[question.column].among(question.happened)
    return np.select([ended & died, ended & not_known], [1.0, np.nan], default=0.0)


def _merged_order(unions: Sequence[_Union], slots: Mapping[str, Slots], ends_known: bool) -> Indices:
    """For each person the slots by their start, and within one month or year by their end.

    A union with no date of its start stands as early as it can have begun, so that the checks find all that
    may be later unusable. If it has not ended, it is the last.
    """
    start, end = slots["start"], slots["end"]
    just_after_the_one_above = np.array([union.not_before for union in unions]) + 0.25
    is_current = (end.first == NEVER) & ends_known
    position = np.where(
        start.undated, np.where(is_current, AFTER_ALL_DATES, just_after_the_one_above), start.middle
    )
    return np.lexsort((np.where(end.undated, AFTER_ALL_DATES, end.middle), position), axis=0)
