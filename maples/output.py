"""Result files: the same bytes on every machine, and text that stays text in a spreadsheet."""

import csv
import io
import json
import math
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_TEXT_COLUMNS = ("country", "transition", "covariate", "level", "note", "scenario", "term")
_ROWS_AT_ONCE = 50_000
"""As text, a row takes ten times its memory as numbers."""


def as_cell(text: str) -> str:
    """`text` as a spreadsheet cell that is never run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def from_cell(cell: str) -> str:
    """The reverse of `as_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _cells(column: pd.Series) -> list[str]:
    if column.dtype.kind == "f" and isinstance(column.dtype, np.dtype):
        return ["" if value != value else f"{value:.10g}" for value in column.tolist()]
    codes, values = pd.factorize(column)
    spelt = [
        str(v).lower() if isinstance(v, bool) else f"{v:.10g}" if isinstance(v, float) else as_cell(str(v))
        for v in values.tolist()
    ]
    return list(np.array([*spelt, ""], dtype=object)[codes])


def csv_text(table: pd.DataFrame, header: bool = True) -> str:
    """A table as CSV: ten significant digits, `true` and `false`, empty for missing."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(as_cell(str(name)) for name in table.columns)
    writer.writerows(zip(*(_cells(column) for _, column in table.items()), strict=True))
    return text.getvalue()


def write_csv(table: pd.DataFrame, path: Path, append: bool = False) -> None:
    with path.open("a" if append else "w", encoding="utf-8", newline="") as file:
        for first in range(0, max(len(table), 1), _ROWS_AT_ONCE):
            file.write(csv_text(table.iloc[first : first + _ROWS_AT_ONCE], header=not (append or first)))


def read_csv(path: Path, text: Collection[str] = ()) -> pd.DataFrame:
    """Read what `write_csv` wrote. Names such as `NA` or `01` stay text, also in the columns `text`."""
    as_text = dict.fromkeys([*_TEXT_COLUMNS, *text], object)
    table = pd.read_csv(path, dtype=as_text, keep_default_na=False, na_values=[""], low_memory=False)
    for name in as_text.keys() & set(table.columns):
        codes, words = pd.factorize(table[name].to_numpy())  # an empty cell has the code −1
        table[name] = pd.array([*map(from_cell, words), ""], dtype="str")[codes]
    return table


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    return value


def write_json(value: Any, path: Path, indent: int | None = 2) -> None:
    """Strict JSON: what is not a finite number is `null`."""
    text = json.dumps(_plain(value), indent=indent, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8", newline="")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))
