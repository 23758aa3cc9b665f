"""The largest survey that is read. docs/survey-layout.md states these limits."""

from maples.errors import MaplesError

ROWS = 20_000_000
COLUMNS = 50_000
LINE_BYTES = 4 * 2**20
FILE_BYTES = 64 * 2**30
UNPACKED_BYTES = 4 * 2**30
"""Of a gzipped file, which has to be unpacked to be measured."""
WORKBOOK_BYTES = 2**30


def check(size: int | None, limit: int, unit: str, file: str, remedy: str = "") -> None:
    if size is not None and size > limit:
        remedy = remedy or "Save the rows and columns that you need as a smaller file."
        raise MaplesError(f"{file} is too large: the limit is {limit:,} {unit}. {remedy}")


def check_shape(rows: int | None, columns: int, file: str) -> None:
    check(rows, ROWS, "rows", file)
    check(columns, COLUMNS, "columns", file)
