"""Stata, SPSS, SAS, Parquet and Excel files, and DataFrames."""

import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from maples.survey.files import limits
from maples.survey.files.cells import Cells, as_text, trim
from maples.survey.files.source import HEADER_WITHIN, Source, header_score

# pyreadstat holds a Python object for each cell, so a long file is read a few columns at a time.
_CELLS_AT_ONCE = 10_000_000


def open_frame(frame: pd.DataFrame) -> Source:
    limits.check_shape(len(frame), len(frame.columns), "the DataFrame")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [trim(as_text(name)) for name in frame.columns]
    return Source("the DataFrame", names, lambda places: [Cells.of(frame.iloc[:, at]) for at in places])


def open_parquet(path: Path) -> Source:
    from pyarrow import parquet

    with parquet.ParquetFile(path) as file:
        names = file.schema_arrow.names
        limits.check_shape(file.metadata.num_rows, len(names), str(path))

    def read(places: Sequence[int]) -> list[Cells]:
        with parquet.ParquetFile(path) as file:
            columns = (file.read([names[place]], use_threads=False).column(0) for place in places)
            return [Cells.of(column.to_pandas()) for column in columns]

    return Source(str(path), [trim(name) for name in names], read)


def open_statistical(path: Path, kind: str) -> Source:
    """`kind` is `dta`, `sav` or `sas7bdat`."""
    import pyreadstat

    def load(**options: Any) -> Any:
        reader = getattr(pyreadstat, f"read_{kind}")
        try:
            return reader(str(path), **options)
        except (UnicodeDecodeError, pyreadstat.ReadstatError):  # older files do not name their encoding
            return reader(str(path), encoding="latin1", **options)

    _, layout = load(metadataonly=True)
    names = layout.column_names
    limits.check_shape(layout.number_rows, len(names), str(path))

    def read(places: Sequence[int]) -> list[Cells]:
        wanted, columns = [names[place] for place in places], []
        step = max(_CELLS_AT_ONCE // (layout.number_rows or 1), 1)
        for first in range(0, len(wanted), step):
            some = wanted[first : first + step]
            frame, about = load(usecols=some, row_limit=limits.ROWS + 1, user_missing=kind == "sav")
            limits.check_shape(len(frame), len(names), str(path))
            # Asked for `.a` to `.z`, pyreadstat 1.3 can give any number for a plain `.` in the same column
            # of integers. So the values come from a reading without them, and only they from a second.
            if gappy := [name for name in some if kind != "sav" and frame[name].isna().any()]:
                tagged, about_tags = load(usecols=gappy, user_missing=True)
                about.missing_user_values = about_tags.missing_user_values
                for name, tags in about.missing_user_values.items():
                    frame[name] = frame[name].astype(object).mask(tagged[name].isin(tags), tagged[name])
            columns += [_declared(frame[name], about) for name in some]
        return columns

    return Source(str(path), names, read)


def _declared(column: pd.Series, about: Any) -> Cells:
    """A column with its value labels and missing codes. pyreadstat gives Stata's `.a` as the text "a"."""
    name = column.name
    tags = {tag: f".{tag.lower()}" for tag in about.missing_user_values.get(name, ())}
    if tags:
        column = column.astype(object).replace(tags)
    if str(about.original_variable_types.get(name)).startswith(("%tm", "%-tm")):
        column = column.map(_stata_month, na_action="ignore")
    labels = {
        tags.get(code, code): label for code, label in about.variable_value_labels.get(name, {}).items()
    }
    ranges = [(entry["lo"], entry["hi"]) for entry in about.missing_ranges.get(name, ())]
    return Cells.of(column, labels=labels, user_missing=ranges)


def _stata_month(value: Any) -> str:
    return value if isinstance(value, str) else f"{1960 + int(value) // 12}-{int(value) % 12 + 1:02}"


def open_workbook(path: Path, expected: Collection[str]) -> Source:
    """The sheet whose header fits best."""
    with zipfile.ZipFile(path) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
    limits.check(size, limits.WORKBOOK_BYTES, "bytes once unpacked", str(path), "Save it as CSV.")

    def sheets() -> Iterator[Any]:
        from openpyxl import load_workbook

        with path.open("rb") as file, closing(load_workbook(file, read_only=True, data_only=True)) as book:
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs write wrong ones
                yield sheet

    tops = [
        (number, top, [trim(as_text(cell)) for cell in row])
        for number, sheet in enumerate(sheets())
        for top, row in enumerate(islice(sheet.values, HEADER_WITHIN))
    ]
    chosen, top, names = max(tops, key=lambda top: header_score(top[2], expected), default=(0, 0, []))

    def read(places: Sequence[int]) -> list[Cells]:
        columns: list[list[Any]] = [[] for _ in places]
        for number, sheet in enumerate(sheets()):
            for row in islice(sheet.values, top + 1, 2**20) if number == chosen else ():
                for column, place in zip(columns, places, strict=True):
                    column.append(row[place] if place < len(row) else None)
        return [Cells.of(pd.Series(column, dtype=object)) for column in columns]

    return Source(str(path), names, read, lambda row: row + top + 2)
