"""The estimates of all imputations → profile.csv, effects.csv and combinations.csv."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.profiles.combinations import combined_rate
from maples.analyses.profiles.estimates import Estimates, Plan
from maples.analyses.profiles.raw import Raw, raw_columns
from maples.arrays import Ints
from maples.estimation.pooling import Band, Estimate, band

PROFILE_COLUMNS = [
    *("age", "covariate", "level", "events", "exposure", "raw_rate", "raw_se"),
    *("rate", "lower", "upper", "relative_risk", "extrapolated"),
]
EFFECT_COLUMNS = [
    *("covariate", "level", "interval", "events", "relative_risk", "lower", "upper"),
    *("pvalue", "pvalue_deviance"),
]
COMBINATION_COLUMNS = ["age", "rate", "lower", "upper", "extrapolated"]


def _stacked(blocks: Sequence[Mapping[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Blocks of rows, in which a single value stands for a whole column."""
    arrays = [np.broadcast_arrays(*(np.asarray(block[name]) for name in columns)) for block in blocks]
    stacked = zip(columns, map(np.concatenate, zip(*arrays, strict=True)), strict=False)
    return pd.DataFrame(dict(stacked), columns=list(columns))


def raw_table(age: Ints, draws: Sequence[Raw], freedom: int) -> pd.DataFrame:
    """The profile of a transition that is too thin to fit."""
    block = dict.fromkeys(PROFILE_COLUMNS, np.nan) | raw_columns(draws, freedom > 0)
    names = {"age": age, "covariate": "baseline", "level": "baseline", "extrapolated": False}
    return _stacked([block | names], PROFILE_COLUMNS)


class Tables:
    def __init__(self, plan: Plan, draws: Sequence[Estimates], freedom: int) -> None:
        self._plan, self._draws, self._freedom = plan, draws, freedom
        self._tails = plan.ages.tails(plan.age, plan.options.lft, plan.options.rgt)
        self._ages = {"age": plan.age, "extrapolated": plan.age > plan.ages.last}
        self._levels = {"baseline": ["baseline"], **{g.name: g.levels for g in plan.groupings}}
        by_draw = {name: [draw.curves[name].log_rates for draw in draws] for name in self._levels}
        self._bands = {
            name: [self._band(level) for level in zip(*rates, strict=True)] for name, rates in by_draw.items()
        }
        # As a difference of logs, since both rates may be too small for a float at the ends.
        logs = {
            name: np.mean([[r.value for r in rates] for rates in d], axis=0) for name, d in by_draw.items()
        }
        self._risks = {name: np.exp(np.minimum(logs[name] - logs["baseline"], 700)) for name in logs}

    def _band(self, draws: Sequence[Estimate]) -> Band:
        return Band(*(self._tails * values for values in band(draws, self._freedom)))

    def profile(self) -> pd.DataFrame:
        blocks = []
        for name, levels in self._levels.items():
            raw = raw_columns([draw.curves[name].raw for draw in self._draws], self._freedom > 0)
            for place, level in enumerate(levels):
                rate, lower, upper = self._bands[name][place]
                blocks.append(
                    {"covariate": name, "level": level, "relative_risk": self._risks[name][place]}
                    | {"rate": rate, "lower": lower, "upper": upper, **self._ages}
                    | {column: values.reshape(len(levels), -1)[place] for column, values in raw.items()}
                )
        return _stacked(blocks, PROFILE_COLUMNS)

    def effects(self, tests: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
        blocks = []
        for grouping in self._plan.groupings:
            draws = [draw.effects[grouping.name] for draw in self._draws]
            risk, lower, upper = (v.ravel() for v in band([d.log_effects for d in draws], self._freedom))
            blocks.append(
                {**tests[grouping.name], "covariate": grouping.name, "level": np.repeat(grouping.levels, 3)}
                | {"interval": np.tile([1, 2, 3], len(grouping.levels))}
                | {"events": np.mean([draw.events for draw in draws], axis=0).ravel()}
                | {"relative_risk": risk, "lower": lower, "upper": upper}
            )
        return _stacked(blocks, EFFECT_COLUMNS)

    def combinations(self) -> pd.DataFrame:
        plan, blocks = self._plan, []
        names = [grouping.name for grouping in plan.groupings]
        for number, places in enumerate(plan.combinations):
            chosen = list(zip(names, places, strict=True))
            if plan.joint:
                rate, lower, upper = self._band([draw.combinations[number] for draw in self._draws])
            elif len(chosen) > 1:
                # The models are fitted apart, so their product has no band.
                risks = (self._risks[name][place] for name, place in chosen)
                rate = combined_rate(self._bands["baseline"][0].value, risks)
                lower = upper = np.full(len(rate), np.nan)
            else:
                name, place = chosen[0] if chosen else ("baseline", 0)
                rate, lower, upper = self._bands[name][place]
            levels = {name: self._levels[name][place] for name, place in chosen}
            blocks.append({**self._ages, **levels, "rate": rate, "lower": lower, "upper": upper})
        return _stacked(blocks, ["age", *names, *COMBINATION_COLUMNS[1:]])
