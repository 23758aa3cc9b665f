"""Raw rates by age, with linearised standard errors."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from maples.analyses.profiles.rows import Rows
from maples.arrays import Floats, Ints
from maples.episodes.counts import Counts
from maples.estimation.pooling import Estimate, pool


class Raw(NamedTuple):
    """Each as levels × ages."""

    events: Floats
    exposure: Floats
    rate: Estimate


def raw_rates(counts: Counts, rows: Rows, age: Ints, levels: int = 1) -> Raw:
    """`rows` have no covariate, or one."""
    rate = rows.events / rows.exposure
    variance = counts.design.variance(rows.residuals(counts, rate)) / rows.exposure**2 if len(rate) else rate
    inside = np.isin(rows.age, age)
    at = rows.level.sum(axis=1)[inside], np.searchsorted(age, rows.age[inside])

    def laid_out(values: Floats, elsewhere: float) -> Floats:
        table = np.full((levels, len(age)), elsewhere)
        table[at] = values[inside]
        return table

    estimate = Estimate(laid_out(rate, np.nan), laid_out(variance, np.nan))
    return Raw(laid_out(rows.events, 0.0), laid_out(rows.exposure, 0.0), estimate)


def raw_columns(draws: Sequence[Raw], with_errors: bool) -> dict[str, Any]:
    """The means over the imputations, level after level."""
    events = np.mean([draw.events for draw in draws], axis=0).ravel()
    exposure = np.mean([draw.exposure for draw in draws], axis=0).ravel()
    error = np.sqrt(pool([draw.rate for draw in draws])[0].variance).ravel()
    rate = events / np.where(exposure > 0, exposure, np.nan)
    return {
        "events": events,
        "exposure": exposure,
        "raw_rate": rate,
        "raw_se": error * (with_errors or np.nan),
    }
