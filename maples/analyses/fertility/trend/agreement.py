"""Whether surveys agree about the years that they share. No model enters: only ages that both saw count."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from maples.analyses.fertility.trend.counts import YearlyCounts
from maples.analyses.fertility.trend.totals import joint_freedom
from maples.arrays import Floats, Indices
from maples.notes.labels import spans
from maples.notes.note import Note

FALSE_ALARMS = 0.05
"""The chance that any of a country's surveys of one sex is named although all are right, at most."""
_LATER_SURVEYS = 3
"""Each survey is set against so many that follow it."""
_LAST_YEARS = (3, 5)
"""The earlier survey's last years, in which births are most often omitted or moved back."""
_FEWEST_BIRTHS = 30


class _Contrast(NamedTuple):
    years: list[int]
    ratio: float
    """The earlier survey's rates ÷ the later one's."""
    tail: float
    """The chance of a gap so wide in this direction."""
    tails: int
    """Over all shared years, a gap in either direction counts. In the last years, only a shortfall does."""


def disagreements(surveys: Mapping[str, YearlyCounts]) -> Iterator[Note]:
    """A note for each pair that differs beyond sampling error, with Bonferroni's allowance for all tests."""
    names = sorted(surveys, key=lambda name: surveys[name].interviewed)
    contrasts = {
        (earlier, later): list(_contrasts(surveys[earlier], surveys[later]))
        for place, earlier in enumerate(names)
        for later in names[place + 1 : place + 1 + _LATER_SURVEYS]
    }
    tails = sum(each.tails for own in contrasts.values() for each in own)
    for (earlier, later), own in contrasts.items():
        if clear := [each for each in own if each.tail < FALSE_ALARMS / tails]:
            years, ratio, *_ = min(clear, key=lambda each: each.tail)
            kind = "trend.lower_than" if ratio < 1 else "trend.higher_than"
            yield Note(kind, survey=earlier, other=later, years=spans(years), gap=abs(ratio - 1))


def _contrasts(earlier: YearlyCounts, later: YearlyCounts) -> Iterator[_Contrast]:
    years, *places = np.intersect1d(earlier.years, later.years, return_indices=True)
    pair = list(zip((earlier, later), places, strict=True))
    both = earlier.seen[places[0]] & later.seen[places[1]]
    # The weights of Mantel and Haenszel, which standardise both surveys to the same ages and years.
    exposures = [np.where(both, counts.exposure[own], 1) for counts, own in pair]
    weight = both / (1 / exposures[0] + 1 / exposures[1])

    # A calendar year is among the last years if three quarters of it are.
    since = {int((years + 0.25 < earlier.interviewed / 12 - last).sum()) for last in _LAST_YEARS}
    for first in sorted({0, *since}):
        chosen = np.arange(len(years)) >= first
        cells = both & chosen[:, None]
        if min(counts.births[own][cells].sum() for counts, own in pair) < _FEWEST_BIRTHS:
            continue
        logs, variances = np.array([_log_rate(counts, own, weight * cells) for counts, own in pair]).T
        freedom = joint_freedom(variances[:, None], (earlier, later)).item()
        if np.isfinite(freedom):
            gap, tails = logs[0] - logs[1], 1 if first else 2
            tail = special.stdtr(freedom, (gap if first else -abs(gap)) / np.sqrt(variances.sum()))
            yield _Contrast(years[chosen].tolist(), float(np.exp(gap)), float(tail), tails)


def _log_rate(counts: YearlyCounts, years: Indices, weight: Floats) -> tuple[float, float]:
    """The logarithm of a weighted sum of the rates in these years, and its variance."""
    exposure = np.where(counts.seen, counts.exposure, np.inf)
    per_birth = np.zeros(exposure.shape)
    per_birth[years] = weight / exposure[years]
    total = (per_birth * counts.births).sum()
    by_births = per_birth[None] / total
    return float(np.log(total)), counts.variance(by_births, -by_births * counts.births / exposure).item()
