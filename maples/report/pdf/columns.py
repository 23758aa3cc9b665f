"""Long tables of numbers. Drawn a column at a time, as reportlab's tables take seconds for a country's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from reportlab.platypus import Flowable

from maples.report.fonts import REGULAR, draw_line, width_of
from maples.report.palette import INK
from maples.report.pdf.text import WIDTH

_SIZE, _ROW, _SPACE, _TALLEST_HEADING = 6, 7.1, 5, 180
_FEWEST_ROWS, _FEWEST_OVERLEAF = 12, 22
# As wide as a digit. With the same decimals throughout a column, padding with it aligns the numbers.
_DIGIT_SPACE = "\u2007"


@dataclass(frozen=True)
class _NumberColumn:
    heading: str
    cells: Sequence[str]

    @cached_property
    def width(self) -> float:
        return max(width_of(max(self.cells, key=len), _SIZE), _ROW) + _SPACE


class _Columns(Flowable):
    def __init__(self, columns: list[_NumberColumn], rows: range) -> None:
        super().__init__()
        self.columns, self.rows = columns, rows
        self.heading = min(max(width_of(column.heading, _SIZE) for column in columns), _TALLEST_HEADING) + 4
        self.width, self.height, self.spaceAfter = WIDTH, self.heading + _ROW * len(rows) + 3, 4
        self.least_height = self.heading + _ROW * min(len(rows), _FEWEST_ROWS + _FEWEST_OVERLEAF) + 3

    def split(self, width: float, height: float) -> list[Flowable]:
        fits = min(int((height - self.heading - 3) / _ROW), len(self.rows) - _FEWEST_OVERLEAF)
        if fits < _FEWEST_ROWS:
            return []
        return [_Columns(self.columns, self.rows[:fits]), _Columns(self.columns, self.rows[fits:])]

    def draw(self) -> None:
        canvas, top = self.canv, self.height - self.heading
        used = sum(column.width for column in self.columns)
        spare = min((WIDTH - used) / len(self.columns), 12)
        right = used + spare * len(self.columns)
        canvas.setFillGray(0.94)
        for start in range(5, len(self.rows), 10):
            count = min(5, len(self.rows) - start)
            canvas.rect(0, top - 1.5 - _ROW * (start + count), right, _ROW * count, stroke=0, fill=1)
        canvas.setFillColor(INK)
        canvas.setLineWidth(0.6)
        canvas.line(0, top, right, top)
        x = _SPACE / 2
        for column in self.columns:
            letters = max(map(len, column.cells))
            text = canvas.beginText(x + spare / 2, top - _ROW)
            text.setFont(REGULAR, _SIZE, _ROW)
            for row in self.rows:
                cell = column.cells[row]
                text.textLine(cell and cell.rjust(letters, _DIGIT_SPACE))
            canvas.drawText(text)
            canvas.saveState()
            canvas.rotate(90)
            draw_line(
                canvas, top + 3, -(x + (column.width + spare) / 2), column.heading, _SIZE, _TALLEST_HEADING
            )
            canvas.restoreState()
            x += column.width + spare


def column_tables(headings: Sequence[str], columns: Sequence[Sequence[str]]) -> list[Flowable]:
    """As many tables as the columns need, each starting with the first."""
    first, *others = map(_NumberColumn, headings, columns)
    groups = [[first]]
    for column in others:
        if sum(placed.width for placed in groups[-1]) + column.width > WIDTH:
            groups.append([first])
        groups[-1].append(column)
    return [_Columns(group, range(len(first.cells))) for group in groups]
