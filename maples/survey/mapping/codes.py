"""Columns of codes and of counts, as the dates and histories of a mapping refer to them."""

import re
from collections.abc import Sequence
from numbers import Number

import numpy as np

from maples.arrays import Flags, Floats
from maples.survey.mapping.entries import Codes
from maples.survey.mapping.table import Column

LABELLED = "labelled_age"
"""Among a reading's findings, the ages whose value label is no age."""
_MISSING_COUNTS_FROM = 66
_SOUNDS_LIKE_NO_ANSWER = (
    r"(?i)refus|do.?n.?t know|not known|unknown|missing|no (answer|response)|not (stated|ascertained)"
    r"|prefer not|^dk\b|keine angabe|wei(ß|ss) nicht|ne sait pas|no sabe|no especificado|non s[ao]\b"
    r"|non risponde|weet niet"
)
_SOUNDS_LIKE_NOT_ASKED = (
    r"(?i)not? ?appl|n't appl|\binap|\bn/?a\b|\bniu\b|not in universe|not asked|skip|trifft nicht"
)
_SOUNDS_LIKE_AN_AGE = (
    r"(?i)or (older|younger|more|less|over|under)|and (over|under|above|older)"
    r"|(less than|under) (a|one) year|(at|since|from) birth"
)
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
    """A number of children or of unions, or NaN where it is not known.

    Negative numbers, 66 and more, and labels such as "Refused" are codes for that.
    """
    counts = numbers_or_labels(column)
    missing = column.empty | column.flagged | (counts < 0) | (counts >= _MISSING_COUNTS_FROM)
    missing |= _says(column, _SOUNDS_LIKE_NO_ANSWER) | (_says(column, _SOUNDS_LIKE_NOT_ASKED) & (counts != 0))
    # A date's code such as 0 or 9 never hides a real count.
    missing |= column.among(unknown) & ~(counts >= 0)
    column.refuse(
        ~missing & ~((counts >= 0) & (counts == np.floor(counts))),
        "is not a count. Correct it, leave it empty, or list it under `unknown`.",
    )
    return np.where(missing, np.nan, counts)


def _says(column: Column, pattern: str) -> Flags:
    """Where the value label matches, or the word that was saved in its place."""
    cells, search = column.cells, re.compile(pattern).search
    words = (label or text for label, text in zip(cells.label.tolist(), cells.text.tolist(), strict=True))
    return np.array([bool(search(word)) for word in words])[column.codes]


def labelled_as_no_answer(column: Column) -> Flags:
    """Where a number has a label such as "Refused" or "Does not apply"."""
    if not column.cells.declared_labels:
        return np.zeros(len(column.rows), dtype=bool)
    return _says(column, _SOUNDS_LIKE_NO_ANSWER) | _says(column, _SOUNDS_LIKE_NOT_ASKED)


def total_untold(column: Column, total: Floats, never: Codes, sexes: Sequence[Flags], ages: Floats) -> Flags:
    """Where a total is refused or unknown, so that a history with no event does not mean "none".

    Questionnaires also skip the total, for those who said that they have no child, or for the never married.
    So an empty cell, "not applicable" or a code under `never` is none where the column has next to no zeros,
    or where those persons are clearly younger than the ones with a zero.
    """
    untold = np.isnan(total)
    skipped = column.empty | _says(column, _SOUNDS_LIKE_NOT_ASKED) | column.among(never)
    skipped &= untold & ~_says(column, _SOUNDS_LIKE_NO_ANSWER)
    for people in sexes:
        if np.isnan(total[people]).all():  # they were not asked
            untold &= ~people
        elif _were_skipped(ages[people & skipped], ages[people & (total == 0)]):
            untold &= ~(people & skipped)
    return untold


def _were_skipped(ages: Floats, ages_with_zero: Floats) -> bool:
    if len(ages_with_zero) <= len(ages) / 10:
        return True
    if min(len(ages), len(ages_with_zero)) < 10:
        return False
    error = np.sqrt(ages.var() / len(ages) + ages_with_zero.var() / len(ages_with_zero))
    return bool(ages_with_zero.mean() - ages.mean() > 3 * error)


def labelled_as_no_age(column: Column) -> Flags:
    """Where a number has a label such as "Still at home". "15 years" and "Under 15" are labels of ages."""
    cells = column.cells
    labelled = np.flatnonzero((cells.label != "") & np.isfinite(cells.numbers))
    is_code = np.zeros(len(cells.numbers), dtype=bool)
    for at in labelled:
        # Stata's numlabel puts the code in front, as in "0. Never".
        label = re.sub(r"^[\[(]?[0-9]+[\]).:] +(?=\D)", "", cells.label[at])
        near = [abs(int(number) - cells.numbers[at]) <= 1 for number in re.findall("[0-9]{1,3}", label)]
        is_code[at] = not any(near) and not re.search(_SOUNDS_LIKE_AN_AGE, label)
    # Where most ages are spelt out, a label marks nothing.
    return is_code[column.codes] & (is_code.sum() <= 10)


def is_no_answer(column: Column, unknown: Codes) -> Flags:
    """Where a cell holds the file's own missing-value code, a listed one, or a word for one."""
    return column.flagged | column.among([*unknown, *_NO_ANSWER])
