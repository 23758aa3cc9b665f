"""A transition's rates for any group: its baseline, calibrated or not, times the survey's relative risks.

The relative risks are those of `Profile.curves`: the smooth model's, but for combinations under `joint`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from maples.analyses.life_tables.result import LifeTables
from maples.analyses.official.result import (
    LIFE_TABLE,
    OFFICIAL,
    Baseline,
    Baselines,
    relative,
    without_empty_bands,
)
from maples.analyses.profiles.result import Profile
from maples.arrays import Flags, Floats, Ints
from maples.options import ALL

BAND = ["rate", "lower", "upper"]
Groups = Mapping[str, str]
"""Each finest level of a covariate, and the merged group that holds it."""


@dataclass(frozen=True, eq=False)
class ProjectionRates:
    transition: str
    sex: str
    baseline: Baseline
    profile: Profile | None
    """None for births after the fourth, which only the life table fits."""
    education_risks: Mapping[str, "pd.Series[float]"]
    """Each level's relative risks in the life table. They count at the ages whose baseline is from there."""
    _risks_found: dict[str, "pd.Series[float]"] = field(default_factory=dict, init=False, repr=False)
    """What `_risk_of_education` gave for each level, which every state of a life asks for again."""

    @property
    def age(self) -> Ints:
        return np.asarray(self.baseline.by_age.index)

    @property
    def groups(self) -> Mapping[str, Groups]:
        """The covariates of `combinations`."""
        if self.profile is None:
            return {"EDU": {level: level for level in self.education_risks}} if self.education_risks else {}
        curves = self.profile.curves
        return curves.together.groups if curves and len(curves.together.possible) else {}

    def levels(self, covariate: str) -> list[str]:
        """Those that `of` tells apart, by their own names and by those of their merged groups."""
        groups = self._education if covariate == "EDU" else self.groups.get(covariate, {})
        return list(dict.fromkeys([*groups.values(), *groups]))

    def of(self, levels: Mapping[str, str]) -> Floats:
        """At each of `age`. A covariate without a level here, or with an unknown one, is averaged over."""
        known = {name: level for name, level in levels.items() if level in self.levels(name)}
        education = known.pop("EDU", ALL)
        rate = self.baseline.times(self.age, self._risk_of_education(education).to_numpy())
        if known:
            rate = rate * self._applicable(self._risk_of_others(known)).to_numpy()
        return rate

    @property
    def combinations(self) -> pd.DataFrame:
        """`age`, the covariates of `groups`, and `BAND`, in the order of combination and age."""
        covariates, by_age = list(self.groups), self.baseline.by_age
        risks = self._fitted_risks()
        fitted = risks[risks["age"].isin(by_age.index[by_age["source"] != OFFICIAL])]

        # At other ages only education can make a difference. No period or cohort was observed there.
        others = pd.DataFrame({"age": by_age.index.difference(fitted["age"]), "rate": 1.0})
        if lasting := [name for name in covariates if not self._is_ordered(name)]:
            others = risks[lasting].drop_duplicates().merge(others, how="cross")
            others = others[self._within_reach(others)]
        rows = pd.concat([part for part in (fitted, others) if len(part)], ignore_index=True)
        rows = rows.reindex(columns=["age", *covariates, *BAND])

        # The model's band is not that of the life table's rates.
        rows.loc[rows["age"].map(by_age["source"]) == LIFE_TABLE, ["lower", "upper"]] = np.nan
        factor = by_age["rate"].loc[rows["age"]].to_numpy(float, copy=True)
        for group in dict.fromkeys(self.groups.get("EDU", {}).values()):
            own = (rows["EDU"] == group).to_numpy()
            factor[own] *= self._life_table_correction(group).loc[rows["age"][own]].to_numpy()
        rows[BAND] = rows[BAND].to_numpy(float) * factor[:, None]

        order = rows.groupby(covariates, sort=False, dropna=False).ngroup() if covariates else 0 * rows["age"]
        return without_empty_bands(rows.iloc[np.lexsort((rows["age"], order))]).reset_index(drop=True)

    @property
    def _education(self) -> Groups:
        curves = self.profile and self.profile.curves
        if curves and "EDU" in curves.covariates:
            return curves.covariates["EDU"].groups
        return {} if self.profile else {level: level for level in self.education_risks}

    def _within_reach(self, rows: pd.DataFrame) -> Flags:
        """False beyond the ages of a level that stops short of the profile's, as a survey may."""
        within = np.ones(len(rows), dtype=bool)
        if curves := self.profile and self.profile.curves:
            at_age = np.clip(rows["age"].to_numpy() - curves.age[0], 0, len(curves.age) - 1)
            for name, own in curves.covariates.items():
                if name in rows and not own.observed.all():
                    for fine, group in self.groups[name].items():
                        if fine in own.places:
                            within &= (rows[name] != group).to_numpy() | own.observed[
                                own.places[fine], at_age
                            ]
        return within

    def _is_ordered(self, covariate: str) -> bool:
        return bool(self.profile and self.profile.fit["covariates"][covariate].get("ordered"))

    def _applicable(self, risk: "pd.Series[float]") -> "pd.Series[float]":
        """At each of `age`: 1 where there is no risk, or where the rate owes nothing to the survey."""
        index = self.baseline.by_age.index
        at_age = risk.reindex(index).to_numpy(float)
        return pd.Series(np.where(self._is_official | np.isnan(at_age), 1, at_age), index)

    @cached_property
    def _is_official(self) -> Flags:
        return np.asarray(self.baseline.by_age["source"] == OFFICIAL)

    def _fitted_risks(self) -> pd.DataFrame:
        """The model's combinations, with `BAND` as multiples of its baseline."""
        if self.profile is None and self.education_risks:
            everyone = pd.DataFrame({"age": self.age, "rate": 1.0})
            return pd.DataFrame({"EDU": list(self.education_risks)}).merge(everyone, how="cross")
        if not (self.profile and (curves := self.profile.curves)):
            return pd.DataFrame({"age": np.arange(0)})
        rows = self._model_rows()
        baseline = curves.rates()[curves.age.searchsorted(rows["age"])]
        return rows.assign(**{name: relative(rows[name].to_numpy(float), baseline) for name in BAND})

    def _model_rows(self) -> pd.DataFrame:
        assert self.profile and self.profile.curves
        curves = self.profile.curves
        if len(curves.together.possible):
            return curves.combinations()
        return pd.DataFrame({"age": curves.age, **dict(zip(BAND, curves.band(), strict=True))})

    def _smooth_risk(self, education: str) -> "pd.Series[float]":
        curves = self.profile and self.profile.curves
        if not curves or education == ALL:
            return self._applicable(pd.Series(dtype=float))
        risk = relative(curves.rates({"EDU": education}), curves.rates())
        return self._applicable(pd.Series(risk, curves.age))

    def _risk_of_education(self, level: str) -> "pd.Series[float]":
        """From where the baseline at each age is from: the life table, or the smooth model."""
        member = next((fine for fine, group in self._education.items() if level in (fine, group)), ALL)
        if member not in self._risks_found:
            risk = self._smooth_risk(member)
            if member in self.education_risks:
                from_life_table = self.baseline.by_age["source"].isin(["raw", LIFE_TABLE])
                risk = self._applicable(self.education_risks[member]).where(from_life_table, risk)
            self._risks_found[member] = risk
        return self._risks_found[member]

    def _life_table_correction(self, group: str) -> "pd.Series[float]":
        """What takes a group of `combinations` from the smooth model's relative risks to the life table's."""
        members = [fine for fine, merged in self.groups["EDU"].items() if merged == group]
        # The joint model may merge levels that the life table keeps apart.
        alike = len({self._education.get(fine) for fine in members}) == 1 and members[0] in self._education
        level = members[0] if alike else ALL
        return (self._risk_of_education(level) / self._smooth_risk(level)).fillna(1)

    def _risk_of_others(self, levels: Mapping[str, str]) -> "pd.Series[float]":
        """Within a level of education, and from one model of all covariates.

        A product of the risks of separate models would count twice what they share, as do marriage and a
        partner.
        """
        assert self.profile and self.profile.curves
        curves = self.profile.curves
        if not curves.combined:
            return pd.Series(relative(curves.rates(levels), curves.rates()), curves.age)
        terms, log_risk = iter(curves.combined.value[1:]), np.zeros(len(curves.age))
        for name, groups in curves.together.groups.items():
            term = {group: next(terms) for group in dict.fromkeys(groups.values())}
            if name in levels:
                # Centred on the mean of the levels. A multistate model then aligns them to its own mix.
                own = curves.covariates[name]
                shares = own.weights / own.weights.sum(axis=0)
                members = {group: fine for fine, group in own.groups.items()}
                mean = sum(
                    share * np.exp(term[groups[members[group]]])
                    for group, share in zip(own.levels, shares, strict=True)
                )
                log_risk += term[groups.get(levels[name], levels[name])] - np.log(mean)
        return pd.Series(np.exp(log_risk), curves.age)


def projection_rates(
    profiles: Iterable[Profile], baselines: Baselines, tables: LifeTables
) -> list[ProjectionRates]:
    """In the order of the profiles, for each that has a baseline, and then births after the fourth."""
    by_key = {(each.fit["transition"], each.fit["sex"]): _with_projected_groups(each) for each in profiles}
    return [
        ProjectionRates(*key, baselines[key], by_key.get(key), _education_risks(tables, *key))
        for key in dict.fromkeys([*by_key, *baselines])
        if key in baselines
    ]


def _with_projected_groups(profile: Profile) -> Profile:
    """With the groups of its curves in its record, in place of those of profile.csv."""
    if not (curves := profile.curves):
        return profile
    covariates = {}
    for name, about in profile.fit["covariates"].items():
        smooth = curves.covariates.get(name)
        groups = smooth.groups if smooth and name == "EDU" else curves.together.groups.get(name, {})
        covariates[name] = about.copy()
        covariates[name].update({"groups": dict(groups), "levels": list(dict.fromkeys(groups.values()))})
        if smooth and smooth.code and smooth.groups == groups:
            covariates[name]["code"] = smooth.code
    fit = profile.fit.copy()
    fit["covariates"] = covariates
    return replace(profile, fit=fit)


def _education_risks(tables: LifeTables, transition: str, sex: str) -> dict[str, "pd.Series[float]"]:
    rates = {
        cohort.education: pd.Series(schedule.rate, schedule.age)
        for cohort in tables.cohorts
        if cohort.sex == sex and transition not in cohort.pooled
        if (schedule := cohort.schedules.get(transition))
    }
    everyone, risks = rates.pop(ALL, pd.Series(dtype=float)), {}
    for level, own in rates.items():
        mean = everyone.reindex(own.index, fill_value=0)
        risks[level] = pd.Series(relative(own.to_numpy(), mean.to_numpy()), own.index)
    return risks
