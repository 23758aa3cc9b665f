"""A Stata dictionary: where the columns of fixed-width text lie.

Both of Stata's forms are read (its manual's "infile (fixed format)" and "infix"):

    _column(13) int birth %4f "Month of birth"
    int birth 1: 13-16
"""

import re
from dataclasses import dataclass, field, replace

from maples.errors import MaplesError
from maples.survey.files import limits
from maples.survey.files.content import Content
from maples.survey.files.decoding import all_lines

_LABEL_OR_COMMENT = re.compile(r'(?m)`"[^\n]*"\'|"[^\n]*"|^[ \t]*\*.*|//.*|/\*(?s:.*?)\*/')
_OPENING = re.compile(r"(?i)\bdictionary\b[^{]*\{")
_TYPE = r"(?:(?P<type>byte|int|long|float|double|str\d*|strL)[ \t]+(?=[^\W\d]))?"
_NAME = r"(?P<name>[^\W\d][\w$]*)"
_DESCRIBED = re.compile(r"\b" + _NAME + r'(?:[ \t]*:[ \t]*\w+)?[ \t]+(?:%[\w.,]+|[\d :-]+)[ \t]*"([^\n]*)"')
_STEP = re.compile(
    r"\s*(?:"
    r"_(?P<order>column|skip|lines|line|newline|firstlineoffile|first|lrecl)\b(?:[ \t]*\( *(?P<n>\d+) *\))?"
    r"|(?P<infix_n>\d+)[ \t]*(?P<infix_order>lines\b|first\w*|:)"
    r"|(?P<slash>/)"
    rf"|{_TYPE}{_NAME}(?:[ \t]*:[ \t]*[^\W\d]\w*)?"  # the name of its value labels, which are elsewhere
    r"(?:[ \t]+(?:(?P<line>\d+)[ \t]*:[ \t]*)?(?P<first>\d+)(?:[ \t]*-[ \t]*(?P<last>\d+))?"
    r"|[ \t]*%(?P<width>\d*)(?:[.,](?P<decimals>\d+))?(?P<format>[fgesS]))?"
    r")"
)


@dataclass(frozen=True)
class FixedColumn:
    name: str
    line: int
    """Within a row that takes several lines, from 0."""
    start: int
    """From 0."""
    width: int
    numeric: bool
    decimals: int
    """Implied: with 2, the digits 1234 are 12.34."""

    @property
    def end(self) -> int:
        return self.start + self.width


@dataclass
class Dictionary:
    file: str
    columns: list[FixedColumn] = field(default_factory=list)
    lines: int = 1
    """In one row."""
    skipped: int = 0
    """Lines above the first row."""
    descriptions: dict[str, str] = field(default_factory=dict)
    """The variable labels, by the column's name."""

    def on_line(self, line: int) -> list[FixedColumn]:
        return [column for column in self.columns if column.line == line]


def read_dictionary(content: Content) -> Dictionary:
    whole = "".join(all_lines(content))
    text = _LABEL_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), whole)
    opening = _OPENING.search(text)
    if not opening or (closing := text.find("}", opening.end())) < 0:
        raise MaplesError(
            f"{content.name} is no whole Stata dictionary, which starts with `dictionary {{` and ends with "
            "`}`. Give the survey's .dct file."
        )
    dictionary, place, end = Dictionary(content.name), opening.end(), len(text[:closing].rstrip())
    dictionary.descriptions = dict(_DESCRIBED.findall(whole))
    line = position = 0
    while place < end:
        step = _STEP.match(text, place, end)
        if not step:
            number = text.count("\n", 0, end - len(text[place:end].lstrip())) + 1
            raise MaplesError(
                f"{content.name}, line {number}: this is not understood. A column is described as in "
                "`_column(13) int birth %4f` or `int birth 13-16`."
            )
        place = step.end()
        if step["name"]:
            dictionary.columns.append(column := _column(step, line, position))
            line, position = column.line, column.end
        else:
            line, position = _follow(step, dictionary, line, position)
    return _completed(dictionary)


def _column(step: re.Match[str], line: int, position: int) -> FixedColumn:
    width = int(step["width"] or 0)
    if step["first"]:
        position = int(step["first"]) - 1
        width = int(step["last"] or step["first"]) - position
    is_text = (step["type"] or "").startswith("str") or step["format"] in ("s", "S")
    line = int(step["line"]) - 1 if step["line"] else line
    decimals = int(step["decimals"] or 0) if step["format"] == "f" else 0
    return FixedColumn(step["name"], line, position, width, not is_text, decimals)


def _follow(step: re.Match[str], dictionary: Dictionary, line: int, position: int) -> tuple[int, int]:
    """The line and position after an order such as `_skip(2)`."""
    order, n = step["order"] or step["infix_order"] or "newline", int(step["n"] or step["infix_n"] or 1)
    if order == "lines":
        dictionary.lines = n
    elif order.startswith("first"):
        dictionary.skipped = max(n - 1, 0)
    moves = {
        "column": (line, n - 1),
        "skip": (line, position + n),
        "line": (n - 1, 0),
        ":": (n - 1, 0),
        "newline": (line + n, 0),
    }
    return moves.get(order, (line, position))


def _completed(dictionary: Dictionary) -> Dictionary:
    if not dictionary.columns:
        raise MaplesError(f"{dictionary.file} describes no column. Give the survey's .dct file.")
    limits.check_shape(None, len(dictionary.columns), dictionary.file)
    for column in dictionary.columns:
        if min(column.start, column.line, column.width - 1) < 0 or column.end > limits.LINE_BYTES:
            raise MaplesError(
                f"{dictionary.file} does not say where '{column.name}' lies. Give its place and width, as in "
                "`_column(13) int birth %4f`. Text with separators needs a header, and no dictionary."
            )
    lines = max(dictionary.lines, *(column.line + 1 for column in dictionary.columns))
    limits.check(lines, limits.COLUMNS, "lines in a row", dictionary.file, "Correct its `_lines`.")
    return replace(dictionary, lines=lines)
