"""`rdata`'s parser, made to pass over text until it is asked for.

By itself it builds several Python objects for each cell of text, used or not: ten microseconds and 400 bytes.
This is the only module that leans on its private parts, hence the tight bound on its version.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rdata.parser import DEFAULT_ALTREP_MAP, parse_data
from rdata.parser._xdr import ParserXDR

from maples.survey.files import limits

_TEXT_CELL = 9
_TWO_INTEGERS = struct.Struct(">ii").unpack_from
_LONGEST_HEADER = len(b"RDX3\nX\n")


@dataclass(frozen=True)
class Texts:
    """A character vector in the file. Each cell is its flags, its size (−1 for NA) and its bytes."""

    data: bytes
    start: int
    length: int

    def __len__(self) -> int:
        return self.length

    def cells(self) -> Iterator[tuple[bytes | None, int]]:
        """Each cell's bytes, and the marks of its encoding."""
        place = self.start
        for _ in range(self.length):
            flags, size = _TWO_INTEGERS(self.data, place)
            place += 8 + max(size, 0)
            yield (self.data[place - size : place] if size >= 0 else None), flags >> 12

    def end(self) -> int:
        data, place = self.data, self.start
        for _ in range(self.length):
            size = _TWO_INTEGERS(data, place)[1]
            place += 8 + size if size > 0 else 8
        return place


class _Parser(ParserXDR):
    def __init__(self, data: bytes, name: str) -> None:
        shared: Any = data  # bytes are not copied, as the memoryview that it asks for would be
        super().__init__(shared, expand_altrep=False, altrep_constructor_dict=DEFAULT_ALTREP_MAP)
        self._data, self._name = data, name

    def _parse_vector_value(self, *arguments: Any, **keywords: Any) -> Any:
        place = self.file.tell()
        length, first_flags = struct.unpack(">ii", self._data[place : place + 8].ljust(8, b"\0"))
        if length <= 0 or first_flags & 0xFF != _TEXT_CELL:
            return super()._parse_vector_value(*arguments, **keywords)
        limits.check(length, limits.ROWS, "rows", self._name)
        texts = Texts(self._data, place + 4, length)
        self.file.seek(texts.end())
        return texts


def parse(data: bytes, name: str) -> Any:
    """An unpacked R file. Vectors that R stores by a rule are left so."""
    binary_from = data.find(b"X\n", 0, _LONGEST_HEADER)
    if binary_from < 0:  # saved as text, which is rare
        return parse_data(data.replace(b"\r", b"", 1) if data[4:5] == b"\r" else data, expand_altrep=False)
    parser = _Parser(data, name)
    parser.file.seek(binary_from + 2)
    parsed = parser.parse_all()
    if parser.file.tell() != len(data):
        raise EOFError
    return parsed


def text_cells(vector: Any) -> Iterator[tuple[bytes | None, int]]:
    """The bytes and marks of a parsed character vector's cells."""
    return vector.cells() if isinstance(vector, Texts) else ((cell.value, cell.info.gp) for cell in vector)
