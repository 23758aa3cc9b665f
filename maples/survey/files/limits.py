"""The largest survey that is read. docs/reference/survey-files.md states these limits."""

from maples.errors import MaplesError

ROWS = 20_000_000
COLUMNS = 50_000
LINE_BYTES = 4 * 2**20
FILE_BYTES = 64 * 2**30
UNPACKED_BYTES = 4 * 2**30
"""Of a compressed file or one in an archive, which has to be unpacked to be measured."""
WORKBOOK_BYTES = 2**30
SIDE_FILE_BYTES = 256 * 2**20
"""Of a dictionary or a side table, which is read whole."""


def check(size: int | None, limit: int, unit: str, file: str, remedy: str = "") -> None:
    if size is not None and size > limit:
        remedy = remedy or "Save the rows and columns that you need as a smaller file."
        raise MaplesError(f"{file} is too large: the limit is {limit:,} {unit}. {remedy}")


def check_shape(rows: int | None, columns: int, file: str) -> None:
    check(rows, ROWS, "rows", file)
    check(columns, COLUMNS, "columns", file)


def check_unpacked(size: int, file: str) -> None:
    remedy = "Save the rows and columns that you need as a smaller file, or, if it is no R file, unpack it."
    check(size, UNPACKED_BYTES, "bytes once unpacked", file, remedy)
