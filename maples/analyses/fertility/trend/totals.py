"""Counts → the total fertility rate of each year: each survey's own, and one curve through all."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from maples.analyses.fertility.periods import AGES, WIDTH
from maples.analyses.fertility.trend.counts import SINGLE_AGES, YearlyCounts
from maples.analyses.fertility.trend.model import fit_surface
from maples.arrays import Flags, Floats, Ints
from maples.estimation.inference import limits


def own_totals(counts: YearlyCounts, sex: str) -> pd.DataFrame:
    """The rates of the ages that were seen, by age group as in rates.csv, and the model's at the others."""
    seen = counts.seen

    def of_group(table: Floats | Flags) -> Floats:
        """In each cell, the sum over the seen ages of its group."""
        return np.repeat((table * seen).reshape(-1, len(AGES), WIDTH).sum(axis=-1), WIDTH, axis=1)

    exposure = np.where(seen, of_group(counts.exposure), np.inf)
    rates = of_group(counts.births) / exposure
    # A year's own rates depend on no other year's counts.
    by_births = np.eye(len(counts.years))[:, :, None] * of_group(seen) / exposure

    fill = fit_surface(counts.years, counts.births, counts.exposure, sex, smooth_in_time=False).sums(~seen)
    variance = counts.variance(by_births + fill.by_births, fill.by_exposure - by_births * rates)
    total = rates.sum(axis=1) + fill.value
    return _rows(
        counts.years, total, fill.value, variance + fill.smoothing_variance, counts.design.degrees_of_freedom
    )


def curve(surveys: Sequence[YearlyCounts], sex: str) -> pd.DataFrame:
    """The model of all surveys' counts together, in the years that any of them has."""
    years = np.unique(np.concatenate([counts.years for counts in surveys]))
    places = [np.searchsorted(years, counts.years) for counts in surveys]
    births, exposure = np.zeros((2, len(years), len(SINGLE_AGES)))
    seen = np.zeros(births.shape, dtype=bool)
    for counts, own in zip(surveys, places, strict=True):
        births[own] += counts.births
        exposure[own] += counts.exposure
        seen[own] |= counts.seen

    surface = fit_surface(years, births, exposure, sex, smooth_in_time=True)
    total = surface.sums(np.ones_like(seen))
    variances = np.array(
        [
            counts.variance(total.by_births[:, own], total.by_exposure[:, own])
            for counts, own in zip(surveys, places, strict=True)
        ]
    )
    freedom = joint_freedom(variances, surveys)
    filled = (surface.rates * ~seen).sum(axis=1)
    return _rows(years, total.value, filled, variances.sum(axis=0) + total.smoothing_variance, freedom)


def joint_freedom(variances: Floats, surveys: Sequence[YearlyCounts]) -> Floats:
    """Satterthwaite's degrees of freedom of sums over surveys. `variances` are surveys × sums.

    A survey with a single PSU in each stratum says nothing of its error, so a sum that rests on it has none.
    """
    freedom = np.array([[max(counts.design.degrees_of_freedom, 1e-9)] for counts in surveys])
    with np.errstate(invalid="ignore"):
        joint = variances.sum(axis=0) ** 2 / (variances**2 / freedom).sum(axis=0)
    return np.where(joint > 0.99, joint, np.nan)


def _rows(
    years: Ints, total: Floats, filled: Floats, variance: Floats, freedom: Floats | int
) -> pd.DataFrame:
    """The limits are set on the scale of the logarithm, so that those of a thin year stay above 0."""
    with np.errstate(all="ignore"):  # in a year without a birth
        lower, upper = np.exp(
            limits(np.log(total), np.where(variance > 0, variance, np.nan) / total**2, freedom)
        )
        return pd.DataFrame(
            {"year": years, "value": total, "lower": lower, "upper": upper, "filled": filled / total}
        )
