"""The level of a transition by age: what calibration changes, and what relative risks multiply."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from maples.analyses.life_tables.result import LifeTables
from maples.analyses.profiles.result import Profile
from maples.arrays import Flags, Floats, Ints
from maples.options import ALL

OFFICIAL = "official"
FIRST_SMOOTH_AGE = 20
"""A spline cannot follow the steep start of a process, so younger ages take the life table's rates."""
_NARROWEST = 1e-8
"""The width of a band, as a part of its upper limit, below which a file would show none."""


@dataclass(frozen=True, eq=False)
class Baseline:
    cpa: bool
    by_age: pd.DataFrame
    """Indexed by age. `rate` is the one to use, and `estimate` the survey's own, without flattened tails.
    `source` is `fitted`, `extrapolated`, `raw`, or `official` where the rate owes nothing to the survey.
    `calibrated` says whether `rate` has been set by official rates."""

    @classmethod
    def of(cls, cpa: bool, age: Ints, rate: Floats, source: object) -> "Baseline":
        columns = {"rate": rate, "estimate": rate, "source": source, "calibrated": False}
        return cls(cpa, pd.DataFrame(columns, index=pd.Index(age, name="age")))

    @property
    def is_smooth(self) -> bool:
        """False for the raw rates of a transition that was too thin to fit."""
        return bool(self.by_age["source"].isin(["fitted", OFFICIAL]).any())

    def with_rates(self, rate: "pd.Series[float]", official_at: Iterable[int] = ()) -> "Baseline":
        """Calibrated to `rate` at its ages. Those that are new, and `official_at`, are marked as official."""
        by_age = self.by_age.reindex(self.by_age.index.union(rate.index)).rename_axis("age")
        is_new = ~by_age.index.isin(self.by_age.index) | by_age.index.isin(list(official_at))
        by_age = by_age.assign(
            rate=rate.combine_first(by_age["rate"]),
            source=np.where(is_new, OFFICIAL, by_age["source"]),
            calibrated=by_age.index.isin(rate.index) | by_age["calibrated"].eq(True),
        )
        return replace(self, by_age=by_age)

    def times(self, age: Ints, risk: Floats) -> Floats:
        """The rate of a group that has this relative risk at these ages. Elsewhere it has the baseline."""
        given = dict(zip(age.tolist(), risk.tolist(), strict=True))
        risks = np.array([given.get(each, np.nan) for each in self.by_age.index.tolist()])
        applies = ~np.isnan(risks) & self._rests_on_survey
        return np.asarray(self.by_age["rate"].to_numpy() * np.where(applies, risks, 1))

    @cached_property
    def _rests_on_survey(self) -> Flags:
        return np.asarray(self.by_age["source"] != OFFICIAL)


Baselines = Mapping[tuple[str, str], Baseline]
"""By transition and sex."""


def relative(rate: Floats, baseline: Floats) -> Floats:
    """Relative risks, which are 1 where the baseline is 0."""
    return np.asarray(np.divide(rate, baseline, out=np.ones(len(rate)), where=baseline > 0))


def estimated_baselines(profiles: Iterable[Profile], tables: LifeTables) -> dict[tuple[str, str], Baseline]:
    """The profiles' own, and the life table's at the youngest ages and for births after the fourth."""
    baselines = {}
    for profile in profiles:
        rows, cpa = profile.table[profile.table["covariate"] == "baseline"], profile.fit["options"]["cpa"]
        key = profile.fit["transition"], profile.fit["sex"]
        if profile.curves:
            source = np.where(rows["extrapolated"], "extrapolated", "fitted")
            baselines[key] = Baseline.of(cpa, profile.curves.age, profile.curves.rates(), source)
        elif len(rows):
            baselines[key] = Baseline.of(
                cpa, rows["age"].to_numpy(), rows["raw_rate"].fillna(0).to_numpy(), "raw"
            )

    for cohort in tables.cohorts:
        for name, schedule in cohort.schedules.items() if cohort.education == ALL else ():
            own = baselines.get((name, cohort.sex))
            added = Baseline.of(schedule.cpa, schedule.age, schedule.rate, "raw" if own else "life_table")
            if own:
                young = added.by_age[added.by_age.index < FIRST_SMOOTH_AGE]
                # An age that the profile has too keeps the source that it has there.
                young = young.assign(source=own.by_age["source"].reindex(young.index, fill_value="raw"))
                rest = own.by_age.drop(young.index, errors="ignore")
                added = replace(own, by_age=pd.concat([young, rest]).sort_index())
            baselines[name, cohort.sex] = added
    return baselines


def without_empty_bands(table: pd.DataFrame, lower: str = "lower", upper: str = "upper") -> pd.DataFrame:
    """Limits that coincide, as those of a rate of 0 do, would claim certainty. They are left empty."""
    low, high = table[lower].astype(float), table[upper].astype(float)
    no_width = high - low <= _NARROWEST * high.abs()
    return table.assign(**{lower: low.mask(no_width), upper: high.mask(no_width)})
