"""The estimates of all imputations → profile.csv, effects.csv, combinations.csv and the unflattened rates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.profiles.combinations import combined_rate
from maples.analyses.profiles.curves import UNBOUNDED, Combined, FittedRates, LevelCurves, combined_places
from maples.analyses.profiles.estimates import Estimates
from maples.analyses.profiles.plan import FitPlan
from maples.analyses.profiles.raw import Raw, raw_columns
from maples.analyses.profiles.record import CovariateRecord
from maples.arrays import Floats, Ints
from maples.estimation.linearised import LogCurves, pooled
from maples.estimation.pooling import Band, Estimate, band

PROFILE_COLUMNS = [
    *("age", "covariate", "level", "events", "exposure", "raw_rate", "raw_se"),
    *("rate", "lower", "upper", "relative_risk", "extrapolated"),
]
_AFTER_SYNTHETIC = ["cases", "flattened"]
EFFECT_COLUMNS = [
    *("covariate", "level", "interval", "events", "relative_risk", "lower", "upper"),
    *("pvalue", "pvalue_deviance"),
]
COMBINATION_COLUMNS = ["age", "rate", "lower", "upper", "extrapolated"]
_KEPT = ""
"""No column can have this name."""
_UNBOUNDED_RISK = 1000
"""As `UNBOUNDED`, for a relative risk."""


def _stacked(blocks: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Blocks of rows, in which a single value stands for a whole column. `_KEPT` says which rows stay."""
    arrays = []
    for block in blocks:
        kept, *values = np.broadcast_arrays(block.get(_KEPT, True), *(block[name] for name in columns))
        arrays.append([column[kept] for column in values])
    stacked = zip(columns, map(np.concatenate, zip(*arrays, strict=True)), strict=False)
    return pd.DataFrame(dict(stacked), columns=list(columns))


def raw_table(age: Ints, imputations: Sequence[Raw], freedom: int) -> pd.DataFrame:
    """The profile of a transition that is too thin to fit."""
    block = dict.fromkeys(PROFILE_COLUMNS, np.nan) | raw_columns(imputations, freedom > 0)
    names = {
        "age": age,
        "covariate": "baseline",
        "level": "baseline",
        "extrapolated": False,
        "flattened": False,
    }
    return _stacked([block | names], [*PROFILE_COLUMNS, *_AFTER_SYNTHETIC])


class Tables:
    """Its arrays are levels × ages, under `baseline` and under each covariate's name."""

    def __init__(self, plan: FitPlan, imputations: Sequence[Estimates], freedom: int) -> None:
        self._plan, self._imputations, self._freedom = plan, imputations, freedom
        self._tails = plan.tails.factor(plan.age, plan.ages)
        self._ages = {"age": plan.age, "extrapolated": plan.age > plan.ages.last}
        self._levels = {"baseline": ["baseline"], **{each.name: each.levels for each in plan.groupings}}
        rates = {name: [each.rates[name] for each in imputations] for name in self._levels}
        self._raw = {name: raw_columns([r.raw for r in rates[name]], freedom > 0) for name in rates}
        with_events = np.flatnonzero(self._raw["baseline"]["events"][0])
        self._nearest_with_events = np.clip(np.arange(len(plan.age)), with_events[0], with_events[-1])
        self._baseline_variances = [each.log_rates.estimate.variance for each in rates["baseline"]]
        self._bands = {
            name: self._band([r.log_rates.estimate for r in rates[name]], self._tails) for name in rates
        }
        self._logs = {name: pooled([r.log_rates for r in rates[name]]) for name in rates}
        # As a difference of logs, since both rates may be too small for a float at the ends.
        self._risks = {
            name: np.exp(np.minimum(logs.value - self._logs["baseline"].value, 700))
            for name, logs in self._logs.items()
        }
        self._combined = [each.combined for each in imputations if each.combined]

    def _band(self, imputations: Sequence[Estimate], tails: Floats | float) -> Band:
        """Outside the ages with events, every rate follows the baseline, and is known no better than that."""
        held = self._nearest_with_events != np.arange(len(self._plan.age))
        held[[place for each in self._imputations for place in each.adrift]] = True
        estimates = []
        for (value, variance), baseline_variance in zip(imputations, self._baseline_variances, strict=False):
            estimates.append(
                Estimate(value, np.where(held, np.maximum(variance, baseline_variance), variance))
            )
        rate, lower, upper = band(estimates, self._freedom)
        return Band(tails * rate, tails * lower, tails * np.where(upper < UNBOUNDED, upper, np.nan))

    def profile(self) -> pd.DataFrame:
        blocks = []
        for name, levels in self._levels.items():
            rate, lower, upper = self._bands[name]
            reached = self._plan.reached.get(name, True)
            blocks.append(
                {"covariate": name, "level": np.array(levels)[:, None], _KEPT: reached}
                | {"rate": rate, "lower": lower, "upper": upper, "relative_risk": self._risks[name]}
                | self._ages
                | self._raw[name]
                | {"flattened": self._tails < 1}
            )
        return _stacked(blocks, [*PROFILE_COLUMNS, *_AFTER_SYNTHETIC])

    def effects(self, tests: Mapping[str, CovariateRecord]) -> pd.DataFrame:
        blocks = []
        intervals = np.eye(3)[self._plan.ages.interval(self._plan.age)]
        for grouping in self._plan.groupings:
            effects = [each.effects[grouping.name] for each in self._imputations]
            observed = self._raw[grouping.name]["exposure"] @ intervals > 0
            risk, lower, upper = np.where(
                observed, band([e.log_effects for e in effects], self._freedom), np.nan
            )
            upper = np.where(upper < _UNBOUNDED_RISK, upper, np.nan)
            blocks.append(
                {**tests[grouping.name], "covariate": grouping.name}
                | {"level": np.array(grouping.levels)[:, None]}
                | {"interval": [1, 2, 3], "events": np.mean([each.events for each in effects], axis=0)}
                | {"relative_risk": risk, "lower": lower, "upper": upper}
            )
        return _stacked(blocks, EFFECT_COLUMNS)

    def combinations(self) -> pd.DataFrame:
        plan = self._plan
        combination, at_age = np.nonzero(plan.observed)
        levels = {
            each.name: pd.array(each.levels, dtype="str").take(places[combination])
            for each, places in zip(plan.groupings, plan.places.T, strict=True)
        }
        rate, lower, upper = (values[combination, at_age] for values in self._combination_rates())
        rates = {"rate": rate, "lower": lower, "upper": upper}
        extrapolated = self._ages["extrapolated"][at_age]
        return pd.DataFrame({"age": plan.age[at_age], **levels, **rates, "extrapolated": extrapolated})

    def _combination_rates(self) -> Band:
        """Combinations × ages."""
        plan = self._plan
        chosen = {each.name: places for each, places in zip(plan.groupings, plan.places.T, strict=True)}
        if self._combined:
            places = combined_places([len(self._levels[name]) for name in chosen], plan.places)
            # The smooth model's are to give back the events, of which flattening can take a tenth and more.
            tails = 1.0 if plan.options.model == "smooth" else self._tails
            return self._band([combined.totals(places) for combined in self._combined], tails)
        if len(chosen) > 1:
            # The models are fitted apart, so their product has no band.
            risks = (self._risks[name][places] for name, places in chosen.items())
            rate = combined_rate(self._bands["baseline"].value, risks)
            return Band(rate, np.full_like(rate, np.nan), np.full_like(rate, np.nan))
        name, levels = next(iter(chosen.items()), ("baseline", [0]))
        return Band(*(values[levels] for values in self._bands[name]))

    def unflattened(self, name: str, together: Combined, pvalues: Mapping[str, float]) -> FittedRates:
        plan, first = self._plan, self._imputations[0]
        covariates = {
            each.name: LevelCurves(
                dict(each.groups),
                self._for_draws(self._logs[each.name]),
                first.rates[each.name].raw.smoothed_exposure,
                plan.reached[each.name],
                self._raw[each.name]["events"],
                self._raw[each.name]["exposure"],
                each.code,
                each.ordered,
                pvalues[each.name],
            )
            for each in plan.groupings
        }
        baseline = self._for_draws(self._logs["baseline"])
        return FittedRates(name, plan.age, self._freedom, baseline, covariates, together)

    def unflattened_combinations(self) -> Combined:
        plan = self._plan
        return Combined(
            {each.name: dict(each.groups) for each in plan.groupings},
            plan.places,
            plan.observed,
            self._for_draws(pooled(self._combined)) if self._combined else None,
        )

    def _for_draws(self, curves: LogCurves) -> LogCurves:
        """Where there are no events, a log rate's error is huge though the rate is surely small, and draws
        would run to absurd rates. So outside the ages with events, the error is that of the nearest such age.
        An extrapolated age keeps its own, as long as the data bound the baseline there."""
        own = np.arange(len(self._plan.age))
        continued = self._ages["extrapolated"] & np.isfinite(self._bands["baseline"].upper[0])
        source = np.maximum.accumulate(np.where(continued, own, self._nearest_with_events))
        return replace(curves, gradient=curves.gradient[:, source])
