"""The level of a transition by age: what calibration changes, and what relative risks multiply."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from maples.analyses.life_tables.result import LifeTables
from maples.analyses.profiles.result import Profile
from maples.arrays import Flags, Floats, Ints
from maples.options import ALL

OFFICIAL = "official"
LIFE_TABLE = "life_table"
_START_ENDS_AT = 20
_CLEAR_MISFIT = 0.001
"""The chance of so few events at one age, or of so many, below which the spline is rejected."""
_NARROWEST = 1e-8
"""The width of a band, as a part of its upper limit, below which a file would show none."""


@dataclass(frozen=True, eq=False)
class Baseline:
    cpa: bool
    by_age: pd.DataFrame
    """Indexed by age. `rate` is the one to use, and `estimate` the survey's own, without flattened tails.
    `source` is `fitted`, `extrapolated`, `raw`, `life_table`, or `official` where the rate owes nothing to
    the survey. `calibrated` says whether `rate` has been set by official rates."""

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
    """The profiles' own, with the life table's where they give none or miss the start of the process."""
    baselines, missed_start = {}, set()
    for profile in profiles:
        rows, cpa = profile.table[profile.table["covariate"] == "baseline"], profile.fit["options"]["cpa"]
        key = profile.fit["transition"], profile.fit["sex"]
        if profile.curves:
            source = np.where(rows["extrapolated"], "extrapolated", "fitted")
            baselines[key] = Baseline.of(cpa, profile.curves.age, profile.curves.rates(), source)
            if _misses_the_start(rows, profile.curves.rates()):
                missed_start.add(key)
        elif len(rows):
            baselines[key] = Baseline.of(
                cpa, rows["age"].to_numpy(), rows["raw_rate"].fillna(0).to_numpy(), "raw"
            )

    for cohort in tables.cohorts:
        for name, schedule in cohort.schedules.items() if cohort.education == ALL else ():
            key = name, cohort.sex
            added = Baseline.of(schedule.cpa, schedule.age, schedule.rate, LIFE_TABLE)
            if own := baselines.get(key):
                first = own.by_age.index[0]
                younger = added.by_age.loc[: first - 1].assign(source="raw")
                start = added.by_age.loc[first : _START_ENDS_AT - 1 if key in missed_start else first - 1]
                rest = own.by_age.drop(start.index, errors="ignore")
                added = replace(own, by_age=pd.concat([younger, start, rest]).sort_index())
            baselines[key] = added
    return baselines


def _misses_the_start(rows: pd.DataFrame, fitted: Floats) -> bool:
    """Whether the events at one of the youngest ages clearly reject the spline, which cannot rise steeply.

    Otherwise the spline is better than the life table's raw rates, which are noisy and have no band.
    The tails of a Poisson distribution are incomplete gamma functions, which also take weighted counts.
    """
    mean_weight = rows["events"].sum() / rows["cases"].sum()
    observed, expected = rows["events"] / mean_weight, fitted * rows["exposure"] / mean_weight
    so_few, so_many = special.gammaincc(observed + 1, expected), special.gammainc(observed, expected)
    return bool((np.minimum(so_few, so_many)[rows["age"] < _START_ENDS_AT] < _CLEAR_MISFIT).any())


def without_empty_bands(table: pd.DataFrame, lower: str = "lower", upper: str = "upper") -> pd.DataFrame:
    """Limits that coincide, as those of a rate of 0 do, would claim certainty. They are left empty."""
    low, high = table[lower].astype(float), table[upper].astype(float)
    no_width = high - low <= _NARROWEST * high.abs()
    return table.assign(**{lower: low.mask(no_width), upper: high.mask(no_width)})
