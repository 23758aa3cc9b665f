"""A Poisson model of fertility by age × calendar year, in which the age pattern may drift.

    log rate(age, year) = f(age) + g(year) + b(age) × year + h(age, year)

f and b are splines. g is a spline too, or has a level for each year. b changes the age pattern at a steady
pace, and h, a product of splines, lets that pace vary. REML chooses the penalties, so b is a straight line
and h vanishes unless the births call for more. Schoumaker's tfr2, whose age pattern is fixed, lacks b and h.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maples.analyses.fertility.trend.counts import SINGLE_AGES
from maples.arrays import Flags, Floats, Ints
from maples.estimation.poisson import Regression, Solution
from maples.estimation.reml import FREE, choose_penalties, fit_with
from maples.estimation.spline import thin_plate

_BLOCKS = _AGE, _YEAR, _STEADY_DRIFT, _UNSTEADY_DRIFT = range(4)
"""The blocks of columns that share a penalty."""
_CURVES_IN_DRIFT = 3
_LEAST_PENALTY, _MOST_PENALTY = 1e-4, 1e7
_FECUNDITY_FALLS_FROM = 35


@dataclass(frozen=True, eq=False)
class Surface:
    """Its arrays are by year and age, for every age, whether or not it was observed."""

    fit: Solution
    columns: Floats
    offset: Floats
    dispersion: float
    """How many times more than Poisson counts the yearly births were taken to vary."""

    @cached_property
    def rates(self) -> Floats:
        return np.asarray(self.offset * np.exp(np.minimum(self.columns @ self.fit.coefficients, 10)))

    def sums(self, cells: Flags) -> "YearlySums":
        """For each year, the sum of its rates in these cells."""
        rates = self.rates * cells
        gradient = np.einsum("ya,yac->yc", rates, self.columns)
        # A birth more in a cell moves the coefficients by H⁻¹x (Binder 1983, Int. Stat. Rev. 51, 279–292).
        leverage = np.linalg.solve(self.fit.hessian, gradient.T)
        by_births = np.moveaxis(self.columns @ leverage, -1, 0)
        return YearlySums(
            rates.sum(axis=1),
            by_births,
            -by_births * self.rates,
            self.dispersion * self.fit.diagonal @ leverage**2,
        )


@dataclass(frozen=True, eq=False)
class YearlySums:
    value: Floats
    by_births: Floats
    """The derivatives of each sum by each cell's births: sums × years × ages. Likewise the next."""
    by_exposure: Floats
    smoothing_variance: Floats
    """It allows for the bias of smoothing, as in `estimation.covariance.design_covariance`."""


def fit_surface(years: Ints, births: Floats, exposure: Floats, sex: str, smooth_in_time: bool) -> Surface:
    observed = exposure > 0
    columns, blocks = _columns(years, SINGLE_AGES[observed.any(axis=0)], smooth_in_time)
    offset = _fecundity(sex)
    regression = Regression(
        columns[observed], np.zeros(len(blocks)), births[observed], (exposure * offset)[observed]
    )
    first = np.ones(len(_BLOCKS))
    bounds = _LEAST_PENALTY * first, _MOST_PENALTY * first

    def fitted(dispersion: float) -> Surface:
        fit = choose_penalties(regression, blocks, first, bounds, dispersion)
        return Surface(fit or fit_with(regression, blocks, first), columns, offset, dispersion)

    surface = fitted(1)
    if smooth_in_time and (dispersion := _yearly_dispersion(surface, births, exposure, blocks)) > 1:
        return fitted(dispersion)
    return surface


def _yearly_dispersion(surface: Surface, births: Floats, exposure: Floats, blocks: Ints) -> float:
    """Pearson's χ² of the yearly births, for each degree of freedom that the curve leaves.

    Where births are heaped on round years it is well above 1, and the curve should not follow those heaps.
    """
    expected = (surface.rates * exposure).sum(axis=1)
    left = len(expected) - 2 - (1 - surface.fit.shrinkage)[blocks == _YEAR].sum()
    return float(((births.sum(axis=1) - expected) ** 2 / expected).sum() / left) if left >= 3 else 1


def _fecundity(sex: str) -> Floats:
    """A factor that brings women's rates to 0 at 50, which a spline continued in a straight line would not.

    At ages that were observed the spline makes up for it. So it matters only beyond a survey's age limit.
    """
    end = SINGLE_AGES[-1] + 1
    past = np.maximum(SINGLE_AGES + 0.5 - _FECUNDITY_FALLS_FROM, 0) / (end - _FECUNDITY_FALLS_FROM)
    return np.asarray((1 - past**2) ** 2 if sex == "women" else np.ones(len(SINGLE_AGES)))


def _columns(years: Ints, ages: Ints, smooth_in_time: bool) -> tuple[Floats, Ints]:
    """Years × ages × columns, and the block of each column. The first is the constant."""
    # A spline's columns are a constant, a straight line, and then curves from the smoothest on.
    of_age, of_year = thin_plate(ages).columns(SINGLE_AGES), thin_plate(years).columns(years)
    line, curves, few_curves = slice(1, 2), slice(2, None), slice(2, 2 + _CURVES_IN_DRIFT)
    every_age, every_year = of_age[:, :1], of_year[:, :1]

    terms = [(every_year, of_age[:, :2], FREE), (every_year, of_age[:, curves], _AGE)]
    if smooth_in_time:
        terms += [(of_year[:, line], every_age, FREE), (of_year[:, curves], every_age, _YEAR)]
    else:
        terms += [(np.eye(len(years))[:, 1:], every_age, FREE)]
    terms += [
        (of_year[:, line], of_age[:, line], FREE),
        (of_year[:, line], of_age[:, curves], _STEADY_DRIFT),
        (of_year[:, few_curves], of_age[:, line], _UNSTEADY_DRIFT),
        (of_year[:, few_curves], of_age[:, few_curves], _UNSTEADY_DRIFT),
    ]
    products = [
        np.einsum("yi,aj->yaij", by_year, by_age).reshape(len(years), len(SINGLE_AGES), -1)
        for by_year, by_age, _ in terms
    ]
    blocks = np.repeat([block for *_, block in terms], [each.shape[-1] for each in products])
    return np.concatenate(products, axis=-1), blocks
