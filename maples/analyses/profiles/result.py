"""A fitted age profile."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import pandas as pd

from maples.analyses.profiles.combinations import combined_rate
from maples.analyses.profiles.curves import FittedRates
from maples.analyses.profiles.record import FitRecord
from maples.errors import MaplesError, suggest
from maples.options import AGE


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    table: pd.DataFrame
    """profile.csv: `age, covariate, level, events, exposure, raw_rate, raw_se, rate, lower, upper,
    relative_risk, extrapolated, synthetic, cases, flattened, clock`"""
    effects: pd.DataFrame
    """effects.csv: `covariate, level, interval, events, relative_risk, lower, upper, pvalue,
    pvalue_deviance, synthetic`"""
    combinations: pd.DataFrame
    """combinations.csv: `age`, one column per covariate, `rate, lower, upper, extrapolated, synthetic`"""
    fit: FitRecord
    """fit.json"""
    curves: FittedRates | None = None
    """curves.npz: the smooth model's rates, unflattened, and draws of them. None without a fit."""

    @property
    def status(self) -> str:
        """`ok`, `too_few_events` or `not_collected`"""
        return str(self.fit["status"])

    @property
    def clock(self) -> str:
        """What the column `age` holds: `age`, or `duration` in completed years."""
        return self.fit.get("clock", AGE)

    def rate(self, age: int, **levels: str) -> float:
        """The yearly rate at an age: the baseline, or that of some levels, as in `rate(30, EDU="tertiary")`.

        A level may be given by its own name or by that of its merged group. A covariate that was dropped for
        lack of events leaves the rate as it is. In a profile by duration, `age` is the duration.
        """
        if self.status != "ok":
            raise MaplesError(f"There are no fitted rates: {' '.join(self.fit['notes'][:1])}")
        at = f"at {self.clock} {age}"
        rows = self.table[self.table["age"] == age].set_index(["covariate", "level"])
        if rows.empty:
            ages = self.table["age"]
            raise MaplesError(f"There is no rate {at}. The profile covers {ages.min()}–{ages.max()}.")
        chosen = {name: group for name, level in levels.items() if (group := self._group(name, str(level)))}
        for name, group in chosen.items():
            if (name, group) not in rows.index:
                raise MaplesError(f"{name} {group} was not observed {at}, so it has no rate there.")
        kept = [name for name, about in self.fit["covariates"].items() if about["levels"]]
        if chosen:
            matching = self.combinations.loc[self.combinations["age"] == age]
            for name, group in chosen.items():
                matching = matching[matching[name] == group]
            if matching.empty and not self.combinations.empty:
                raise MaplesError(f"These levels cannot occur together {at}: {', '.join(chosen.values())}.")
            if len(chosen) == len(kept) and not matching.empty:
                return float(matching["rate"].iloc[0])
            if self.fit["steps"]:
                raise MaplesError(f"A rate from the joint model needs a level of each of {', '.join(kept)}.")
        risks = [rows.loc[key, "relative_risk"] for key in chosen.items()]
        return float(combined_rate(rows.loc[("baseline", "baseline"), "rate"], risks))

    def _group(self, name: str, level: str) -> str | None:
        covariates = self.fit["covariates"]
        if name not in covariates:
            raise MaplesError(
                f"{self.fit['transition']} has no covariate '{name}'. {suggest(name, covariates)}"
            )
        groups = {**{group: group for group in covariates[name]["levels"]}, **covariates[name]["groups"]}
        if groups and level not in groups:
            raise MaplesError(f"No one at risk has the level '{level}' of {name}. {suggest(level, groups)}")
        return groups.get(level)

    def plot(self, label: str | None = None, published: str | None = None) -> Any:
        """A matplotlib figure. `published` is `france`, `italy` or `netherlands`, to draw that beside it."""
        # By name, so that an edit to the plots does not count as one to the fit (maples.runner.code).
        return import_module("maples.analyses.profiles.report.plots").plot_profile(self, label, published)

    def __repr__(self) -> str:
        fit = self.fit
        lines = [
            f"{fit['transition']} ({fit['label']}), {fit['sex']}{', synthetic data' * fit['synthetic']}: "
            f"{self.status}, {fit['events']:,.1f} events in {fit['exposure']:,.0f} person-years",
            *(f"  {name}: {', '.join(c['levels'])}" for name, c in fit["covariates"].items() if c["levels"]),
            *(f"  Note: {note}" for note in dict.fromkeys([*fit["notes"], *fit.get("survey_notes", ())])),
        ]
        return "\n".join(lines)
