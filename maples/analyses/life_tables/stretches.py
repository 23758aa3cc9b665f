"""One transition's rates for one level of education, in stretches of age, with draws of their errors.

A spline cannot follow the steep start of a process, and the smooth model draws thin levels together. Either
error is small at any one age, but a life table adds it up over all ages. So the youngest ages take raw rates
where those are precise, and at the others the smooth rates are corrected towards the events.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from maples.analyses.profiles.result import Profile
from maples.arrays import Floats, Ints
from maples.episodes.counts import Counts
from maples.estimation.covariance import design_covariance
from maples.estimation.draws import draw_coefficients, generator
from maples.estimation.poisson import Regression
from maples.estimation.rows import Grouping, Rows, model_rows
from maples.multistate.rates import QUARTERS
from maples.options import Options

DRAWS = 500
START_ENDS_AT = 20
"""The age below which raw rates serve, where they are precise."""
_PRECISE_EXPOSURE = 20
"""Person-years at one age. With fewer, a single event would move a share by over five points."""
_DRIFT_AT_THE_START, _DRIFT_LATER = 0.7, 0.1
"""The standard deviation of the correction's change from one age to the next, in log rates. With n events at
each of the later ages, it follows their mean over about 20/√n ages."""
_LAST_AGE_READ = 49
_FEWEST_OWN_CASES = 5
"""Unweighted events. With fewer, a level has the rates of the group into which the model merged it."""


@dataclass(frozen=True, eq=False)
class CountedProfile:
    profile: Profile
    counts: Counts
    """What it was fitted to; with several imputations, the first."""
    by_quarter: Counts | None = None
    """The youngest ages of the same window. Its `age` is the exact age in completed quarters of a year."""
    read_counts: Callable[[], Counts] | None = None
    """If given, `counts` lack their sums by PSU, which are large, and this reads them whole."""

    def whole(self) -> "CountedProfile":
        return replace(self, counts=self.read_counts(), read_counts=None) if self.read_counts else self

    @property
    def options(self) -> Options:
        return Options(**self.profile.fit["options"])

    @cached_property
    def groups(self) -> Mapping[str, str]:
        """Each level of education and the group whose events it follows. Empty if the model has no EDU.

        The smooth model merges a thin level with its neighbour. That gives both the shape of their curve,
        but a level with enough events of its own is still corrected towards those alone.
        """
        return {
            level: level if self._cases_of([level]) >= _FEWEST_OWN_CASES else group
            for level, group in self._groups_of_the_model.items()
        }

    @property
    def _groups_of_the_model(self) -> Mapping[str, str]:
        curves = self.profile.curves
        return curves.covariates["EDU"].groups if curves and "EDU" in curves.covariates else {}

    def members(self, education: str) -> list[str]:
        """The levels whose events this one follows. Empty for everyone."""
        group = self.groups.get(education)
        if group == education:
            return [education]
        return [level for level, merged in self._groups_of_the_model.items() if merged == group]

    def cases(self, education: str) -> float:
        """The unweighted events of a level's group, at the ages that key figures read."""
        return self._cases_of(self.members(education))

    def _cases_of(self, members: list[str]) -> float:
        ages = np.arange(min(self.options.maxage, _LAST_AGE_READ) + 1)
        return float(_rows(self.counts, members, ages).cases.sum())


@dataclass(frozen=True, eq=False)
class Stretch:
    """Some ages of one schedule."""

    transition: str
    age: Ints
    rate: Floats
    """Ages × quarters."""
    errors: Floats
    """Draws × ages × quarters, as in `Schedule`."""
    drawn_surplus: Floats
    """For each draw, the events that its rates give beyond those expected."""
    psu_surplus: sparse.csc_array
    """One column: each PSU's events beyond those expected. Sparse, as each person may be a PSU."""


def stretches_of(counted: CountedProfile, members: list[str], earliest_age: int, seed: int) -> list[Stretch]:
    """For the people of these levels, or for everyone. Levels that the model lacks get their raw rates."""
    fit, options, curves = counted.profile.fit, counted.options, counted.profile.curves
    rng = generator(seed, fit["transition"], fit["sex"], *members)
    start = _start(counted, members, earliest_age, rng)
    later = np.setdiff1d(np.arange(earliest_age, options.maxage + 1), start.age)

    if not curves or not set(members) <= set(counted.groups):
        stretches = [start, _raw(counted, members, later, rng)]
    else:
        modelled = np.setdiff1d(curves.age[curves.age >= earliest_age], start.age)
        stretches = [
            start,
            _raw(counted, members, later[later < options.minage], rng),
            _corrected(counted, members, modelled, rng, seed),
        ]
    return [stretch for stretch in stretches if len(stretch.age)]


def _rows(counts: Counts, members: list[str], ages: Ints) -> Rows:
    """Events and exposure of these levels together, at those of `ages` that have exposure."""
    grouping = [Grouping("EDU", 0, dict.fromkeys(members, "group"))] if members else []
    rows = model_rows(counts, Options(minage=0, maxage=int(ages.max(initial=0))), grouping)
    kept = np.isin(rows.age, ages)
    renumbered = np.append(np.where(kept, kept.cumsum() - 1, -1), -1)  # the last is for a cell without a row
    return replace(
        rows,
        age=rows.age[kept],
        level=rows.level[kept],
        event_row=renumbered[rows.event_row],
        exposure_row=renumbered[rows.exposure_row],
    )


def _start(
    counted: CountedProfile, members: list[str], earliest_age: int, rng: np.random.Generator
) -> Stretch:
    """Raw rates by quarter of exact age, at the youngest ages with much exposure or without a profile."""
    options, counts = counted.options, counted.by_quarter or counted.counts
    ages = np.arange(earliest_age, min(START_ENDS_AT, options.maxage + 1) if counted.by_quarter else 0)
    quarters = QUARTERS * ages[:, None] + np.arange(QUARTERS) - (QUARTERS // 2 if options.cpa else 0)

    seen = _rows(counts, members, quarters[quarters >= QUARTERS * earliest_age])
    exposure = seen.by_age(seen.exposure, quarters.ravel()).reshape(quarters.shape).sum(axis=1)
    chosen = (exposure >= _PRECISE_EXPOSURE) | ((exposure > 0) & (ages < options.minage))
    ages, quarters = ages[chosen], quarters[chosen]

    rows = _rows(counts, members, quarters[quarters >= QUARTERS * earliest_age])
    row_rate, row_errors, psu_surplus = _raw_rates(rows, rng)
    rate, errors = np.zeros(quarters.size), np.zeros((DRAWS, quarters.size))
    places = quarters.ravel().searchsorted(rows.age)
    rate[places], errors[:, places] = row_rate, row_errors
    rate, errors = rate.reshape(quarters.shape), errors.reshape(DRAWS, *quarters.shape)
    if options.cpa:
        # The first age has events only in its second half. `Schedule.by_step` moves them back there.
        rate[ages == earliest_age] = np.tile(rate[ages == earliest_age, QUARTERS // 2 :], 2) / 2
    return Stretch(
        counted.profile.fit["transition"], ages, rate, errors, row_errors @ rows.events, psu_surplus
    )


def _raw(counted: CountedProfile, members: list[str], ages: Ints, rng: np.random.Generator) -> Stretch:
    rows = _rows(counted.counts, members, ages)
    rate, errors, psu_surplus = _raw_rates(rows, rng)
    return _whole_years(counted, rows.age, rate, errors, errors @ rows.events, psu_surplus)


def _raw_rates(rows: Rows, rng: np.random.Generator) -> tuple[Floats, Floats, sparse.csc_array]:
    """The rates, draws × rows of the errors of their logs, and each PSU's surplus of events."""
    rate, eventful = rows.events / rows.exposure, np.flatnonzero(rows.events > 0)
    errors = np.zeros((DRAWS, len(rate)))
    if not len(eventful):
        return rate, errors, sparse.csc_array((rows.counts.design.psus, 1))
    # To first order, a log rate's error is its residual ÷ its events. A rate of 0 stays 0.
    design, residuals = rows.sample(rate)
    covariance = design.covariance(residuals[:, eventful])
    surplus = draw_coefficients(np.zeros(len(eventful)), covariance, DRAWS, rng, design.degrees_of_freedom)
    errors[:, eventful] = surplus / rows.events[eventful]
    return rate, errors, _by_psu(residuals)


def _corrected(
    counted: CountedProfile, members: list[str], age: Ints, rng: np.random.Generator, seed: int
) -> Stretch:
    """The smooth rates, times a factor whose log is a random walk over age with a free start.

    The free start makes the rates give back the events, so the factor's error is all of their error.
    """
    curves, level = counted.profile.curves, {"EDU": members[0]} if members else {}
    assert curves is not None
    rows = _rows(counted.counts, members, age)
    if not rows.events.any():
        return _raw(counted, members, age, rng)
    modelled = np.isin(curves.age, age)
    smooth, places = (
        np.maximum(curves.rates(level)[modelled], np.finfo(float).tiny ** 0.5),
        age.searchsorted(rows.age),
    )

    # Each column adds one step of the walk, from its age on. A penalty is the precision of a step.
    steps = (age[:, None] >= age).astype(float)
    expected = smooth[places] * rows.exposure
    precision = np.where(age <= START_ENDS_AT, _DRIFT_AT_THE_START, _DRIFT_LATER) ** -2.0
    regression = Regression(steps[places], np.append(0, precision[1:]), rows.events, expected)
    mean_weight = rows.events.sum() / rows.cases.sum()
    fit = regression.solve(mean_weight)
    rate = smooth * np.exp(steps @ fit.coefficients)

    design, residuals = rows.sample(rate[places])
    covariance = design_covariance(fit, [(design, residuals)], mean_weight)
    errors = (
        draw_coefficients(np.zeros(len(age)), covariance, DRAWS, rng, design.degrees_of_freedom) @ steps.T
    )

    # Past the oldest age observed, the error of the smooth model's trend comes on top.
    if age[-1] > rows.age[-1] and counted.options.extrapolate_to:
        drawn = np.maximum(curves.draws(level, count=DRAWS, seed=seed)[:, modelled], np.finfo(float).tiny)
        trend = np.log(drawn / smooth)[:, places[-1] :]
        errors[:, places[-1] :] += trend - trend[:, :1]
    return _whole_years(counted, age, rate, errors, errors[:, places] @ fit.expected, _by_psu(residuals))


def _whole_years(
    counted: CountedProfile, age: Ints, rate: Floats, errors: Floats, drawn: Floats, by_psu: sparse.csc_array
) -> Stretch:
    rate, errors = (np.repeat(values[..., None], QUARTERS, axis=-1) for values in (rate, errors))
    return Stretch(counted.profile.fit["transition"], age, rate, errors, drawn, by_psu)


def _by_psu(residuals: sparse.csr_array) -> sparse.csc_array:
    totals = residuals @ np.ones(residuals.shape[1])
    psus = np.flatnonzero(totals).astype(np.int32)
    return sparse.csc_array((totals[psus], psus, np.array([0, len(psus)], np.int32)), (len(totals), 1))
