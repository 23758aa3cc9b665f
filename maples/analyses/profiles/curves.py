"""The rates that life tables and projections are built on, and draws of them.

They are never flattened, and their levels come from the smooth model, whatever the profile's `model`. They
rest on coefficients and their covariance alone, so they may be shared.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maples.arrays import Flags, Floats, Ints
from maples.errors import MaplesError, suggest
from maples.estimation.draws import generator
from maples.estimation.linearised import LogCurves
from maples.estimation.pooling import Band, Estimate, band
from maples.options import DEFAULT_SEED

UNBOUNDED = 3
"""A yearly rate. An upper limit above it says only that the data do not bound the rate, and is left empty."""
Groups = Mapping[str, str]
"""Each finest level of a covariate that someone at risk has, and the merged group that holds it."""


def levels_of(groups: Groups) -> list[str]:
    return list(dict.fromkeys(groups.values()))


def _places_of(groups: Groups) -> dict[str, int]:
    places = {level: place for place, level in enumerate(levels_of(groups))}
    return places | {level: places[group] for level, group in groups.items()}


@dataclass(frozen=True, eq=False)
class LevelCurves:
    """The levels of one covariate. Arrays are levels × ages."""

    groups: Groups
    log_rates: LogCurves
    weights: Floats
    """Of each level in the mean rate at an age."""
    observed: Flags
    """False at the ages that a level, such as a cohort or a survey, does not reach."""
    events: Floats
    exposure: Floats
    """Both are NaN in older results."""
    code: int
    """Of the coding that gave the groups. 0 in older results."""
    ordered: bool
    """Whether the levels are spans of calendar time."""
    pvalue: float
    """Design-based, of all levels having the same rates. NaN where there is no test."""

    @property
    def levels(self) -> list[str]:
        """The merged groups, in the order of the arrays."""
        return levels_of(self.groups)

    @property
    def places(self) -> dict[str, int]:
        """Of each level, by the name of its merged group and by its own."""
        return _places_of(self.groups)


@dataclass(frozen=True, eq=False)
class Combined:
    """The combinations of levels. Under `model: joint` they have that model's covariates and groups."""

    groups: Mapping[str, Groups]
    possible: Ints
    """Combinations × covariates: the places of the levels that can occur together."""
    observed: Flags
    """Combinations × ages."""
    log_rates: LogCurves | None
    """Of one model with all covariates: their common curve, and then the term of each level of each."""

    def curves_of(self, combinations: Ints) -> Ints:
        return combined_places([len(levels_of(groups)) for groups in self.groups.values()], combinations)

    def total(self, places: Sequence[int]) -> LogCurves:
        assert self.log_rates
        return self.log_rates.total(self.curves_of(np.array([places]))[0].tolist())


@dataclass(frozen=True, eq=False)
class FittedRates:
    name: str
    """The transition and sex, which set its draws apart from those of other profiles."""
    age: Ints
    freedom: int
    """The design's degrees of freedom."""
    baseline: LogCurves
    covariates: Mapping[str, LevelCurves]
    """Those that the smooth model keeps."""
    together: Combined

    @property
    def combined(self) -> LogCurves | None:
        return self.together.log_rates

    def rates(self, levels: Mapping[str, str] | None = None) -> Floats:
        """The yearly rate at each of `age`: the baseline, or as in `rates({"EDU": "tertiary"})`.

        One level gives the rate of that group as a whole, from a model of its covariate alone. A level of
        each covariate gives the rate of that combination. A covariate that was dropped changes nothing.
        """
        return self.band(levels).value

    def band(self, levels: Mapping[str, str] | None = None) -> Band:
        """`rates` with their 95% limits, which are those of `draws`."""
        limits = self._band(list(self._parts(levels or {}).values()))
        return Band(*(np.where(self._observed(levels or {}), values, np.nan) for values in limits))

    def draws(
        self, levels: Mapping[str, str] | None = None, count: int = 500, seed: int = DEFAULT_SEED
    ) -> Floats:
        """`count` × ages: `rates` under draws of the coefficients, which are the same in each call."""
        log_rates = sum(
            part.draws(count, generator(seed, self.name, model), self.freedom)[:, 0]
            for model, part in self._parts(levels or {}).items()
        )
        return np.where(self._observed(levels or {}), np.exp(np.minimum(log_rates, 50)), np.nan)

    def by_level(self, covariate: str) -> pd.DataFrame:
        """`age, level, rate, lower, upper, events, exposure` of each group, where it was observed."""
        if covariate not in self.covariates:
            raise MaplesError(
                f"{self.name} has no curves by '{covariate}'. {suggest(covariate, self.covariates)}"
            )
        own, blocks = self.covariates[covariate], []
        for place, level in enumerate(own.levels):
            rate, lower, upper = self.band({covariate: level})
            columns = {"age": self.age, "level": level, "rate": rate, "lower": lower, "upper": upper}
            counts = {"events": own.events[place], "exposure": own.exposure[place]}
            blocks.append(pd.DataFrame(columns | counts)[own.observed[place]])
        return pd.concat(blocks, ignore_index=True)

    def combinations(self) -> pd.DataFrame:
        """`age`, a column for each of `together.groups`, and `rate, lower, upper`, for all that can occur."""
        together = self.together
        levels = {name: pd.array(levels_of(groups), dtype="str") for name, groups in together.groups.items()}
        limits = np.zeros((3, *together.observed.shape))
        if together.log_rates:
            limits[:] = self._limits(together.log_rates.totals(together.curves_of(together.possible)))
        else:
            for number, places in enumerate(together.possible):
                limits[:, number] = self.band(
                    {n: levels[n][at] for n, at in zip(levels, places, strict=True)}
                )
        combination, at_age = np.nonzero(together.observed)
        named = {name: levels[name][together.possible[combination, at]] for at, name in enumerate(levels)}
        rate, lower, upper = limits[:, combination, at_age]
        return pd.DataFrame({"age": self.age[at_age], **named, "rate": rate, "lower": lower, "upper": upper})

    def _band(self, parts: Sequence[LogCurves]) -> Band:
        value, variance = np.sum([part.estimate for part in parts], axis=0)[:, 0]
        return self._limits(Estimate(value, variance))

    def _limits(self, log_rates: Estimate) -> Band:
        rate, lower, upper = band([log_rates], self.freedom)
        return Band(rate, lower, np.where(upper < UNBOUNDED, upper, np.nan))

    def _members(self, name: str, level: str) -> list[str]:
        """The finest levels that a name stands for."""
        groupings = [self.covariates[name].groups, self.together.groups.get(name, {})]
        if level in groupings[0]:
            return [level]
        for groups in groupings:
            if members := [fine for fine, group in groups.items() if group == level]:
                return members
        hint = suggest(level, self.covariates[name].places)
        raise MaplesError(f"No one at risk has the level '{level}' of {name}. {hint}")

    def _place(self, name: str, level: str, groups: Groups) -> int:
        """Among the merged `groups` of one of the models."""
        members, places = self._members(name, level), _places_of(groups)
        if len({places[member] for member in members}) > 1:
            raise MaplesError(
                f"The rates differ within '{level}' of {name}. Name one of {', '.join(members)}."
            )
        return places[members[0]]

    def _observed(self, levels: Mapping[str, str]) -> Flags:
        observed = np.ones(len(self.age), dtype=bool)
        for name, own in self.covariates.items():
            if name in levels:
                observed &= own.observed[
                    [own.places[each] for each in self._members(name, levels[name])]
                ].any(0)
        return observed

    def _parts(self, levels: Mapping[str, str]) -> dict[str, LogCurves]:
        """Single curves that add up to the log rate, by the model that each comes from."""
        together = self.together
        if together.log_rates and together.groups.keys() <= levels.keys():
            combination = [
                self._place(name, levels[name], groups) for name, groups in together.groups.items()
            ]
            return {"all covariates": together.total(combination)}
        places = {
            name: self._place(name, levels[name], own.groups)
            for name, own in self.covariates.items()
            if name in levels
        }
        if len(places) == 1:
            return {name: self.covariates[name].log_rates.total([place]) for name, place in places.items()}
        return {"baseline": self.baseline} | {
            name: self._risks(name).total([at]) for name, at in places.items()
        }

    def _risks(self, name: str) -> LogCurves:
        """Log relative risks. Their errors are those around the levels' mean, since the error of that mean is
        the baseline's, and must not count twice."""
        covariate = self.covariates[name]
        around_mean = covariate.log_rates.relative_to_mean(covariate.weights)
        return replace(around_mean, value=covariate.log_rates.value - self.baseline.value)


def combined_places(sizes: list[int], combinations: Ints) -> Ints:
    """Which curves of `combined` add up to each combination. `sizes` are the numbers of levels."""
    first_terms = np.cumsum([1, *sizes])[:-1]
    return np.column_stack([np.zeros(len(combinations), np.int64), first_terms + combinations])
