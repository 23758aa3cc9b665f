"""A survey in an R file: a data frame, tibble or data.table, also as `haven` or `foreign` made it."""

import datetime
import zoneinfo
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.archive import listed
from maples.survey.files.cells import Cells, Source
from maples.survey.files.content import Content
from maples.survey.files.date_formats import DAY_SECONDS, Clock, days_since, declared_cells, month_of
from maples.survey.files.decoding import trim
from maples.survey.files.delimiters import header_score
from maples.survey.files.r_objects import RValue, read_objects


def open_r(content: Content, expected: Collection[str], name: str | None) -> Source:
    """`name` chooses among several tables."""
    table = _choose(read_objects(content), expected, name, content.name)
    file = f"{content.name}/{name}" if name else content.name
    columns, names = table.items(), [trim(word) for word in table.words("names")]
    lengths = [column.length() for column in columns if "dim" not in column.attributes]
    rows = max(lengths, default=0)
    limits.check_shape(rows, len(columns), file)

    def read(places: Sequence[int]) -> list[Cells]:
        found = []
        for place in places:
            values = columns[place].vector() if columns[place].length() == rows else None
            if values is None:
                raise MaplesError(
                    f"{file}, column '{names[place]}': this is a list or a matrix, not one value for each "
                    "row. In R, make it a plain column."
                )
            found.append(_cells(columns[place], values))
        return found

    # haven labels each column, and foreign the table.
    labels = (
        table.words("variable.labels")
        or table.words("var.labels")
        or [" ".join(c.words("label")) for c in columns]
    )
    return Source(file, names, read, descriptions=dict(zip(names, labels, strict=False)))


def _is_table(value: RValue) -> bool:
    from_read_spss = "label.table" in value.attributes
    return bool(value.items()) and ("data.frame" in value.words("class") or from_read_spss)


def _choose(objects: Mapping[str, RValue], expected: Collection[str], name: str | None, file: str) -> RValue:
    tables = {key: value for key, value in objects.items() if _is_table(value)}
    for key, value in objects.items():
        if "class" not in value.attributes:  # a plain list may hold them; a fitted model's do not count
            parts = value.words("names")
            for number, item in enumerate(value.items()):
                if _is_table(item):
                    part = (parts[number] if parts else "") or str(number + 1)
                    tables[f"{key}${part}" if key else part] = item
    if not tables:
        others = f", only {listed(objects)}" if any(objects) else ""
        raise MaplesError(
            f"{file} holds no table (data frame){others}. In R, save the survey as one: "
            'saveRDS(as.data.frame(survey), "survey.rds").'
        )
    if name:
        if name not in tables:
            remedy = f"Choose from: {listed(tables)}." if any(tables) else "Name the file alone."
            raise MaplesError(f"{file} holds no table '{name}'. {remedy}")
        return tables[name]
    # A table of labels or regions may lie beside the survey. Between two likely ones, the user chooses.
    known = {key: header_score(table.words("names"), expected)[0] for key, table in tables.items()}
    likely = [key for key in tables if 2 * known[key] >= max(known.values())]
    if len(likely) > 1:
        raise MaplesError(
            f"{file} holds several tables: {listed(likely)}. Choose one, as in {file}/{listed(likely[:1])}"
        )
    return tables[likely[0]]


def _cells(column: RValue, values: Any) -> Cells:
    classes = column.words("class")
    if "factor" in classes:
        places, levels = pd.factorize(column.attributes["levels"].vector())  # levels may repeat, or be NA
        codes = np.append(-1, places)[np.nan_to_num(values).astype(int)]
        return Cells.of(pd.Categorical.from_codes(codes, pd.Index(levels, dtype=object)))
    if column.is_logical:
        return Cells.of(pd.array(values, dtype="boolean"))
    if "integer64" in classes:  # bit64 keeps them in the bytes of doubles
        whole = values.view(np.int64)
        return Cells.of(pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min))
    clock = _clock(column, values)
    return declared_cells(_with_tags(values), clock, _labels(column), _user_missing(column))


def _with_tags(values: Any) -> pd.Series:
    """haven keeps Stata's `.a` as an NA with the letter in its fifth byte."""
    series = pd.Series(values)
    if values.dtype != float:
        return series
    letters = np.where(series.isna(), (values.view(np.uint64) >> 32) & 0xFF, 0)
    if letters.any():
        series = series.astype(object)
        series[letters > 0] = [f".{chr(letter).lower()}" for letter in letters[letters > 0]]
    return series


def _labels(column: RValue) -> dict[Any, str]:
    labels = column.attributes.get("labels") or column.attributes.get("value.labels")
    if labels is None or (codes := labels.vector()) is None:
        return {}
    return dict(zip(_with_tags(codes).tolist(), labels.words("names"), strict=False))


def _user_missing(column: RValue) -> list[tuple[Any, Any]]:
    """SPSS's codes, as `haven::read_sav(user_na = TRUE)` keeps them."""
    codes, span = (column.attributes.get(name) for name in ("na_values", "na_range"))
    return [
        *((code, code) for code in (codes.vector() if codes else ())),
        *([tuple(span.vector())] if span else []),
    ]


def _clock(column: RValue, values: Any) -> Clock | None:
    classes = column.words("class")
    if "Date" in classes:
        return days_since(1970)
    if "yearmon" in classes:
        return lambda years: month_of(round(12 * years))
    if "POSIXct" not in classes:
        return None
    try:
        zone = zoneinfo.ZoneInfo(column.words("tzone")[0])
    except (IndexError, ValueError, OSError, zoneinfo.ZoneInfoNotFoundError):
        # The zone was that of the user's computer. Dates without a time are midnight there, which may be
        # the evening before in Greenwich: take the nearest midnight.
        midnights = not (values[np.isfinite(values)] % 900).any()
        greenwich = days_since(1970, per_day=DAY_SECONDS)
        return lambda seconds: greenwich(seconds + (DAY_SECONDS / 2 - 1 if midnights else 0))
    origin = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    return lambda seconds: (origin + datetime.timedelta(seconds=seconds)).astimezone(zone).date().isoformat()
