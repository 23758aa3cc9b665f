"""The rows that can stand for a person: those with a birth, an interview, a sex and a weight."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maples.arrays import Flags, Floats, Indices
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.mapping.answers import Cases, DateReading, Span
from maples.survey.mapping.codes import labelled_as_no_age
from maples.survey.mapping.dates import FEWEST_TO_JUDGE, DateRules, read_date
from maples.survey.mapping.entries import DateEntry, FileMapping
from maples.survey.mapping.levels import read_sex
from maples.survey.mapping.persons import id_keys, read_ids, read_weights
from maples.survey.mapping.table import Table
from maples.survey.mapping.time_scales import OLDEST

_YOUNGEST, _OLDEST_LIKELY = 10, 105
_CODES_FROM, _LEAST_CODE_SHARE = 95, 0.05


@dataclass(frozen=True, eq=False)
class Respondents:
    table: Table
    """Their rows, in the order of their ids' keys."""
    persons: pd.DataFrame
    birth: DateReading
    interview: DateReading
    left_out: Cases

    @property
    def sexes(self) -> dict[str, Flags]:
        return {sex: self.persons["sex"].to_numpy() == code for sex, code in SEXES.items()}

    @property
    def ages(self) -> Floats:
        """In months, at the interview."""
        return _months_old(self.birth.span, self.interview.span)

    @property
    def lives(self) -> tuple[Floats, Floats]:
        """Each person's earliest month of birth, and latest month of interview."""
        birth, interview = self.birth.span, self.interview.span
        born = interview.first - birth.first - birth.width if birth.is_age else birth.first
        return born.astype(np.float64), (interview.first + interview.width).astype(np.float64)


def read_respondents(table: Table, mapping: FileMapping, rules: DateRules, notes: list[Note]) -> Respondents:
    weight = read_weights(table, mapping.items.get("weight"), notes)
    birth, interview = _read_lives(table, mapping, rules, np.flatnonzero(weight != 0))
    ids = read_ids(table, mapping.items.get("id"), birth.first, notes)
    sex = read_sex(table, mapping.items["sex"], rules.unknown, notes)
    age = _months_old(birth, interview)
    _refuse_unlikely_ages(table, mapping, age)
    _refuse_code_for_birth(table, mapping.dates["birth"], birth, age)

    # A weight of 0 marks those who were not interviewed, so it explains whatever else they lack.
    not_interviewed = weight == 0
    lacking = {
        "birth": ~np.isfinite(birth.first) | (np.isfinite(age) & ((age < 0) | (age > 12 * (OLDEST + 2)))),
        "int": ~np.isfinite(interview.first),
        "sex": sex == 0,
    }
    lacking = {name: lacks & ~not_interviewed for name, lacks in lacking.items()} | {"weight": ~(weight > 0)}
    keep, left_out = np.ones(len(table), dtype=bool), {}
    for name, lacks in lacking.items():
        for label, code in {**SEXES, "unknown": 0}.items():
            left_out["left_out", name, label] = ids.iloc[np.flatnonzero(keep & lacks & (sex == code))]
        keep &= ~lacks
    if not keep.any():
        raise _no_rows_left(table, mapping, lacking)

    keys = id_keys(ids)
    rows: Indices = np.flatnonzero(keep)
    rows = rows[np.lexsort((np.array(ids.str.len())[rows], keys[rows]))]
    scaled = weight[rows] / weight[rows].max()
    persons = pd.DataFrame(
        {
            "id": ids.array[rows],
            "key": keys[rows],
            "weight": scaled / scaled.mean(),
            "sex": sex[rows].astype("i1"),
        }
    )
    dates = (DateReading.of_all(span.take(rows)) for span in (birth, interview))
    return Respondents(table.only(rows), persons, next(dates), next(dates), left_out)


def _read_lives(table: Table, mapping: FileMapping, rules: DateRules, rows: Indices) -> list[Span]:
    """Birth and interview in these rows. Those of weight 0 were not interviewed, and may hold anything."""
    interview = read_date(table.only(rows), mapping.dates["int"], rules).span
    birth = read_date(table.only(rows), mapping.dates["birth"], replace(rules, interviewed=interview)).span
    spans = []
    for span in (birth, interview):
        first, width = np.full(len(table), np.nan), np.zeros(len(table))
        first[rows], width[rows] = span.first, span.width
        spans.append(Span.of(first, width, span.is_age))
    return spans


def _months_old(birth: Span, interview: Span) -> Floats:
    """At most, at the interview."""
    with np.errstate(invalid="ignore"):  # NEVER − NEVER
        age = birth.first if birth.is_age else interview.first + interview.width - birth.first
    return age.astype(np.float64)


def _refuse_unlikely_ages(table: Table, mapping: FileMapping, age: Floats) -> None:
    """Read as century months, years make everyone a twelfth as old, and ages put all births before 1910."""
    years = age[np.isfinite(age)] / 12
    unlikely = {
        f"under {_YOUNGEST} or unborn": years < _YOUNGEST,
        f"over {_OLDEST_LIKELY}": years > _OLDEST_LIKELY,
    }
    for words, people in unlikely.items():
        if len(years) >= FEWEST_TO_JUDGE and people.mean() >= 0.9:
            birth, interview = mapping.dates["birth"], mapping.dates["int"]
            columns = " and ".join(f"'{name}'" for name in (*birth.sources, *interview.sources))
            raise MaplesError(
                f"{table.source.file}: by {columns}, nearly everyone is {words} at the interview. Check "
                "whether these hold years (`year`), century months (`cmc`) or, for the birth, an age (`age`)."
            )


def _refuse_code_for_birth(table: Table, entry: DateEntry, birth: Span, age: Floats) -> None:
    """One age such as 99, or one year such as 1900, that many have and that nobody else comes near."""
    if not entry.sources:
        return
    column = table[entry.sources[0]]
    years = np.where(np.isfinite(birth.first) & np.isfinite(age), age / 12, np.nan)
    suspect = (years >= _CODES_FROM) & ~((years >= _CODES_FROM - 8) & (years < _CODES_FROM)).any()
    if birth.is_age:
        suspect |= labelled_as_no_age(column) & np.isfinite(birth.first)
    for value, holders in zip(*np.unique(birth.first[suspect], return_counts=True), strict=True):
        if holders >= max(5, _LEAST_CODE_SHARE * len(table)):
            column.refuse(
                suspect & (birth.first == value),
                "seems to be a code, not a birth. List it under `unknown`, which leaves such rows out.",
            )


def _no_rows_left(table: Table, mapping: FileMapping, lacking: Mapping[str, Flags]) -> MaplesError:
    worst = max(lacking, key=lambda name: lacking[name].sum())
    column = next(dict(mapping.entries())[worst].columns(), worst)
    remedy = "Map `weight: null` for equal weights." if worst == "weight" else "Check its mapping and codes."
    return MaplesError(
        f"{table.source.file}, column '{column}': no rows are left, as {lacking[worst].sum():,} of "
        f"{len(table):,} have no usable `{worst}`. {remedy}"
    )
