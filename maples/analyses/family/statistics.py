"""Official statistics to draw beside the results: a small table of `cohort, indicator, age, value`.

Read with the standard library, since the config is checked each time the Snakefile is read.
"""

import codecs
import csv
import io
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from maples.analyses.family.specification import FIRST_AGE, INDICATORS, LAST_AGE
from maples.errors import MaplesError, suggest

_EMPTY = {"", "na", ".", ":", "..", "n/a"}
# The limits of each number, whether it must be whole, and the words for that.
_NUMBERS = {
    "cohort": (1850, 2100, True, "a four-digit year of birth, such as 1960 for the cohort 1960–69"),
    "age": (FIRST_AGE, LAST_AGE, True, f"an exact age in whole years from {FIRST_AGE} to {LAST_AGE}"),
    "value": (0, 1, False, "a share from 0 to 1, such as 0.85 (or 85%)"),
}


class OfficialShare(NamedTuple):
    cohort: int
    indicator: str
    age: int
    value: float


def read_statistics(path: Path) -> list[OfficialShare]:
    """The rows of a delimited text file or of a workbook's first sheet. Rows without a value are skipped."""
    found: dict[tuple[int, str, int], OfficialShare] = {}
    for number, cells in _records(path):
        here = f"{path}, row {number}"
        if cells["value"].lower() in _EMPTY:
            continue
        indicator = cells["indicator"].lower()
        if indicator not in INDICATORS:
            raise MaplesError(
                f"{here}: unknown indicator '{cells['indicator']}'. {suggest(indicator, INDICATORS)}"
            )
        cohort, age, value = (_number(cells[column], column, here) for column in _NUMBERS)
        row = OfficialShare(int(cohort), indicator, int(age), value)
        if found.setdefault(row[:3], row) != row:
            raise MaplesError(
                f"{here}: {indicator} at age {row.age} in cohort {row.cohort} already has another value. "
                "Keep one of the two rows."
            )
    if not found:
        raise MaplesError(f"{path} has no row with a value. Fill it in, or remove the key `statistics`.")
    return sorted(found.values())


def _number(cell: str, column: str, here: str) -> float:
    low, high, whole, expected = _NUMBERS[column]
    try:
        value = float(cell.removesuffix("%").replace(",", ".")) / (100 if cell.endswith("%") else 1)
    except ValueError:
        value = math.nan
    if not low <= value <= high or (whole and value % 1):
        raise MaplesError(f"{here}, column {column}: '{cell}' is not allowed. Give {expected}.")
    return value


def _records(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    columns = OfficialShare._fields
    # Title rows may stand above the header, which is the row that names most of the columns.
    rows, top = max(
        ((rows, top) for rows in _readings(path) for top in range(min(len(rows), 30))),
        key=lambda choice: len({cell.lower() for cell in choice[0][choice[1]]} & set(columns)),
        default=([[]], 0),
    )
    header = [cell.lower() for cell in rows[top]]
    for column in columns:
        if header.count(column) != 1:
            raise MaplesError(
                f"{path} has {'more than one' if column in header else 'no'} column '{column}'. "
                f"Its header must name each of these once: {', '.join(columns)}."
            )
    for number, row in enumerate(rows[top + 1 :], start=top + 2):
        if not any(row):
            continue
        if any(row[len(header) :]) or len(row) <= max(map(header.index, columns)):
            raise MaplesError(
                f"{path}, row {number}: {len(row)} cells, but the header has {len(header)}. "
                "Look for a missing cell, or a decimal comma in a file that commas separate."
            )
        yield number, {column: row[header.index(column)] for column in columns}


def _readings(path: Path) -> list[list[list[str]]]:
    """The file's rows, once for each separator that it might have."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise MaplesError(
            f"{path} cannot be read ({error.strerror}). Give the path from the folder of config.yaml."
        ) from None
    try:
        if content.startswith(b"PK"):
            return [_sheet(content)]
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # All that is read is ASCII, so the accents of a title or a remark may be lost.
        lines = content.decode("utf-16" if wide else "utf-8-sig", errors="replace").splitlines()
        return [
            [
                [cell.strip() for cell in row]
                for row in csv.reader(lines, delimiter=mark, skipinitialspace=True)
            ]
            for mark in ",;\t| "
        ]
    except Exception:  # a damaged workbook fails in many ways
        raise MaplesError(
            f"{path} is neither delimited text nor an .xlsx workbook. Save it as CSV."
        ) from None


def _sheet(content: bytes) -> list[list[str]]:
    from openpyxl import load_workbook

    sheet = load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
    return [["" if cell is None else str(cell).strip() for cell in row] for row in sheet.values]
