"""A file of official rates → its figures, whether it has a row for each or a column for each year."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from maples.analyses.official import cells
from maples.analyses.official.settings import OfficialSource
from maples.errors import MaplesError, suggest
from maples.survey.files.side_table import SideRow, SideTable, read_side_table

T = TypeVar("T")
ASFR = "asfr"

_HEADINGS = {
    "age": ("age", "ardy"),
    "year": ("year", "time_period", "time"),
    "rate": ("rate", "asfr", "obs_value", "value", "values"),
}
"""The names under which each column comes, the best first."""
_PLACES = ("geo", "country", "code", "cntry")
_HIGHEST_ASFR, _HIGHEST_RATE = 0.8, 3
"""For each person and year. The highest fertility on record, the Hutterites', is under 0.6."""


class OfficialFigure(NamedTuple):
    indicator: str
    """`asfr`, or a transition."""
    sex: str
    reached: bool | None
    """Whether age is that reached in the year, not completed years. None if a `rates` table is silent."""
    year: int | None
    ages: range
    rate: float


def read_fertility(source: OfficialSource) -> list[OfficialFigure]:
    return _read(source, None)


def read_transition_rates(source: OfficialSource, transitions: Collection[str]) -> list[OfficialFigure]:
    return _read(source, transitions)


def _read(source: OfficialSource, transitions: Collection[str] | None) -> list[OfficialFigure]:
    expected = [*(name for names in _HEADINGS.values() for name in names), *_PLACES, "transition", "sex"]
    table = _chosen_rows(_tidied(read_side_table(source.path, expected)), source.where)
    if transitions is None:
        table = _without_men(table)
    found: dict[tuple[object, ...], tuple[int, OfficialFigure]] = {}
    for number, figure in _figures(table, transitions):
        earlier, other = found.setdefault(figure[:-1], (number, figure))
        if other != figure:
            raise MaplesError(_two_values(table, earlier, number))
    if not found:
        raise MaplesError(f"{table.file} has no rate by age{' in the chosen rows' if source.where else ''}.")

    figures = [figure._replace(rate=figure.rate / source.per) for _, figure in found.values()]
    highest = max(figure.rate for figure in figures)
    if highest > (_HIGHEST_ASFR if transitions is None else _HIGHEST_RATE):
        raise MaplesError(
            f"{table.file} has a rate of {highest:g} for each person and year, which cannot be. If "
            "its rates are per thousand, add `per: 1000` beside `file`, or divide them by 1000."
        )
    return figures


def _tidied(table: SideTable) -> SideTable:
    """Without the labels in headings such as `geo: Geopolitical entity`, and the notes below the table."""
    header = [cells.spellings(name)[0] for name in table.header]
    rows = list(table.rows)
    while rows and not any(rows[-1].cells[1:]) and not rows[-1].cells[0][:1].isdigit():
        rows.pop()
    return replace(table, header=header, rows=rows)


def _values(table: SideTable, column: str) -> list[str]:
    return list(dict.fromkeys(row[column] for _, row in table.records([column])))


def _listed(values: Sequence[str], most: int = 70) -> str:
    return ", ".join(values[:most]) + (f" and {len(values) - most} more" if len(values) > most else "")


def _chosen_rows(table: SideTable, where: Mapping[str, str]) -> SideTable:
    if not table.rows:
        raise MaplesError(f"{table.file} has a header but no rows. Check that it was saved whole.")
    for column, wanted in where.items():
        if column not in table.header:
            names = [name for name in table.header if name and not cells.is_year(name)]
            raise MaplesError(
                f"`where` names '{column}', which is no column of {table.file}. {suggest(column, names)}"
            )
        values = _values(table, column)
        matching = {value for value in values if wanted.lower() in (value.lower(), *cells.spellings(value))}
        if not matching:
            raise MaplesError(
                f"{table.file} has no {column} '{wanted}'. Under `where`, choose from: {_listed(values)}."
            )
        place = table.header.index(column)
        table = replace(table, rows=[row for row in table.rows if row.cells[place] in matching])

    for column in _PLACES:
        if column in table.header and column not in where and len(values := _values(table, column)) > 1:
            raise MaplesError(
                f"{table.file} holds several countries. Choose one beside `file`, as in "
                f"`where: {{{column}: {values[0]}}}`, from: {_listed(values)}."
            )
    return table


def _without_men(table: SideTable) -> SideTable:
    """Some offices publish the fertility of men beside that of women."""
    if "sex" not in table.header:
        return table
    of_men = {number for number, row in table.records(["sex"]) if cells.is_of_men(row["sex"])}
    if of_men and len(of_men) == len(table.rows):
        raise MaplesError(f"{table.file}: by the column 'sex', these rates are men's. Give those of women.")
    return replace(table, rows=[row for row in table.rows if row.number not in of_men])


def _columns(table: SideTable, of_transitions: bool) -> tuple[dict[str, str], list[str]]:
    """The heading of each column that is read, and the headings that hold rates."""
    headings = {
        role: present[0]
        for role, names in _HEADINGS.items()
        if (present := [name for name in names if name in table.header])
    }
    headings.setdefault("age", "age")
    headings |= {"agedef": "agedef"} if "agedef" in table.header else {}
    headings |= {"transition": "transition", "sex": "sex"} if of_transitions else {}
    years = [name for name in table.header if cells.is_year(name)]
    if "cohort" in table.header and "year" not in headings:
        raise MaplesError(f"{table.file} has rates of birth cohorts. Give those of calendar years.")
    if years and "rate" not in headings:
        return headings, years
    return headings, [headings.pop("rate", "rate")]


def _figures(table: SideTable, transitions: Collection[str] | None) -> Iterator[tuple[int, OfficialFigure]]:
    """Each rate that is not missing and not a total, with the number of its row."""
    headings, rate_columns = _columns(table, transitions is not None)
    for number, row in table.records([*headings.values(), *rate_columns]):

        def read(
            column: str, parse: Callable[[str], T], number: int = number, row: Mapping[str, str] = row
        ) -> T:
            try:
                return parse(row[column])
            except MaplesError as error:
                raise MaplesError(f"{table.file}, row {number}, column {column}: {error}") from None

        ages = read(headings["age"], lambda cell: cells.ages_of(cell, of_fertility=transitions is None))
        if ages is None:
            continue
        indicator, sex, reached = ASFR, "women", None if transitions is not None else False
        if transitions is not None:
            indicator = read("transition", lambda cell: cells.transition_of(cell, transitions))
            sex = read("sex", cells.sex_of)
        if "agedef" in headings or headings["age"] == "ardy":
            reached = headings["age"] == "ardy" or read("agedef", cells.is_age_reached)
        year = read(headings["year"], cells.year_of) if "year" in headings else None
        for column in rate_columns:
            if not math.isnan(rate := read(column, cells.rate_of)):
                own_year = cells.year_of(column) if cells.is_year(column) else year
                yield number, OfficialFigure(indicator, sex, reached, own_year, ages, rate)


def _two_values(table: SideTable, first: int, second: int) -> str:
    """The message for two rows that give one age and year different rates."""
    rows: list[SideRow] = [row for row in table.rows if row.number in (first, second)]
    cause = f"{table.file}, rows {first} and {second}: the same age and year have two rates."
    for name, one, other in zip(table.header, rows[0].cells, rows[-1].cells, strict=False):
        if name == "cohort":
            return f"{cause} These are Lexis triangles: give the file by year and age."
        if one != other and name and name not in _HEADINGS["rate"] and not cells.is_year(name):
            choices = _listed(_values(table, name))
            return f"{cause} They differ in '{name}': under `where`, choose from: {choices}."
    return f"{cause} Keep one of the two rows."
