"""Notes on mappings of dates that can be read, but may not mean what their author thinks."""

from collections.abc import Iterator, Mapping

from maples.arrays import Flags
from maples.survey.codes import is_no_answer
from maples.survey.dates import DateReading
from maples.survey.entries import Codes, DateEntry, FileMapping
from maples.survey.layout import DEATH_OF_END
from maples.survey.survey import NEVER
from maples.survey.table import Table

_FEWEST_ROWS, _LEAST_SHARE = 10, 0.05
"""Fewer rows than both of these may be slips, which the checks count."""


def doubts_on_dates(
    table: Table, mapping: FileMapping, readings: Mapping[str, DateReading], unknown: Codes
) -> Iterator[str]:
    for name, entry in mapping.dates.items():
        if name not in readings or entry.kind == "constant":
            continue
        dated = _holds_a_date(table, entry, unknown)
        if entry.when and (remedy := _how_to_heed_deaths(name, readings)):
            yield from _other_ends(name, dated & (readings[name].span.first == NEVER), remedy)
        yield from _unlisted_answers(table, name, entry, dated, unknown)
        if entry.kind == "age":
            yield from _ages_of_zero(name, readings[name].span.first == 0, dated)


def _holds_a_date(table: Table, entry: DateEntry, unknown: Codes) -> Flags:
    column = table[entry.sources[0]]
    codes = [*entry.never, *entry.unknown, *entry.not_collected, *unknown]
    return ~column.empty & ~column.flagged & ~column.among(codes)


def _are_many(rows: Flags, dated: Flags) -> bool:
    return bool(rows.sum() >= max(_FEWEST_ROWS, _LEAST_SHARE * dated.sum()))


def _how_to_heed_deaths(name: str, readings: Mapping[str, DateReading]) -> str:
    """Empty for a date that is no end of a marriage or union, or whose other ends are mapped too."""
    if name in DEATH_OF_END:
        return f"map `{name}` without `when`, and `{DEATH_OF_END[name]}` from the reason"
    return "map `ved` from the same columns" if name == "div" and "ved" not in readings else ""


def _other_ends(name: str, ended_otherwise: Flags, remedy: str) -> Iterator[str]:
    """`when` turns an end for another reason into "never"."""
    if ended_otherwise.any():
        yield (
            f"{ended_otherwise.sum():,} persons stay at risk of `{name}` after an end for another reason, "
            f"which lowers its rate. If those are deaths, {remedy}."
        )


def _unlisted_answers(
    table: Table, name: str, entry: DateEntry, dated: Flags, unknown: Codes
) -> Iterator[str]:
    """A reason that is mapped as a filter leaves out everyone with another reason, such as all widows."""
    if not entry.filter:
        return
    answer = table[entry.filter.column]
    listed = answer.among([*entry.filter.happened, *entry.filter.never])
    unlisted = dated & ~listed & ~answer.empty & ~is_no_answer(answer, [*entry.unknown, *unknown])
    if _are_many(unlisted, dated):
        yield (
            f"{unlisted.sum():,} dates of `{name}` are unusable, since their answer in '{answer.name}' is "
            "under neither `happened` nor `never` of the filter. If that column says which of several events "
            "is dated, write `when` in place of `filter`."
        )


def _ages_of_zero(name: str, at_zero: Flags, dated: Flags) -> Iterator[str]:
    if _are_many(at_zero, dated):
        yield (
            f"{at_zero.sum():,} persons have `{name}` at age 0. If 0 is a code, list it under `never` or "
            "`unknown` in that date's mapping: as an age it makes the rates wrong."
        )
