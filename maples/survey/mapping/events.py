"""The events as the respondents reported them: single dates, histories, and their numbers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from maples.arrays import Floats
from maples.notes.note import Note
from maples.survey.layout import DEATH_OF_END, DIED_CHECKED, NEVER, UNUSABLE, births_among, standard_among
from maples.survey.mapping.answers import Cases, DateReading, Span
from maples.survey.mapping.births import Births, births_by_name, not_asked_until, rank_births
from maples.survey.mapping.codes import is_no_answer, read_counts, refuse_foreign_codes, total_untold
from maples.survey.mapping.dates import FEWEST_TO_JUDGE, IMPUTED, DateRules, flagged_as_imputed, read_date
from maples.survey.mapping.entries import BirthsEntry, Codes, ColumnEntry, FileMapping
from maples.survey.mapping.linked_histories import read_linked_births
from maples.survey.mapping.persons import serving_column
from maples.survey.mapping.respondents import Respondents
from maples.survey.mapping.selection import Selection
from maples.survey.mapping.slots import Slots, read_slot
from maples.survey.mapping.table import Table
from maples.survey.mapping.unions import read_unions

_MOST_OF_UNKNOWN_KIND = 0.25


@dataclass(eq=False)
class ReportedEvents:
    readings: dict[str, DateReading] = field(default_factory=dict)
    numbers: dict[str, Floats] = field(default_factory=dict)
    """As in `Survey.numbers`."""
    orphans: Cases = field(default_factory=dict)
    births: Births | None = None
    notes: list[Note] = field(default_factory=list)


def read_events(
    selection: Selection, respondents: Respondents, rules: DateRules, extra_dates: Collection[str]
) -> ReportedEvents:
    """A date that is mapped by itself replaces the one that a history gives."""
    mapping, table = selection.mapping, respondents.table
    events, rules = ReportedEvents(), replace(rules, born=_months_of_birth(respondents))
    if mapping.births:
        events.births = _read_births(selection, respondents, mapping.births, rules, events)
        events.readings |= events.births.readings
    if mapping.unions:
        unions = read_unions(selection, respondents, mapping.unions, rules)
        if unions.orphans is not None:
            events.orphans["no_respondent", "partn", "unknown"] = unions.orphans
        events.readings |= unions.readings
        events.numbers |= unions.deaths

    for name in (*standard_among(mapping.dates), *extra_dates):
        if (entry := mapping.dates.get(name)) and name not in ("birth", "int"):
            if entry.when:
                refuse_foreign_codes(table[entry.when.column], entry.when.codes, f"`when` of `{name}`")
            events.readings[name] = read_date(table, entry, rules)
    for end, died in DEATH_OF_END.items():
        if end in events.readings and died in mapping.items:
            events.numbers[died] = _read_death(table, mapping.items[died], rules.unknown)
    if not (DIED_CHECKED in table and table[DIED_CHECKED].among([True]).all()):
        _pass_over_scarce_reasons(events, mapping)
    for name in mapping.left_out:
        events.readings.pop(name, None)
        events.numbers.pop(name, None)

    if births_among({*mapping.dates, *mapping.left_out}) and (held := births_among(events.readings)):
        by_name = births_by_name({name: events.readings[name] for name in held}, respondents.lives)
        events.births = replace(by_name, dated=events.births.dated if events.births else None)
    if events.births:
        events.numbers["undated_until"] = events.births.undated_until
        if events.births.only_recent and selection.settings.get("sample") != "all":
            events.numbers["not_asked_until"] = not_asked_until(events.births, respondents.lives[1])
    order = dict.fromkeys([*standard_among(events.readings), *extra_dates])
    events.readings = {name: events.readings[name] for name in order if name in events.readings}
    _enter_imputation_flags(events, table, mapping)
    return events


def _pass_over_scarce_reasons(events: ReportedEvents, mapping: FileMapping) -> None:
    """Ends of unknown kind are left out. Where they are many, that errs more than ignoring deaths does."""
    if "died" not in events.numbers or "diss" not in events.readings:
        return
    unknown = np.isnan(events.numbers["died"][np.isfinite(events.readings["diss"].span.first)])
    if len(unknown) < FEWEST_TO_JUDGE or unknown.mean() <= _MOST_OF_UNKNOWN_KIND:
        return
    events.notes.append(Note("mapping.ends_of_unknown_kind", share=float(unknown.mean())))
    for died in DEATH_OF_END.values():
        events.numbers.pop(died, None)
    if "ved" not in mapping.dates:
        events.readings.pop("ved", None)


def _months_of_birth(respondents: Respondents) -> Span:
    birth, interview = respondents.birth.span, respondents.interview.span
    return Span.of(respondents.lives[0], birth.width + interview.width * birth.is_age)


def _enter_imputation_flags(events: ReportedEvents, table: Table, mapping: FileMapping) -> None:
    """The producer's flags follow a date through its history as a finding. They move to the numbers."""
    for name in ("birth", "int"):
        if flag := mapping.dates[name].imputed:
            events.numbers[f"imputed {name}"] = flagged_as_imputed(table, flag).astype(float)
    for name, reading in events.readings.items():
        if IMPUTED in reading.findings:
            findings = dict(reading.findings)
            events.numbers[f"imputed {name}"] = findings.pop(IMPUTED).astype(float)
            events.readings[name] = replace(reading, findings=findings)


def _read_births(
    selection: Selection,
    respondents: Respondents,
    entry: BirthsEntry,
    rules: DateRules,
    events: ReportedEvents,
) -> Births:
    """Also enters the total and the rows without a respondent in `events`."""
    table = respondents.table
    notes: Sequence[Note] = ()
    if entry.link:
        found = read_linked_births(selection, respondents, entry, entry.link, rules)
        events.orphans["no_respondent", "births", "unknown"] = found.orphans
        slots, notes = found.slots, found.notes
    else:
        dates = entry.slots[::-1] if entry.order == "youngest_first" else entry.slots
        slots = Slots.of([read_slot(table, date, rules, list(respondents.sexes.values())) for date in dates])
    if entry.total:
        events.numbers["total"] = read_counts(table[entry.total], rules.unknown)
        slots = _with_untold(slots, respondents, entry, events.numbers["total"])
    births = rank_births(slots, entry, events.numbers.get("total"), respondents.lives)
    return replace(births, notes=[*notes, *births.notes])


def _with_untold(slots: Slots, respondents: Respondents, entry: BirthsEntry, total: Floats) -> Slots:
    """Someone with no birth and a total that is refused or unknown may have had a child at any time."""
    table, date, sexes = respondents.table, entry.slots[0], list(respondents.sexes.values())
    untold = total_untold(table[str(entry.total)], total, date.never, sexes, respondents.ages)
    untold &= (slots.first == NEVER).all(axis=0)
    if date.filter and not entry.link:
        answer = table[date.filter.column]
        untold &= answer.missing | ~answer.among(date.filter.never)
    if not untold.any():
        return slots
    in_first = untold & (np.arange(len(slots)) == 0)[:, None]
    first = np.where(in_first, np.float32(UNUSABLE), slots.first)
    return replace(slots, first=first, findings={**slots.findings, "total_untold": in_first})


def _read_death(table: Table, entry: ColumnEntry, unknown: Codes) -> Floats:
    """1 where the partner died, NaN where that is not known, and else 0."""
    column = serving_column(table, entry)
    died, not_known = column.among(entry.codes or [True]), is_no_answer(column, [*entry.unknown, *unknown])
    column.refuse_broken([*entry.unknown, *unknown])
    if not entry.codes:
        column.refuse(
            ~died & ~not_known & ~column.empty & ~column.among([False]),
            "is neither 1 (the partner died) nor 0. Map `{column: ..., codes: [...]}` with the codes for a "
            "death.",
        )
    return np.select([died, not_known], [1.0, np.nan], default=0.0)
