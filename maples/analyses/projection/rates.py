"""A transition's rates for any group: its baseline, calibrated or not, times the survey's relative risks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from maples.analyses.life_tables.indicators import ALL, LATER_BIRTHS
from maples.analyses.life_tables.result import LifeTables
from maples.analyses.official.result import Baseline, Baselines, relative
from maples.analyses.profiles.result import Profile
from maples.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class ProjectionRates:
    transition: str
    sex: str
    baseline: Baseline
    profile: Profile | None
    """None for births after the fourth, which only the life table fits."""
    education_risks: Mapping[str, tuple[Ints, Floats]]
    """For those: each level's ages and relative risks."""

    @property
    def age(self) -> Ints:
        return np.asarray(self.baseline.by_age.index)

    def levels(self, covariate: str) -> list[str]:
        """Those that it tells apart, by their own names and by those of their merged groups."""
        if self.profile and self.profile.curves and covariate in self.profile.curves.covariates:
            return list(self.profile.curves.covariates[covariate].places)
        return list(self.education_risks) if covariate == "EDU" else []

    def of(self, levels: Mapping[str, str]) -> Floats:
        """At each of `age`. A covariate without a level here, or with an unknown one, is averaged over."""
        known = {name: level for name, level in levels.items() if level in self.levels(name)}
        if not known:
            return np.asarray(self.baseline.by_age["rate"])
        if self.profile and (curves := self.profile.curves):
            return self.baseline.times(curves.age, relative(curves.rates(known), curves.rates()))
        return self.baseline.times(*self.education_risks[known["EDU"]])


def projection_rates(
    profiles: Iterable[Profile], baselines: Baselines, tables: LifeTables
) -> list[ProjectionRates]:
    """In the order of the profiles, for each that has a baseline, and then births after the fourth."""
    by_key = {(profile.fit["transition"], profile.fit["sex"]): profile for profile in profiles}
    return [
        *(
            ProjectionRates(*key, baselines[key], profile, {})
            for key, profile in by_key.items()
            if key in baselines
        ),
        *(
            ProjectionRates(*key, baseline, None, _later_birth_risks(tables, key[1]))
            for key, baseline in baselines.items()
            if key not in by_key
        ),
    ]


def _later_birth_risks(tables: LifeTables, sex: str) -> dict[str, tuple[Ints, Floats]]:
    schedules = {
        cohort.education: cohort.schedules[LATER_BIRTHS]
        for cohort in tables.cohorts
        if cohort.sex == sex and LATER_BIRTHS in cohort.schedules
    }
    everyone = schedules.pop(ALL)
    baseline = dict(zip(everyone.age, everyone.rate, strict=True))
    return {
        level: (own.age, relative(own.rate, np.array([baseline.get(age, 0) for age in own.age])))
        for level, own in schedules.items()
    }
