"""A profile's rates without the flattened tails, and draws of them: what life tables and projections use.

They rest on coefficients and their covariance alone, so they may be shared.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from maples.arrays import Flags, Floats, Ints
from maples.errors import MaplesError, suggest
from maples.estimation.draws import generator
from maples.estimation.linearised import LogCurves
from maples.options import DEFAULT_SEED


@dataclass(frozen=True, eq=False)
class LevelCurves:
    """The levels of one covariate. Arrays are levels × ages."""

    places: Mapping[str, int]
    """Of each level, by the name of its merged group and by its own."""
    log_rates: LogCurves
    weights: Floats
    """Of each level in the mean rate at an age."""
    observed: Flags
    """False where a period or cohort was not observed."""


@dataclass(frozen=True, eq=False)
class FittedRates:
    name: str
    """The transition and sex, which set its draws apart from those of other profiles."""
    age: Ints
    freedom: int
    """The design's degrees of freedom."""
    baseline: LogCurves
    covariates: Mapping[str, LevelCurves]
    """Those that were kept."""
    combined: LogCurves | None
    """Of one model with all covariates: their common curve, and then the term of each level of each."""

    def rates(self, levels: Mapping[str, str] | None = None) -> Floats:
        """The yearly rate at each of `age`: the baseline, or as in `rates({"EDU": "tertiary"})`.

        One level gives the rate of that group as a whole, from a model of its covariate alone. A level of
        each covariate gives the rate of that combination. A covariate that was dropped changes nothing.
        """
        places = self._places(levels or {})
        log_rate = sum(part.value[0] for part in self._parts(places).values())
        return np.where(self._observed(places), np.exp(log_rate), np.nan)

    def draws(
        self, levels: Mapping[str, str] | None = None, count: int = 500, seed: int = DEFAULT_SEED
    ) -> Floats:
        """`count` × ages: `rates` under draws of the coefficients, which are the same in each call."""
        places = self._places(levels or {})
        log_rates = sum(
            part.draws(count, generator(seed, self.name, model), self.freedom)[:, 0]
            for model, part in self._parts(places).items()
        )
        return np.where(self._observed(places), np.exp(np.minimum(log_rates, 50)), np.nan)

    def _places(self, levels: Mapping[str, str]) -> dict[str, int]:
        places = {}
        for name, covariate in self.covariates.items():
            if name in levels:
                if levels[name] not in covariate.places:
                    hint = suggest(levels[name], covariate.places)
                    raise MaplesError(f"No one at risk has the level '{levels[name]}' of {name}. {hint}")
                places[name] = covariate.places[levels[name]]
        return places

    def _observed(self, places: Mapping[str, int]) -> Flags:
        return np.all([self.covariates[name].observed[place] for name, place in places.items()], axis=0)

    def _parts(self, places: Mapping[str, int]) -> dict[str, LogCurves]:
        """Single curves that add up to the log rate, by the model that each comes from."""
        if self.combined and len(places) == len(self.covariates):
            sizes = [len(covariate.weights) for covariate in self.covariates.values()]
            return {"all covariates": self.combined.total(combined_places(sizes, list(places.values())))}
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


def combined_places(sizes: list[int], combination: list[int]) -> list[int]:
    """Which curves of `combined` add up to a combination. `sizes` are the covariates' numbers of levels."""
    return [0, *(1 + sum(sizes[:number]) + place for number, place in enumerate(combination))]
