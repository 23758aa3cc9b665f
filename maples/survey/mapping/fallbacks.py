"""Several readings of one date → one: from the entries under `else`, or from the waves of a panel."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from maples.arrays import Flags, Indices
from maples.survey.layout import NEVER
from maples.survey.mapping.answers import DateReading, Span


def fall_back(
    first: DateReading, other: DateReading, born: Span | None, interviewed: Span | None
) -> DateReading:
    """Where `first` has no date, the answer of `other`, unless that says still less.

    Ages and calendar dates are joined as calendar dates, by `born`, or for a birth by `interviewed`.
    """
    mine, others = first.span, other.span
    if mine.is_age != others.is_age:
        mine, others = (_in_the_calendar(span, born, interviewed) for span in (mine, others))
    says_more = other.asked & ((mine.first == NEVER) | ~first.asked) & (np.isnan(others.first) | ~first.asked)
    not_held = first.withheld & ~first.asked & (others.first == NEVER)
    taken = ~np.isfinite(mine.first) & (np.isfinite(others.first) | says_more | not_held)

    def chosen(own: np.ndarray, fallback: np.ndarray) -> np.ndarray:
        return np.where(taken, fallback, own)

    nobody = np.zeros(len(taken), dtype=bool)
    findings = {
        check: chosen(first.findings.get(check, nobody), other.findings.get(check, nobody))
        for check in {**first.findings, **other.findings}
    }
    span = Span.of(chosen(mine.first, others.first), chosen(mine.width, others.width), mine.is_age)
    return DateReading(span, first.asked | other.asked, chosen(first.withheld, other.withheld), findings)


def _in_the_calendar(span: Span, born: Span | None, interviewed: Span | None) -> Span:
    anchor = born or interviewed
    if not (span.is_age and anchor):
        return span
    dated = np.isfinite(span.first)
    age = np.where(dated, span.first, 0)
    first = anchor.first + age if born else anchor.first - age - span.width
    return Span.of(np.where(dated, first, span.first), (span.width + anchor.width) * dated)


class OneRowEach(NamedTuple):
    rows: Indices
    """For each child, the row that dates it."""
    repeated: Flags
    """Whether it is dated in several rows."""
    months_apart: np.ndarray
    """How far those rows contradict each other: 0 if one month fits them all."""


def one_row_each(span: Span, child: Indices) -> OneRowEach:
    """`child` numbers the rows' children 0, 1, 2, … The date does not depend on the order of the rows.

    A date counts before "unknown", and that before "never". Of the dates, those with a month count first,
    then the one given most often, then the earliest.
    """
    dated = np.isfinite(span.first)
    rows = pd.DataFrame({"child": child, "first": span.first, "width": span.width})
    times = rows.groupby(["child", "first", "width"], dropna=False)["child"].transform("size").to_numpy()
    order = np.lexsort((span.first, -times, span.width, ~dated, span.first == NEVER, child))
    best = order[np.flatnonzero(np.diff(child[order], prepend=-1))]

    starts = rows["first"].where(dated)
    by_start, by_end = starts.groupby(child), (starts + span.width).groupby(child)
    apart = (by_start.max() - by_end.min()).clip(lower=0).fillna(0)
    return OneRowEach(best, by_start.count().to_numpy() > 1, apart.to_numpy())
