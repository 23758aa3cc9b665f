"""Estimates → the rows of shares.csv and figures.csv."""

from collections.abc import Iterator, Sequence
from math import isnan, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from maples.analyses.cohorts.curves import FEWEST, ShareCurves, WithLimits
from maples.analyses.cohorts.groups import Partition
from maples.analyses.cohorts.processes import ANY, Process
from maples.analyses.cohorts.result import SHARE_COLUMNS
from maples.arrays import Floats, Ints
from maples.notes.note import Note


class FigureRow(NamedTuple):
    sex: str
    indicator: str
    covariate: str
    level: str
    value: float = nan
    lower: float = nan
    upper: float = nan
    respondents: int = 0
    notes: tuple[str, ...] = ()


class ShareRows(NamedTuple):
    """Those of one outcome and covariate."""

    sex: str
    process: str
    outcome: str
    covariate: str
    levels: Sequence[str]
    level: Ints
    """For each row, its place among `levels`."""
    numbers: dict[str, Any]


def share_rows(sex: str, process: Process, grouping: Partition, curves: ShareCurves) -> Iterator[ShareRows]:
    shown = curves.reached >= FEWEST
    shown[0] = shown[:, 0] = False
    group, time = np.nonzero(shown)
    # `any` is the last of the curves, be it the sum of several or the only one.
    places = {name: place for place, (name, _) in enumerate(process.outcomes)} | {ANY: -1}
    for outcome, place in places.items():
        numbers = {name: part[place][shown] for name, part in curves.shares._asdict().items()}
        numbers |= {"time": time, "reached": curves.reached[shown], "cases": curves.cases[place][shown]}
        yield ShareRows(sex, process.name, outcome, grouping.covariate, grouping.levels, group - 1, numbers)


def shares_table(parts: Sequence[ShareRows], synthetic: bool) -> pd.DataFrame:
    if not parts:
        return pd.DataFrame(columns=list(SHARE_COLUMNS)).astype(SHARE_COLUMNS)
    sizes = [len(part.level) for part in parts]
    table: dict[str, Any] = {
        name: np.repeat(np.array([getattr(part, name) for part in parts], dtype=object), sizes)
        for name in ("sex", "process", "outcome", "covariate")
    }
    table["level"] = np.concatenate([np.array(part.levels, dtype=object)[part.level] for part in parts])
    table |= {name: np.concatenate([part.numbers[name] for part in parts]) for name in parts[0].numbers}
    return pd.DataFrame(table).assign(synthetic=synthetic)[list(SHARE_COLUMNS)].astype(SHARE_COLUMNS)


def median_rows(
    sex: str, indicator: str, grouping: Partition, curves: ShareCurves, medians: Floats, respondents: Ints
) -> Iterator[FigureRow]:
    last_year = curves.last_year
    for group, level in _large_enough(grouping, respondents):
        value, lower, upper = medians[:, group].tolist()
        notes: tuple[str, ...] = ()
        if isnan(value):
            share = float(curves.shares.value[-1, group, last_year[group]])
            notes = (Note("cohorts.half_not_reached", years=int(last_year[group]), share=share),)
        elif isnan(lower):
            notes = (Note("cohorts.no_interval"),)
        elif isnan(upper):
            notes = (Note("cohorts.no_upper_limit", years=int(last_year[group])),)
        yield FigureRow(
            sex, indicator, grouping.covariate, level, value, lower, upper, respondents[group], notes
        )


def mean_rows(
    sex: str, indicator: str, grouping: Partition, means: WithLimits, respondents: Ints
) -> Iterator[FigureRow]:
    for group, level in _large_enough(grouping, respondents):
        value, lower, upper = means.value[group], means.lower[group], means.upper[group]
        notes = (Note("cohorts.no_interval"),) if isnan(lower) else ()
        yield FigureRow(
            sex, indicator, grouping.covariate, level, value, lower, upper, respondents[group], notes
        )


def _large_enough(grouping: Partition, respondents: Ints) -> list[tuple[int, str]]:
    return [(group, level) for group, level in enumerate(grouping.levels, 1) if respondents[group] >= FEWEST]
