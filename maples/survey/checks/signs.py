"""Signs that a file which can be read does not mean what its mapping says. Each earns a note.

Those that leave no doubt, and so rule results out, are in `plausibility.py` and `weights.py`.
"""

import calendar
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from maples.arrays import Flags, Floats
from maples.notes.note import Note
from maples.survey.layout import DEATH_OF_END, NEVER, OWN_CALENDAR
from maples.survey.mapping.answers import DateReading
from maples.survey.mapping.codes import is_no_answer
from maples.survey.mapping.entries import Codes, DateEntry, FileMapping
from maples.survey.mapping.selection import Selection
from maples.survey.mapping.table import Table
from maples.survey.preset import Preset
from maples.survey.settings import as_list

_FEWEST_ROWS, _LEAST_SHARE = 10, 0.05
"""Fewer rows than both of these may be slips, which the checks count."""
_LATEST_LIKELY_YEAR = 2045


def doubts_on_dates(
    table: Table, mapping: FileMapping, readings: Mapping[str, DateReading], unknown: Codes
) -> Iterator[Note]:
    for name, entry in mapping.dates.items():
        if name not in readings or entry.kind == "constant":
            continue
        dated = _holds_a_date(table, entry, unknown)
        if entry.when:
            yield from _other_ends(name, readings, dated)
        yield from _unlisted_answers(table, name, entry, dated, unknown)
        if entry.kind == "age":
            yield from _ages_of_zero(name, readings[name].span.first == 0, dated)


def _holds_a_date(table: Table, entry: DateEntry, unknown: Codes) -> Flags:
    column = table[entry.sources[0]]
    codes = [*entry.never, *entry.unknown, *entry.not_collected, *unknown]
    return ~column.empty & ~column.flagged & ~column.among(codes)


def _are_many(rows: Flags, dated: Flags) -> bool:
    return bool(rows.sum() >= max(_FEWEST_ROWS, _LEAST_SHARE * dated.sum()))


def _other_ends(name: str, readings: Mapping[str, DateReading], dated: Flags) -> Iterator[Note]:
    """`when` turns an end for another reason into "never", though a partner's death ends the risk."""
    persons = int((dated & (readings[name].span.first == NEVER)).sum())
    if persons and name in DEATH_OF_END:
        yield Note("survey.other_ends_of_union", name, persons=persons, died=DEATH_OF_END[name])
    elif persons and name == "div" and "ved" not in readings:
        yield Note("survey.other_ends_of_marriage", name, persons=persons)


def _unlisted_answers(
    table: Table, name: str, entry: DateEntry, dated: Flags, unknown: Codes
) -> Iterator[Note]:
    """A reason that is mapped as a filter leaves out everyone with another reason, such as all widows."""
    if not entry.filter:
        return
    answer = table[entry.filter.column]
    listed = answer.among([*entry.filter.happened, *entry.filter.never])
    unlisted = dated & ~listed & ~answer.empty & ~is_no_answer(answer, [*entry.unknown, *unknown])
    if _are_many(unlisted, dated):
        yield Note("survey.unlisted_answers", name, dates=int(unlisted.sum()), column=answer.name)


def _ages_of_zero(name: str, at_zero: Flags, dated: Flags) -> Iterator[Note]:
    if _are_many(at_zero, dated):
        yield Note("survey.age_zero", name, persons=int(at_zero.sum()))


def dates_in_one_month(readings: Mapping[str, DateReading]) -> Iterator[Note]:
    """Years that were saved as dates, such as 1 January, put each event up to a year from where it was."""
    for name in filter(readings.__contains__, ("birth", "exit", "marr", "partn", "ch1")):
        span = readings[name].span
        months = span.first[np.isfinite(span.first) & (span.width == 0)]
        if (
            len(months) >= 100
            and not span.is_age
            and not np.ptp(months % 12)
            and len(np.unique(months)) >= 10
        ):
            month = calendar.month_name[int(months[0] % 12) + 1]
            yield Note("survey.one_month", name, dates=len(months), month=month)


def lost_letter_codes(whole: Table, preset: Preset) -> Iterator[Note]:
    """R and pandas save Stata's `.a` as an empty cell, which in a date means "did not happen"."""
    if _expects_letters(preset.columns) and not any(c.flagged.any() for _, c in whole.cells.values()):
        yield Note("survey.lost_letter_codes")


def _expects_letters(written: Mapping[str, Any]) -> bool:
    """Whether some entry has no other code for "unknown". The ESS has numbers in all but its Stata file."""
    codes = as_list(written.get("unknown"))
    if codes and all(re.fullmatch(r"\.[a-z]", str(code)) for code in codes):
        return True
    return any(_expects_letters(entry) for entry in written.values() if isinstance(entry, Mapping))


def ever_married_marker(table: Table, preset: Preset) -> str:
    """A note on the preset's evidence that only ever-married persons were interviewed, or empty."""
    for name, codes in preset.ever_married.items():
        if name in table and table[name].among(codes).any():
            return Note("survey.marker_is", column=table[name].name, code=codes[0])
    for name, limit in preset.ever_married_above.items():
        if name in table and (table[name].numbers > limit).any():
            return Note("survey.marker_above", column=table[name].name, limit=limit)
    return ""


def calendar_notes(table: Table, preset: Preset, interviewed: Floats) -> Iterator[Note]:
    """For a survey that is read without `shift_months`."""
    if OWN_CALENDAR in table:
        column = table[OWN_CALENDAR]
        if len(stated := column.numbers[np.isfinite(column.numbers) & (column.numbers != 0)]):
            yield Note("survey.own_calendar", column=column.name, shift=int(stated[0]))
            return
    for name, shifts in preset.calendars.items():
        if name not in table:
            continue
        column = table[name]
        for survey_name in column.cells.text[np.unique(column.codes)].str.upper():
            # The longest start counts: NP3 has another calendar than the later NP.
            if start := max(filter(survey_name.startswith, shifts), key=len, default=""):
                yield Note("survey.own_calendar", column=column.name, shift=shifts[start])
                return
    if (year := int(np.median(interviewed) // 12)) > _LATEST_LIKELY_YEAR:
        yield Note("survey.late_interviews", year=year)


def factor_notes(selection: Selection, preset: Preset, numbers: Mapping[str, Floats]) -> Iterator[Note]:
    """Where a preset's all-women factor, which is that of the whole survey, is applied to a part of it."""
    entry = selection.mapping.items.get("all_women_factor")
    if not (entry and entry.optional and (numbers.get("all_women_factor", np.ones(1)) > 1).any()):
        return
    naming_surveys = {name.lower() for name in preset.one_value_of}
    if parts := [name for name in selection.where if str(name).lower() not in naming_surveys]:
        yield Note("survey.factor_of_whole", part=str(parts[0]), column=entry.parts[0])
