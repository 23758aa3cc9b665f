"""The columns that were read, by row, with errors that name the file, column and row."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maples.arrays import Flags, Floats
from maples.errors import MaplesError, shape_of, suggest
from maples.survey.files.cells import NO_HEADER, Cells, Source
from maples.survey.settings import as_list

_COMMON = 10
"""Only a value that so many rows share is listed in a message."""
_PLAINLY_A_CODE = re.compile(r"-?9{2,}[6-9]|-9?[1-9]|\.[a-z]")
"""Such as 9999, −1 and .a, which tell nothing of a person, and so may stand in a log."""
_ON_THE_TERMINAL = "see the terminal, or run `maples check`"
_BROKEN = (
    "is a spreadsheet's error, not an answer. Correct the cell; or, in a date, say what it means by listing "
    "it in quotes under `never` or `unknown`."
)


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: Cells
    source: Source
    rows: NDArray[np.intp]

    @cached_property
    def codes(self) -> NDArray[Any]:
        return np.asarray(self.cells.codes.take(self.rows), dtype=np.intp)

    @property
    def numbers(self) -> Floats:
        return self.cells.numbers[self.codes]

    @property
    def empty(self) -> Flags:
        return self._by_row(self.cells.empty)

    @property
    def flagged(self) -> Flags:
        return self._by_row(self.cells.flagged)

    @property
    def broken(self) -> Flags:
        return self._by_row(self.cells.broken)

    @property
    def missing(self) -> Flags:
        """Where there is no value, in a column in which an empty cell does not mean "never"."""
        return self._by_row(self.cells.empty | self.cells.flagged | self.cells.not_available)

    def refuse_broken(self, declared: Any = ()) -> None:
        """For a column in which any text could pass for a code, as a stratum or a reason can."""
        if self.cells.broken.any():
            self.refuse(self.broken & ~self.among(declared), _BROKEN)

    def among(self, codes: Any) -> Flags:
        return self._by_row(self.cells.are(as_list(codes)))

    def _by_row(self, by_value: Flags) -> Flags:
        """Most flags hold for no value at all, and then the rows need not be looked up."""
        return by_value.take(self.codes) if by_value.any() else np.zeros(len(self.rows), dtype=bool)

    def refuse(self, bad: Flags, problem: str) -> None:
        """Raise if any row is bad. `problem` follows the value, and ends with the remedy."""
        if not bad.any():
            return
        first, count = int(np.flatnonzero(bad)[self.rows[bad].argmin()]), int(bad.sum())
        more = f" ({count:,} rows in all.)" if count > 1 else ""
        if self.broken[first]:
            problem = _BROKEN
        code, place = int(self.codes[first]), self.place(first)
        text, quoted = self.cells.text[code], f"{place}: {self.shown(code)}"
        harmless = _PLAINLY_A_CODE.fullmatch(text) or self.broken[first]
        in_a_log = repr(text[:40]) if harmless else f"a value of the shape '{shape_of(text[:40])}'"
        raise MaplesError(f"{quoted} {problem}{more}").hiding({quoted: f"{place}: {in_a_log}"})

    def no_row_has(self, codes: Sequence[Any], purpose: str) -> MaplesError:
        asked = " or ".join(map(repr, codes))
        return self.with_values(
            MaplesError, f"{self.title}: no row has {asked}, which {purpose} asks for. Choose from its values"
        )

    def with_values(self, error: Callable[[str], MaplesError], message: str) -> MaplesError:
        """An error that ends with the commonest values. In a long file, ten rows may be one person's."""
        whole = f"{message}: {self.common() or 'see the codebook'}."
        return error(whole).hiding({whole: f"{message}: {_ON_THE_TERMINAL}."})

    @property
    def title(self) -> str:
        return f"{self.source.file}, column '{self.name}'"

    def place(self, row: int) -> str:
        return f"{self.title}, row {self.source.row_number(int(self.rows[row]))}"

    def shown(self, code: int) -> str:
        """A cell as it is. Only the terminal may show it, unless many respondents share it."""
        text, label = self.cells.text[code], self.cells.label[code]
        return f"{text[:40]!r} ({label[:60]})" if label and label != text else repr(text[:40])

    def common(self, rows: Flags | None = None) -> str:
        """The commonest values, for a message."""
        counts = np.bincount(self.codes if rows is None else self.codes[rows], minlength=1)
        codes = [code for code in np.argsort(-counts, kind="stable")[:40] if counts[code] >= _COMMON]
        return ", ".join(sorted(self.shown(int(code)) for code in codes))


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    cells: Mapping[str, tuple[str, Cells]]
    """By lower-case name: the name as the file spells it, and the cells."""
    rows: NDArray[np.intp]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name.strip().lower() in self.cells

    def __getitem__(self, name: str) -> Column:
        return Column(*self.cells[name.strip().lower()], self.source, self.rows)

    def only(self, keep: NDArray[Any]) -> "Table":
        """The rows that a mask or a list of places picks."""
        return replace(self, rows=self.rows[keep])


def read_table(source: Source, wanted: Mapping[str, str]) -> Table:
    """The rows that are not empty. `wanted` gives for each column's name what it is needed for."""
    lower = [name.lower() for name in source.names]
    places = {}
    for name, purpose in wanted.items():
        key = name.strip().lower()
        if key not in lower:
            lacks, instead = (
                f"{source.file} has no column '{name}', which {purpose} names. ",
                _instead(name, source),
            )
            # With none of the wanted names in it, the first row may be a person's, and no header.
            in_doubt = source.has_header and source.lower_names.isdisjoint(map(str.lower, wanted))
            private = {lacks + instead: f"{lacks}For its columns, {_ON_THE_TERMINAL}."} if in_doubt else {}
            raise MaplesError(lacks + instead).hiding(private)
        if lower.count(key) > 1:
            first = lower.index(key)
            raise MaplesError(
                f"{source.file}: the column '{name}' is repeated in the header, as columns {first + 1} and "
                f"{lower.index(key, first + 1) + 1}. Remove or rename one."
            )
        places[key] = lower.index(key)
    read = source.read(list(places.values()))
    filled = np.logical_or.reduce([~cells.empty.take(cells.codes) for cells in read])
    if not filled.any():
        raise MaplesError(f"{source.file} has a header but no rows. Check that it was saved whole.")
    named = {key: (source.names[at], cells) for (key, at), cells in zip(places.items(), read, strict=True)}
    return Table(source, named, np.flatnonzero(filled))


def _instead(name: str, source: Source) -> str:
    if not source.has_header:
        return NO_HEADER
    words = [known for known in source.names if known[:1].isalpha()]
    return suggest(name, sorted(words, key=lambda known: -len(set(known.lower()) & set(name.lower())))[:30])
