"""What every format is read into: a `Source`, which names the columns, and each column's `Cells`.

Each distinct value is interpreted once.
"""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from maples.arrays import Flags, Floats
from maples.survey.files.decoding import SPACES, decode

_EMPTY = ["", "na", ".", "n/a", "nan", "<na>", "nat", "null"]
# A spreadsheet's errors in any language (#N/A, #DIV/0!, #¡REF!, Err:502), and a column too narrow to show.
_SPREADSHEET_ERROR = r"#[¡¿]?\p{Lu}[\p{Lu}/_.]+0?[!?]?|##+|Err:[0-9]{3}"
NOT_AVAILABLE = ["#n/a", "#null!"]
# "(1) Male" in the ICPSR's R files, and "[1] Male" from haven's as_factor.
_CODE_AND_LABEL = re.compile(r"[(\[] *(-?[0-9]+)[)\]] +(.+)")
_NO_TEXT = pa.array([""], pa.large_string())
_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?"
# Plain YAML reads NO as false.
_TRUTH = {True: ["true", "yes", "y", "on", "1"], False: ["false", "no", "n", "off", "0"]}
NO_HEADER = (
    "Its first row does not name the columns: add a header, or for fixed-width text give its `dictionary` "
    "(--dictionary)."
)


def as_text(value: Any) -> str:
    """The one spelling of a value: 1, 1.0 and "1" are the same code."""
    if isinstance(value, float | np.floating):
        return "" if value != value else str(int(value)) if float(value).is_integer() else str(value)
    if isinstance(value, bytes):
        return decode(value)
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    return "" if value is None else str(value)


def folded(text: str) -> str:
    """The same for spellings that differ only in case, in spaces, or in how Unicode composes a letter."""
    return re.sub(r"[\s\u200b\ufeff]+", "", unicodedata.normalize("NFKC", text).casefold())


class Cells:
    """`codes` gives each row's place in the arrays of distinct values, the last of which is the empty one."""

    def __init__(
        self,
        codes: NDArray[Any],
        values: pd.Series,
        labels: Mapping[Any, str] | None = None,
        user_missing: Sequence[tuple[Any, Any]] = (),
        stored: Floats | None = None,
        in_order: bool = False,
    ) -> None:
        """`stored` is given where numbers were turned into dates: by value, the number that may name it."""
        self._stored = stored
        self.in_order = in_order
        """Whether the values are a factor's levels, in their order."""
        self.dated = stored is not None or _holds_dates(values)
        """Whether the file itself says that these are dates. Their text is then as in 2003-06-15."""
        self.codes = np.where(codes < 0, len(values), codes).astype(np.min_scalar_type(len(values)))
        self._values = values
        self._numeric = pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)
        self.whole = isinstance(values.dtype, np.dtype) and values.dtype.kind in "iu"
        """Whether they are stored as integers, whose text needs no tidying."""
        self._labels = {as_text(code): str(label).strip() for code, label in (labels or {}).items()}
        self._user_missing = user_missing

    @classmethod
    def of(cls, column: Any, **declared: Any) -> "Cells":
        column = pd.Series(column)
        try:
            codes, values = pd.factorize(column, sort=isinstance(column.dtype, pd.CategoricalDtype))
        except TypeError:  # lists or the like, which will be refused as text
            codes, values = pd.factorize(column.map(str))
        if isinstance(values, pd.CategoricalIndex):
            values, labels = _levels(pd.Series(values.astype(values.categories.dtype)))
            declared["labels"] = {**labels, **(declared.get("labels") or {})}
            declared["in_order"] = True
        return cls(codes, pd.Series(values), **declared)

    @classmethod
    def of_bytes(cls, column: Any) -> "Cells":
        """From a chunked Arrow column of undecoded text, dictionary-encoded."""
        whole = column.combine_chunks()
        try:
            values = whole.dictionary.cast(pa.string()).to_pandas()
        except pa.ArrowInvalid:
            values = pd.Series([decode(value) for value in whole.dictionary.to_pylist()], dtype="str")
        return cls(whole.indices.to_numpy(), values)

    @cached_property
    def _text(self) -> Any:
        """As an Arrow array: on so few values, a pandas method costs twenty times as much."""
        values = self._values
        if self.whole:
            return pa.concat_arrays([pa.array(values.to_numpy()).cast(pa.large_string()), _NO_TEXT])
        if not isinstance(values.dtype, pd.StringDtype):
            values = [as_text(value) for value in values.tolist()]
        arrays = [pa.array(each, pa.large_string()) for each in (values, [""])]
        text = pa.chunked_array([part for array in arrays for part in getattr(array, "chunks", [array])])
        # Excel keeps a code as text by writing ="007".
        text = compute.replace_substring_regex(compute.utf8_trim(text, SPACES), r'^=?"([^"]*)"$', r"\1")
        return compute.utf8_trim(text, SPACES).combine_chunks()

    @cached_property
    def text(self) -> pd.Series:
        return pd.Series(self._text, dtype="str")

    @property
    def declared_labels(self) -> Mapping[str, str]:
        """By code, also for codes that no row has."""
        return self._labels

    @cached_property
    def label(self) -> pd.Series:
        """The value label, or "" where there is none."""
        return self.text.map(self._labels).fillna("").astype("str") if self._labels else self.text.str[:0]

    @cached_property
    def numbers(self) -> Floats:
        """NaN where a value is no number."""
        if self._numeric:
            return np.append(self._values.to_numpy(dtype=float), np.nan)
        text, plain = self._text, _matching(self._text, _NUMBER)
        if not (plain | self.empty).all():
            tidy = _with_decimal_points(self.text.str.replace("−", "-").str.removeprefix("'"))
            plain = _matching(text := pa.array(tidy), _NUMBER)
        return np.array(compute.if_else(plain, text, "nan").cast(pa.float64()))

    @cached_property
    def thousands(self) -> Floats:
        """The numbers of a column of years or century months, in which 2,000 and 2.000 are two thousand."""
        if self._numeric or not (grouped := _matching(self._text, "[1-9][.,][0-9]{3}")).any():
            return self.numbers
        numbers = self.numbers.copy()
        numbers[grouped] = self.text[grouped].str.replace("[.,]", "", regex=True).astype(float)
        return numbers

    @cached_property
    def empty(self) -> Flags:
        return np.isnan(self.numbers) if self._numeric else _among(self._lower, _EMPTY)

    @cached_property
    def flagged(self) -> Flags:
        """Stata's extended missing values and SPSS's user-missing codes."""
        flagged = np.zeros(len(self._values) + 1, dtype=bool)
        if not self._numeric:
            flagged |= _matching(self._text, r"\.[a-zA-Z_]")
        for low, high in self._user_missing:
            if isinstance(low, str):
                flagged |= np.array(self.text == low.strip())
            else:
                flagged |= (low <= self.numbers) & (self.numbers <= high)
        return flagged

    @cached_property
    def broken(self) -> Flags:
        """A spreadsheet's errors, such as #N/A. They are neither empty nor a missing-value code."""
        if self._numeric:
            return np.zeros(len(self._values) + 1, dtype=bool)
        return _matching(self._text, _SPREADSHEET_ERROR)

    @cached_property
    def not_available(self) -> Flags:
        """The errors that only say that there is no value. Outside a date, that is all an empty cell says."""
        return self.broken & _among(self._lower, NOT_AVAILABLE) if self.broken.any() else self.broken

    @cached_property
    def keys(self) -> pd.Series:
        """The text, with a whole number spelt plainly: 7.0 as 7, and R's 1e+05 as 100000."""
        if self.whole:
            return self.text
        keys = self.text.str.replace(r"^(-?[0-9]+)[.,]0+$", r"\1", regex=True)
        powers = np.array(keys.str.fullmatch(r"[0-9](\.[0-9]+)?[eE]\+[0-9]{2}"))
        if powers.any():
            keys[powers] = [as_text(float(key)) for key in keys[powers]]
        return keys

    @cached_property
    def _lower(self) -> Any:
        return compute.utf8_lower(self._text)

    @cached_property
    def _folded(self) -> Any:
        return pa.array([folded(text) for text in self.text.tolist()], pa.large_string())

    def are(self, codes: Iterable[Any], by_label: bool = False) -> Flags:
        """Which values are among these codes or labels. "" and None stand for an empty cell."""
        words = [w for code in codes for w in (_TRUTH[code] if isinstance(code, bool) else [as_text(code)])]
        words = [word.strip(SPACES).lower() for word in words]
        words += [both[2] for word in words if (both := _CODE_AND_LABEL.fullmatch(word))]
        found = np.zeros(len(self._values) + 1, dtype=bool)
        names = {folded(word) for word in words}
        if labelled := [code for code, label in self._labels.items() if label and folded(label) in names]:
            found |= _among(self._text, labelled)
        if words and not by_label:
            numbers = [float(word) for word in words if re.fullmatch(_NUMBER, word)]
            # Stata's usual float holds the code 999.6 as 999.5999755859375.
            numbers += [float(np.float32(number)) for number in numbers if number % 1 > 0]
            found |= np.isin(self.numbers, numbers)
            if self._stored is not None:
                found[:-1] |= np.isin(self._stored, numbers)
            found |= self.empty & ("" in words)
            if not self._numeric:
                found |= _among(self._lower, words) | np.isin(self.thousands, numbers)
                if spelt := [name for name in names if any(map(str.isalpha, name))]:
                    found |= _among(self._folded, spelt)
        return found


def _holds_dates(values: pd.Series) -> bool:
    if pd.api.types.is_object_dtype(values):
        # One cell that a spreadsheet took for a date does not make a column of years one of dates.
        return 2 * sum(isinstance(value, datetime.date) for value in values) >= max(len(values), 1)
    return values.dtype.kind == "M" or isinstance(values.dtype, pd.PeriodDtype)


def _levels(levels: pd.Series) -> tuple[pd.Series, dict[Any, str]]:
    """The values and labels of a factor. A level that is a word is its own label."""
    words = [level for level in levels if isinstance(level, str) and not re.fullmatch(_NUMBER, level.strip())]
    coded = {word: both for word in words if (both := _CODE_AND_LABEL.fullmatch(word))}
    if not coded or len(coded) < len(words):
        return levels, {word.strip(SPACES): word for word in words}
    values = [int(coded[level][1]) if level in coded else level for level in levels]
    return pd.Series(values), {int(both[1]): both[2] for both in coded.values()}


def _among(text: Any, words: Sequence[str]) -> Flags:
    return np.array(compute.is_in(text, pa.array(words, pa.large_string())))


def _matching(text: Any, pattern: str) -> Flags:
    return np.array(compute.match_substring_regex(text, f"^(?:{pattern})$"))


def _with_decimal_points(text: pd.Series) -> pd.Series:
    """1,5 as 1.5, and 1.234,5 or 1,234.5 as 1234.5. What could be read in two ways is left to be refused."""
    grouped = text.str.fullmatch("-?[0-9]{1,3}([ '’\xa0\u202f][0-9]{3})+([.,][0-9]+)?")
    if grouped.any():
        text = text.mask(grouped, text.str.replace("[ '’\xa0\u202f]", "", regex=True))
    if not text.str.contains(",", regex=False).any():
        return text
    either = text.str.fullmatch(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
    comma = text.str.fullmatch(r"[+-]?([0-9]*|[0-9]{1,3}(\.[0-9]{3})+),[0-9]+([eE][+-]?[0-9]+)?")
    point = text.str.fullmatch(r"[+-]?([0-9]*|[0-9]{1,3}(,[0-9]{3})+)\.[0-9]+")
    english = text.str.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")
    commas, points = (comma & ~either).any(), ((point | english) & ~either).any()
    hundreds = text.str.fullmatch(r"[0-9]{3}(\.[0-9]+)?").any()
    if commas or not (points or hundreds):
        continental = comma if points else comma | text.str.fullmatch(r"-?[1-9][0-9]{0,2}(\.[0-9]{3})+")
        return text.mask(continental, text.str.replace(".", "", regex=False).str.replace(",", "."))
    if points:
        return text.mask(english & (hundreds | ~either), text.str.replace(",", ""))
    return text


@dataclass(frozen=True)
class Source:
    """An opened file: the names of its columns, and on demand the cells of those that are needed."""

    file: str
    names: Sequence[str]
    read: Callable[[Sequence[int]], list[Cells]]
    """The columns at these places."""
    row_number: Callable[[int], int] = (1).__add__
    """The number under which the user finds a row: in text its line, in a workbook its row."""
    descriptions: Mapping[str, str] = field(default_factory=dict)
    """The variable labels, by the column's name."""

    @property
    def lower_names(self) -> set[str]:
        return {name.lower() for name in self.names}

    @property
    def has_header(self) -> bool:
        """If not, the names are one person's values, and must not be quoted."""
        return sum(name[:1].isalpha() for name in self.names) > len(self.names) / 2
