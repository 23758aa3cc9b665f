"""A survey in an Excel workbook."""

from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from maples.errors import MaplesError
from maples.survey.files.cells import Cells, Source
from maples.survey.files.content import Content
from maples.survey.files.sheets import UNCOMPUTED, UNCOMPUTED_PROBLEM, find_sheet, rows_below


def open_workbook(content: Content, expected: Collection[str], sheet: str | None) -> Source:
    header = find_sheet(content, expected, sheet)

    def row_number(row: int) -> int:
        return row + header.top + 2

    def read(places: Sequence[int]) -> list[Cells]:
        columns: list[list[Any]] = [[] for _ in places]
        for row, values in enumerate(rows_below(content, header)):
            for column, place in zip(columns, places, strict=True):
                column.append(values[place] if place < len(values) else None)
                if column[-1] is UNCOMPUTED:
                    here = f"{content.name}, column '{header.names[place]}', row {row_number(row)}"
                    raise MaplesError(f"{here}: {UNCOMPUTED_PROBLEM}")
        return [Cells.of(pd.Series(column, dtype=object)) for column in columns]

    return Source(content.name, header.names, read, row_number)
