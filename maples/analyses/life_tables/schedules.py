"""Profiles → schedules: the unflattened rates, raw rates below `minage`, and draws of both."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from maples.analyses.everyone import ALL
from maples.analyses.life_tables.rates import Schedule
from maples.analyses.profiles.result import Profile
from maples.analyses.profiles.rows import Grouping, Rows, model_rows
from maples.arrays import Floats, Ints
from maples.episodes.counts import Counts
from maples.estimation.draws import draw_coefficients, generator
from maples.options import Options
from maples.survey.design import Design

DRAWS = 500
_LAST_AGE_READ = 49


@dataclass(frozen=True, eq=False)
class CountedProfile:
    profile: Profile
    counts: Counts
    """What it was fitted to; with several imputations, the first."""

    @property
    def options(self) -> Options:
        return Options(**self.profile.fit["options"])

    @property
    def groups(self) -> Mapping[str, str]:
        """Each level of education and its fitted group. Empty if EDU is not in the profile."""
        covariates = self.profile.fit["covariates"]
        return covariates["EDU"]["groups"] if "EDU" in covariates else {}

    def cases(self, education: str) -> float:
        """The unweighted events of a level's group, at the ages that key figures read."""
        return float(_rows(self, education, 0, min(self.options.maxage, _LAST_AGE_READ)).cases.sum())


@dataclass(frozen=True, eq=False)
class _Stretch:
    """The fitted or the raw ages of one schedule."""

    transition: str
    age: Ints
    rate: Floats
    errors: Floats
    """As in `Schedule`."""
    drawn_surplus: Floats
    """For each draw, the events that its rates give beyond those expected."""
    psu_surplus: sparse.csc_array
    """One column: each PSU's events beyond those expected. Sparse, as each person may be a PSU."""


def schedules_by_level(
    profiles: Mapping[str, CountedProfile], levels: Iterable[str], earliest_age: int, seed: int
) -> Iterator[tuple[str, dict[str, Schedule]]]:
    """One sex's schedules for each level. One that a profile does not tell apart has its baseline."""
    baselines = {name: _stretches(counted, ALL, earliest_age, seed) for name, counted in profiles.items()}
    for level in levels:
        stretches = []
        for name, counted in profiles.items():
            is_own = level in counted.groups
            stretches += _stretches(counted, level, earliest_age, seed) if is_own else baselines[name]
        yield level, _schedules(profiles, stretches, seed)


def _stretches(counted: CountedProfile, education: str, earliest_age: int, seed: int) -> list[_Stretch]:
    if counted.profile.status == "ok":
        below_minage = _raw(counted, education, earliest_age, counted.options.minage - 1, seed)
        stretches = [below_minage, _fitted(counted, education, earliest_age, seed)]
    else:
        stretches = [_raw(counted, education, earliest_age, counted.options.maxage, seed)]
    return [stretch for stretch in stretches if len(stretch.age)]


def _schedules(
    profiles: Mapping[str, CountedProfile], stretches: Sequence[_Stretch], seed: int
) -> dict[str, Schedule]:
    if not stretches:
        return {}
    design = next(iter(profiles.values())).counts.design
    stretches = _drawn_together(stretches, design, generator(seed, "life table"))

    schedules = {}
    for name, counted in profiles.items():
        if own := [stretch for stretch in stretches if stretch.transition == name]:
            schedules[name] = Schedule(
                age=np.concatenate([stretch.age for stretch in own]),
                rate=np.concatenate([stretch.rate for stretch in own]),
                cpa=counted.options.cpa,
                errors=np.hstack([stretch.errors for stretch in own]),
            )
    return schedules


def _rows(counted: CountedProfile, education: str, first_age: int, last_age: int) -> Rows:
    """Events and exposure by age in the level's group."""
    groups = counted.groups
    members = {level: group for level, group in groups.items() if group == groups.get(education)}
    ages = replace(counted.options, minage=first_age, maxage=max(last_age, 0))
    return model_rows(counted.counts, ages, [Grouping("EDU", 0, members)] if members else [])


def _fitted(counted: CountedProfile, education: str, earliest_age: int, seed: int) -> _Stretch:
    curves, options = counted.profile.curves, counted.options
    assert curves is not None
    level = {"EDU": education} if education in counted.groups else {}
    kept = curves.age >= earliest_age
    age, rate = curves.age[kept], curves.rates(level)[kept]
    drawn = curves.draws(level, count=DRAWS, seed=seed)[:, kept]
    tiny = np.finfo(float).tiny
    errors = np.log(np.maximum(drawn, tiny)) - np.log(np.maximum(rate, tiny))

    rows = _rows(counted, education, max(options.minage, earliest_age), options.maxage)
    seen = np.isin(rows.age, age)
    places = age.searchsorted(rows.age[seen])
    row_rate = np.zeros(len(rows.age))
    row_rate[seen] = rate[places]
    _, residuals = rows.sample(row_rate)
    return _Stretch(
        counted.profile.fit["transition"],
        age,
        rate,
        errors,
        drawn_surplus=errors[:, places] @ (row_rate * rows.exposure)[seen],
        psu_surplus=_by_psu(residuals),
    )


def _raw(counted: CountedProfile, education: str, first_age: int, last_age: int, seed: int) -> _Stretch:
    fit = counted.profile.fit
    rows = _rows(counted, education, first_age, last_age)
    rate = rows.events / rows.exposure

    # To first order, a log rate's error is its residual ÷ its events. A rate of 0 stays 0.
    errors, eventful = np.zeros((DRAWS, len(rate))), np.flatnonzero(rows.events > 0)
    psu_surplus = sparse.csc_array((counted.counts.design.psus, 1))
    if len(eventful):
        design, residuals = rows.sample(rate)
        psu_surplus = _by_psu(residuals)
        covariance = design.covariance(residuals[:, eventful])
        rng = generator(seed, fit["transition"], fit["sex"], "raw")
        surplus = draw_coefficients(
            np.zeros(len(eventful)), covariance, DRAWS, rng, design.degrees_of_freedom
        )
        errors[:, eventful] = surplus / rows.events[eventful]
    return _Stretch(fit["transition"], rows.age, rate, errors, errors @ rows.events, psu_surplus)


def _by_psu(residuals: sparse.csr_array) -> sparse.csc_array:
    totals = residuals @ np.ones(residuals.shape[1])
    psus = np.flatnonzero(totals).astype(np.int32)
    return sparse.csc_array((totals[psus], psus, np.array([0, len(psus)], np.int32)), (len(totals), 1))


def _drawn_together(
    stretches: Sequence[_Stretch], design: Design, rng: np.random.Generator
) -> list[_Stretch]:
    """Pair up the draws, so that transitions err together as they do between PSUs.

    A village with many second births has many third ones, and draws paired at random would give too narrow a
    band for the number of children. Each stretch keeps its draws, but in the order of a column of random
    numbers that have the covariance of the totals of events (Iman and Conover 1982, Commun. Stat. B 11, 311).
    """
    if design.degrees_of_freedom < 1:
        return list(stretches)
    covariance = design.covariance(sparse.hstack([stretch.psu_surplus for stretch in stretches]))
    pattern = draw_coefficients(np.zeros(len(stretches)), covariance, DRAWS, rng, design.degrees_of_freedom)
    ranks = pattern.argsort(axis=0, kind="stable").argsort(axis=0)
    return [
        replace(stretch, errors=stretch.errors[stretch.drawn_surplus.argsort(kind="stable")[rank]])
        for stretch, rank in zip(stretches, ranks.T, strict=True)
    ]
