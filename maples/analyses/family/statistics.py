"""Official statistics to draw beside the results: a small table of `cohort, indicator, age, value`."""

from pathlib import Path
from typing import NamedTuple

from maples.analyses.family.specification import FIRST_AGE, INDICATORS, LAST_AGE
from maples.errors import MaplesError, suggest
from maples.survey.files.side_table import cell_number, is_missing, read_side_table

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
    """The rows of a delimited text file or of a workbook. Rows without a value are skipped."""
    found: dict[tuple[int, str, int], OfficialShare] = {}
    columns = OfficialShare._fields
    for number, cells in read_side_table(path, columns).records(columns):
        here = f"{path}, row {number}"
        if is_missing(cells["value"]):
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
    value = cell_number(cell)
    if not low <= value <= high or (whole and value % 1):
        raise MaplesError(f"{here}, column {column}: '{cell}' is not allowed. Give {expected}.")
    return value
