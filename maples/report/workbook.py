"""results.xlsx: the tables that the analyses declare, for a reader who uses a spreadsheet."""

import csv
import datetime
import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from maples.notes.labels import ChosenLabels, capitalised, label_of, level_label, listed, using_labels
from maples.options import ALL
from maples.output import as_cell, from_cell
from maples.report.palette import SYNTHETIC

MOST_ROWS = 1_048_576
"""Of an Excel sheet, with the header."""
_MOST_CHARACTERS = 32_767
"""Of a cell."""
_LONG_TABLE = 25_000
"""Rows."""
_CREATED = datetime.datetime(2000, 1, 1)
"""In place of the time of writing, so that the same results give the same bytes."""
_WIDEST, _WRAPPED_WIDTH = 60, 110
_BY_SIZE = "[>=100]#,##0.0;[>=10]0.00;0.0000"
"""One column may hold rates, ages and person-years."""
_CHARACTERS_BESIDE_FILTER = 4
_POINTS_PER_LINE = 15
_HOW_TO_READ = (
    "“lower” and “upper” are 95% confidence limits, and “se” is a standard error.",
    "An empty cell has no estimate: see its note, and the sheet Notes. Empty columns are hidden.",
)


@dataclass(frozen=True)
class SheetTable:
    title: str
    about: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    """As a CSV file spells them."""
    text: Sequence[str] = ()
    """The columns that hold names, even where these look like numbers or dates."""
    wrapped: bool = False
    """Whether the last column holds sentences, which are to be shown whole."""

    @property
    def synthetic(self) -> bool:
        at = self.header.index("synthetic") if "synthetic" in self.header else None
        return at is not None and any(row[at] == "true" for row in self.rows)


def read_table(title: str, about: str, text: Sequence[str], files: Iterable[tuple[str, Path]]) -> SheetTable:
    """The CSV files of these countries below each other. A file that has a column `country` keeps its own."""
    header: list[str] = []
    rows: list[Sequence[str]] = []
    for country, path in files:
        with path.open(encoding="utf-8", newline="") as file:
            names, *own = csv.reader(file)
        if "country" not in names:
            names, own = ["country", *names], [[country, *row] for row in own]
        header = header or names
        if names != header:
            raise ValueError(f"{path} has other columns than the first table of the sheet {title}.")
        rows += own
    return SheetTable(title, about, header, rows, ["country", *text])


def abridged(table: SheetTable, kept: Mapping[str, Sequence[int]], long: int = _LONG_TABLE) -> SheetTable:
    """Of a long table, only the rows that have these values in these columns. Its description says so."""
    if len(table.rows) <= long:
        return table
    for column, values in kept.items():
        at, cells = table.header.index(column), [str(value) for value in values]
        about = f"{table.about} Here “{column}” is only {listed(cells, 'or')}. The CSV files have all rows."
        table = replace(table, about=about, rows=[row for row in table.rows if row[at] in cells])
    return table


def with_groups_in_words(
    table: SheetTable, labels: Mapping[str, ChosenLabels], own: Mapping[str, str]
) -> SheetTable:
    """After `covariate` and `level`, a column `group` has both as the reports do.

    `labels` are each country's, and `own` those of the analysis.
    """
    if not {"covariate", "level"} <= set(table.header):
        return table
    country, covariate, level = map(table.header.index, ("country", "covariate", "level"))

    @cache
    def in_words(key: str, name: str, value: str) -> str:
        if name in (ALL, "baseline") and value == name:
            return "Everyone"
        with using_labels(labels[key]):
            return as_cell(f"{capitalised(label_of(name, own))}: {level_label(name, from_cell(value))}")

    rows = [
        [*row[: level + 1], in_words(row[country], row[covariate], row[level]), *row[level + 1 :]]
        for row in table.rows
    ]
    header = [*table.header[: level + 1], "group", *table.header[level + 1 :]]
    return replace(table, header=header, rows=rows, text=[*table.text, "group"])


def write_workbook(
    path: Path, tables: Sequence[SheetTable], countries: Sequence[Sequence[str]], most_rows: int = MOST_ROWS
) -> None:
    """`countries` are the key, the label and a description of each. A table without rows gets no sheet."""
    with path.open("wb") as file, Workbook(file, {"constant_memory": True}) as book:
        book.set_properties({"title": "Results of maples", "created": _CREATED})
        contents, formats = book.add_worksheet("Contents"), _Formats(book)
        sheets = []
        for table in tables:
            starts = range(0, len(table.rows), most_rows - 1)
            for number, start in enumerate(starts, start=1):
                name = table.title if number == 1 else f"{table.title} ({number})"
                rows = table.rows[start : start + most_rows - 1]
                _write_sheet(book.add_worksheet(name), table, rows, formats)
                sheets.append(
                    (name, len(rows), table.about if number == 1 else "The sheet before goes on here.")
                )
            if not table.rows:
                sheets.append((table.title, 0, "There is no such sheet, since there are no such results."))
        _write_contents(contents, sheets, countries, any(table.synthetic for table in tables), formats)


class _Formats:
    def __init__(self, book: Any) -> None:
        self.title = book.add_format({"bold": True, "font_size": 14})
        self.header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEEEEE", "align": "center"})
        self.heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEEEEE"})
        self.warning = book.add_format({"bold": True, "font_color": "#B00000"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.link = book.add_format({"font_color": "#0050A0", "underline": 1, "valign": "top"})
        self.count = book.add_format({"num_format": "#,##0", "valign": "top", "align": "left"})
        # With `@`, text also stays text when someone edits its cell.
        self.text = book.add_format({"num_format": "@", "valign": "top", "indent": 1})
        self.truth = book.add_format({"align": "center", "valign": "top"})
        self.numbers = {
            code: book.add_format({"num_format": code, "valign": "top"}) for code in ("0", _BY_SIZE)
        }


def _write_text(sheet: Any, row: int, column: int, text: str, form: Any) -> None:
    text = text[:_MOST_CHARACTERS]
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], form)
    else:
        sheet.write_string(row, column, text, form)


def _number_format(cells: Iterable[str]) -> str | None:
    """How a column of numbers is shown, or None if it holds anything else. Each cell keeps all its digits."""
    try:
        numbers = [float(cell) for cell in cells if cell]
    except ValueError:
        return None
    if not all(map(math.isfinite, numbers)):
        return None
    if all(number.is_integer() for number in numbers):
        return "0"
    return _BY_SIZE


def _set_up_column(
    sheet: Any, table: SheetTable, at: int, cells: set[str], formats: _Formats
) -> Callable[[int, str], object]:
    """Write its header, and return what writes one of its cells into a row."""
    name = table.header[at]
    is_wrapped = table.wrapped and name == table.header[-1]
    form, longest = formats.wrapped if is_wrapped else formats.text, max(map(len, cells))
    write: Callable[..., object] = partial(_write_text, sheet)
    value: Callable[[str], object] = from_cell
    if name not in table.text and (code := _number_format(cells)):
        write, value, form, longest = sheet.write_number, float, formats.numbers[code], 8
    elif name not in table.text and cells <= {"true", "false", ""}:
        write, value, form, longest = sheet.write_boolean, "true".__eq__, formats.truth, 5

    width = min(max(longest + 3, len(name) + _CHARACTERS_BESIDE_FILTER), _WIDEST)
    sheet.set_column(at, at, _WRAPPED_WIDTH if is_wrapped else width, None, {"hidden": not any(cells)})
    _write_text(sheet, 0, at, name, formats.header)
    return lambda line, cell: write(line, at, value(cell), form)


def _write_sheet(sheet: Any, table: SheetTable, rows: Sequence[Sequence[str]], formats: _Formats) -> None:
    columns = enumerate(map(set, zip(*rows, strict=True)))
    writers = [_set_up_column(sheet, table, at, cells, formats) for at, cells in columns]
    for line, row in enumerate(rows, start=1):
        if table.wrapped:
            sheet.set_row(line, _POINTS_PER_LINE * _lines_needed(row[-1], _WRAPPED_WIDTH))
        for write, cell in zip(writers, row, strict=True):
            if cell:
                write(line, cell)

    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(table.header) - 1)
    _set_up_printing(sheet, table.synthetic)
    sheet.repeat_rows(0)


def _set_up_printing(sheet: Any, synthetic: bool) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_header("&L&A" + f"&RWhere “synthetic” is true: {SYNTHETIC}" * synthetic)


def _write_contents(
    sheet: Any,
    sheets: Sequence[tuple[str, int, str]],
    countries: Sequence[Sequence[str]],
    synthetic: bool,
    formats: _Formats,
) -> None:
    widths = (24, 18, _WRAPPED_WIDTH)
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width)
    lines = count()

    def write_row(cells: Sequence[str], form: Any) -> int:
        line = next(lines)
        sheet.set_row(line, _POINTS_PER_LINE * max(map(_lines_needed, cells, widths)))
        for at, cell in enumerate(cells):
            _write_text(sheet, line, at, cell, form)
        return line

    sheet.write_string(next(lines), 0, "Results of maples", formats.title)
    if synthetic:
        warning = "Synthetic data: rows in which “synthetic” is true are no estimates for a real population."
        sheet.write_string(next(lines), 0, warning, formats.warning)
    for sentences in _HOW_TO_READ:
        sheet.write_string(next(lines), 0, sentences)
    next(lines)
    write_row(["Sheet", "Rows", "What it holds"], formats.heading)
    for name, rows, about in sheets:
        line = write_row([name, "", about], formats.wrapped)
        sheet.write_number(line, 1, rows, formats.count)
        if rows:
            sheet.write_url(line, 0, f"internal:'{name}'!A1", formats.link, name)
    next(lines)
    write_row(["Country", "Name", "Survey"], formats.heading)
    for country in countries:
        write_row(country, formats.wrapped)
    sheet.hide_gridlines(2)
    _set_up_printing(sheet, synthetic)


def _lines_needed(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text.split("\n"))
