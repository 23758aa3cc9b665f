"""Stata, SPSS and SAS files, with their value labels, missing codes and date formats."""

import io
from collections.abc import Sequence
from typing import Any

import pandas as pd

from maples.survey.files import limits
from maples.survey.files.cells import Cells, Source
from maples.survey.files.content import Content
from maples.survey.files.date_formats import clock_for, declared_cells
from maples.survey.files.decoding import decode
from maples.survey.files.portable import split_off_missing_codes

# pyreadstat holds a Python object for each cell, so a long file is read a few columns at a time.
_CELLS_AT_ONCE = 10_000_000


def open_statistical(content: Content, kind: str) -> Source:
    """`kind` is `dta`, `sav`, `por` or `sas7bdat`."""
    file = _PortableFile(content) if kind == "por" else _StatisticalFile(content, kind)
    _, layout = file.load(metadataonly=True)
    names = [file.text(name) for name in layout.column_names]
    limits.check_shape(layout.number_rows, len(names), content.name)

    def read(places: Sequence[int]) -> list[Cells]:
        wanted = [layout.column_names[place] for place in places]
        step = max(_CELLS_AT_ONCE // (layout.number_rows or 1), 1)
        return [cells for at in range(0, len(wanted), step) for cells in file.read(wanted[at : at + step])]

    labels = [file.text(label or "") for label in layout.column_labels]
    return Source(content.name, names, read, descriptions=dict(zip(names, labels, strict=False)))


class _StatisticalFile:
    def __init__(self, content: Content, kind: str) -> None:
        self._content, self._kind = content, kind
        self._undecoded = False
        """Once some text is not in the encoding that the file names, all is taken byte for byte."""

    def load(self, **options: Any) -> Any:
        import pyreadstat

        reader = getattr(pyreadstat, f"read_{self._kind}")
        options["disable_datetime_conversion"] = True  # it knows few of the formats, and no codes among dates
        if not self._undecoded:
            try:
                return reader(self._content.seekable(), **options)
            except (UnicodeDecodeError, pyreadstat.ReadstatError):
                self._undecoded = True
        return reader(self._content.seekable(), encoding="latin1", **options)

    def text(self, value: Any) -> Any:
        """A name, label or value, decoded by itself."""
        if self._undecoded and isinstance(value, str):
            return decode(value.encode("latin1", "replace"))
        return value

    def read(self, names: Sequence[str]) -> list[Cells]:
        frame, about = self.load(usecols=names, row_limit=limits.ROWS + 1, user_missing=self._kind == "sav")
        limits.check_shape(len(frame), len(names), self._content.name)
        # Asked for `.a` to `.z`, pyreadstat 1.3 can give any number for a plain `.` in the same column
        # of integers. So the values come from a reading without them, and only they from a second.
        if gappy := [name for name in names if self._kind != "sav" and frame[name].isna().any()]:
            tagged, about_tags = self.load(usecols=gappy, user_missing=True)
            about.missing_user_values = about_tags.missing_user_values
            for name, tags in about.missing_user_values.items():
                frame[name] = frame[name].astype(object).mask(tagged[name].isin(tags), tagged[name])
        return [self._cells(frame[name], about) for name in names]

    def _cells(self, column: pd.Series, about: Any) -> Cells:
        name = column.name
        if self._undecoded and not pd.api.types.is_numeric_dtype(column):
            column = column.map(self.text)
        # pyreadstat gives Stata's `.a` as the text "a".
        tags = {tag: f".{tag.lower()}" for tag in about.missing_user_values.get(name, ())}
        if tags:
            column = column.astype(object).replace(tags)
        labels = {
            tags.get(code, self.text(code)): self.text(label)
            for code, label in about.variable_value_labels.get(name, {}).items()
        }
        ranges = [(entry["lo"], entry["hi"]) for entry in about.missing_ranges.get(name, ())]
        clock = clock_for(self._kind, str(about.original_variable_types.get(name)))
        return declared_cells(column, clock, labels, ranges)


class _PortableFile(_StatisticalFile):
    def __init__(self, content: Content) -> None:
        super().__init__(content, "sav")
        self._bytes, self._missing = split_off_missing_codes(b"".join(content.blocks()))

    def load(self, **options: Any) -> Any:
        import pyreadstat

        options.pop("user_missing", None)
        frame, about = pyreadstat.read_por(
            io.BytesIO(self._bytes), disable_datetime_conversion=True, **options
        )
        about.missing_ranges = {
            name: [{"lo": low, "hi": high} for low, high in ranges] for name, ranges in self._missing.items()
        }
        return frame, about
