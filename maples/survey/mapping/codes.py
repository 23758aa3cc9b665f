"""Columns of codes and of counts, as the dates and histories of a mapping refer to them."""

from numbers import Number

import numpy as np

from maples.arrays import Flags, Floats
from maples.survey.mapping.entries import Codes
from maples.survey.mapping.table import Column

_MISSING_COUNTS_FROM = 97
_NO_ANSWER = ["refused", "refusal", "don't know", "dk", "missing", "no answer", "not ascertained"]


def refuse_foreign_codes(column: Column, codes: Codes, purpose: str) -> None:
    """Raise if no row has one of `codes` because they are numbers and the column holds words, or misspelt.

    A number that no row has in a column of numbers is no fault: nobody may have been widowed.
    """
    answered = ~column.empty & ~column.flagged
    if column.among(codes).any() or not answered.any():
        return
    lists_a_number = any(isinstance(code, Number) or str(code).isdigit() for code in codes)
    if not (lists_a_number and np.isfinite(column.numbers).any()):
        raise column.no_row_has(codes, purpose)


def numbers_or_labels(column: Column) -> Floats:
    """The numbers, also where labels such as "2 babies", "15 years" or "None" were saved in their place."""
    cells = column.cells
    if (np.isfinite(cells.numbers) | cells.empty).all():
        return column.numbers
    text = cells.text.str.lower().replace("none", "0 in all")
    labelled = text.str.extract(r"^([0-9]{1,3}) [a-z ]+$", expand=False).astype(float)
    open_ended = text.str.contains("more|less|over|under|older|younger|plus")
    return np.where(np.isnan(cells.numbers), labelled.mask(open_ended), cells.numbers)[column.codes]


def read_counts(column: Column, unknown: Codes) -> Floats:
    """A number of children or of unions, or NaN where it is not known. 97 and more are codes for that."""
    counts = numbers_or_labels(column)
    missing = column.empty | column.flagged | column.among(_NO_ANSWER) | (counts >= _MISSING_COUNTS_FROM)
    # A date's code such as 0 or 9 never hides a real count.
    missing |= column.among(unknown) & ~(counts >= 0)
    column.refuse(
        ~missing & ~((counts >= 0) & (counts == np.floor(counts))),
        "is not a count. Correct it, leave it empty, or list it under `unknown`.",
    )
    return np.where(missing, np.nan, counts)


def is_no_answer(column: Column, unknown: Codes) -> Flags:
    """Where a cell holds the file's own missing-value code, a listed one, or a word for one."""
    return column.flagged | column.among([*unknown, *_NO_ANSWER])
