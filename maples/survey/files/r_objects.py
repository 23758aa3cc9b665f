"""The objects in an R file, as `rdata` parses them (R Internals, "Serialization Formats").

Its conversion to pandas is not used: that takes minutes on a real survey, and drops labels and missing codes.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.content import Content
from maples.survey.files.decoding import decode
from maples.survey.files.r_parser import parse, text_cells

_LATIN1, _UTF8 = 1 << 2, 1 << 3
_FIRST_TABLE = re.compile(
    rb"(?s)(?:RDX[23]\n)?X\n.{12,80}?\x00\x00\x03\x13(?P<columns>.{4})...[\x0a\x0d\x0e\x10](?P<rows>.{4})"
)
"""A list with a class, its length, and then the type and length of its first vector."""


@dataclass(frozen=True, eq=False)
class RValue:
    parsed: Any
    encoding: str | None
    """Of the system that saved the file, for text that is not marked."""

    def _child(self, parsed: Any) -> "RValue":
        return RValue(parsed.referenced_object or parsed, self.encoding)

    @property
    def _type(self) -> str:
        return str(self.parsed.info.type.name)

    def pairs(self) -> Iterator[tuple[str, "RValue"]]:
        """The names and values of a pairlist, which holds a file's objects or an object's attributes."""
        node = self.parsed
        while node.info.type.name == "LIST":
            yield (self._child(node.tag).symbol if node.tag else ""), self._child(node.value[0])
            node = node.value[1]

    @property
    def symbol(self) -> str:
        return self._text(self.parsed.value.value, self.parsed.value.info.gp) or ""

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        listed = self.parsed.value[2] if self._type == "ALTREP" else self.parsed.attributes
        return dict(self._child(listed).pairs()) if listed else {}

    def words(self, attribute: str) -> list[str]:
        """An attribute that holds text, such as `class` or `names`."""
        found = self.attributes.get(attribute)
        return [] if found is None else ["" if word is None else str(word) for word in found.vector()]

    def _compact(self) -> tuple[str, "RValue"]:
        """The form and state of a vector that R stores by a rule (ALTREP), as it does `1:n`."""
        description, state, _ = self.parsed.value
        form = self._child(description.value[0]).symbol
        return form, self._child(state if form.startswith("compact") else state.value[0])

    def items(self) -> list["RValue"]:
        """The elements of a list. Any other value has none."""
        if self._type == "ALTREP" and (compact := self._compact())[0] == "wrap_list":
            return compact[1].items()
        return [self._child(item) for item in self.parsed.value] if self._type == "VEC" else []

    def length(self) -> int:
        if self._type != "ALTREP":
            return len(self.parsed.value) if self._type in ("LGL", "INT", "REAL", "STR", "VEC") else 0
        form, state = self._compact()
        return int(state.vector()[0]) if form.startswith("compact") else state.length()

    def vector(self) -> Any:
        """Floats with NaN for NA, or text with None. None if this is no plain vector."""
        if self._type == "ALTREP":
            form, state = self._compact()
            if not form.startswith("compact"):
                return state.vector()
            length, first, step = state.vector()
            return first + step * np.arange(length)
        if self._type == "STR":
            return np.array([self._text(*cell) for cell in text_cells(self.parsed.value)], dtype=object)
        if self._type in ("LGL", "INT"):
            return np.ma.filled(self.parsed.value.astype(float), np.nan)
        return self.parsed.value if self._type == "REAL" else None

    @property
    def is_logical(self) -> bool:
        return self._type == "LGL"

    def _text(self, raw: bytes | None, marks: int) -> str | None:
        if raw is None or raw.isascii() or marks & _UTF8:
            return None if raw is None else decode(raw)
        try:
            return str(raw.decode("cp1252" if marks & _LATIN1 else self.encoding or "utf-8"))
        except (UnicodeDecodeError, LookupError):
            return decode(raw)


def read_objects(content: Content) -> dict[str, RValue]:
    """By name. The one object of an `.rds` file has the name ""."""
    if table := _FIRST_TABLE.match(content.start):  # most files past a limit need not even be unpacked
        rows, columns = struct.unpack(">II", table["rows"] + table["columns"])
        limits.check_shape(rows, columns, content.name)
    limits.check_unpacked(content.size(), content.name)
    with content.open() as file:
        everything = file.read()
    try:
        parsed = parse(everything, content.name)
    except (NotImplementedError, RecursionError):
        raise MaplesError(
            f"{content.name} is damaged, or holds R objects that maples cannot read. In R, save the survey's "
            'table alone: saveRDS(table, "survey.rds").'
        ) from None
    top = RValue(parsed.object, parsed.extra.encoding)
    return dict(top.pairs()) if content.start.startswith(b"RD") else {"": top}
