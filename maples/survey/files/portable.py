"""The missing-value codes of an SPSS portable file (`.por`).

pyreadstat reads these files, but turns such codes into empty cells, which in a date mean "did not happen".
So their declarations are read here, and taken out of the copy that pyreadstat gets. The file is text in lines
of 80 characters: records that each start with a tag, and hold strings and numbers in base 30.
"""

import math
import re
from typing import Any, NamedTuple

_LINE = 80
_NUMBER = re.compile(rb" *(?:\*.|(-?)([0-9A-T]*)(?:\.([0-9A-T]*))?([+-][0-9A-T]+)?/)")
_NOTES, _COUNTS, _VARIABLE, _LABEL = b"1236", b"45", b"7", b"C"
_ONE_CODE, _UP_TO, _FROM, _RANGE = b"8", b"9", b"A", b"B"


class Portable(NamedTuple):
    without_codes: bytes
    """The file, with no missing values declared."""
    missing: dict[str, list[tuple[Any, Any]]]
    """By column, the lowest and highest value of each code or range."""


class _Fields:
    def __init__(self, text: bytes, at: int) -> None:
        self.text, self.at = text, at

    def take(self, length: int) -> bytes:
        self.at += length
        return self.text[self.at - length : self.at]

    def number(self) -> float:
        if not (found := _NUMBER.match(self.text, self.at)):
            raise ValueError("no number")
        self.at = found.end()
        sign, whole, fraction, exponent = found.groups(b"")
        value = int(whole + fraction or b"0", 30) * 30.0 ** (int(exponent or b"0", 30) - len(fraction))
        return -value if sign else value

    def string(self) -> str:
        return self.take(int(self.number())).decode("latin1")


def split_off_missing_codes(file: bytes) -> Portable:
    text = b"".join(line.ljust(_LINE) for line in file.splitlines())
    fields = _Fields(text, text.index(b"SPSSPORT") + len(b"SPSSPORT") + 1)
    for _ in ("date", "time"):
        fields.string()

    kept: list[bytes] = [text[: fields.at]]
    missing: dict[str, list[tuple[Any, Any]]] = {}
    name, is_text = "", False
    while True:
        start, tag = fields.at, fields.take(1)
        if tag in (_ONE_CODE, _UP_TO, _FROM, _RANGE):
            value = fields.string().strip() if is_text else fields.number()
            high = fields.number() if tag == _RANGE else math.inf if tag == _FROM else value
            missing.setdefault(name, []).append((-math.inf if tag == _UP_TO else value, high))
            continue
        if tag == _VARIABLE:
            is_text, name = fields.number() > 0, fields.string()
            for _ in range(6):  # its formats for printing and writing
                fields.number()
        elif tag and tag in _NOTES + _LABEL:
            fields.string()
        elif tag and tag in _COUNTS:
            fields.number()
        else:  # value labels and data follow
            break
        kept.append(text[start : fields.at])

    text = b"".join([*kept, text[start:]])
    lines = (text[at : at + _LINE].ljust(_LINE, b"Z") + b"\r\n" for at in range(0, len(text), _LINE))
    return Portable(b"".join(lines), missing)
