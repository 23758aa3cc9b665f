"""Observed and simulated lives → indicators.csv, states.csv and the lives as Parquet."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from maples.analyses.family import states
from maples.analyses.family.cohort import simulate_cohort
from maples.analyses.family.history import AGES, STATE_AGES, FamilyHistory, Tally, tally
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.specification import BASELINE, INDICATORS, LAST_AGE
from maples.analyses.family.statistics import OfficialShare
from maples.analyses.family.women import SurveyWomen

FEWEST_WOMEN = 5
"""A share among fewer women would tell of single lives, and is left empty."""
STATUS_NAMES = ("never_in_union", "cohabiting", "married", "separated")
_REACH = ("observed_women", "observed_share", "projected")
_INDICATOR_KEYS, _STATE_KEYS = ["cohort", "indicator", "age"], ["cohort", "age", "parity", "status"]

FamilyShares = tuple[pd.DataFrame, pd.DataFrame]
"""Of the indicators, and of the states."""


def _shares(tallies: Mapping[int, Tally], column: str) -> FamilyShares:
    def table(keys: Sequence[Iterable[object]], names: list[str], values: list[np.ndarray]) -> pd.DataFrame:
        index = pd.MultiIndex.from_product([list(tallies), *keys], names=names)
        return pd.DataFrame({column: np.ravel(values).clip(0, 1)}, index).reset_index()

    with np.errstate(invalid="ignore", divide="ignore"):
        indicators = [each.indicators / each.reached for each in tallies.values()]
        family = [each.states / each.states.sum(axis=1, keepdims=True) for each in tallies.values()]
    return (
        table([INDICATORS, AGES], _INDICATOR_KEYS, indicators),
        table([STATE_AGES, range(states.CHILDREN + 1), STATUS_NAMES], _STATE_KEYS, family),
    )


def observed_shares(women: SurveyWomen, cohorts: Sequence[int], indicators: Sequence[str]) -> FamilyShares:
    """Among the women who were at least so old at the interview."""
    tallies, counts = {}, []
    for cohort in cohorts:
        own = women.cohort == cohort
        milestones = {name: ages[own] for name, ages in women.milestones.items()}
        tallies[cohort] = tally(women.history.take(own), milestones, women.weight[own], women.interview[own])
        reached = own.sum() - np.sort(women.interview[own]).searchsorted(AGES)
        counts.append(
            pd.DataFrame(
                {
                    "cohort": cohort,
                    "age": AGES,
                    "observed_women": reached,
                    "observed_share": reached / own.sum(),
                }
                | {"projected": women.interview[own].max() < AGES}
            )
        )
    reach = pd.concat(counts) if counts else pd.DataFrame(columns=["cohort", "age", *_REACH])
    by_indicator, by_state = (table.merge(reach) for table in _shares(tallies, "observed"))
    for table in (by_indicator, by_state):
        table.loc[table["observed_women"] < FEWEST_WOMEN, "observed"] = np.nan
    return by_indicator[by_indicator["indicator"].isin(indicators)], by_state


def simulated_shares(
    rates: FamilyRates,
    women: int,
    seed: int,
    multipliers: Mapping[str, float],
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> FamilyShares:
    tallies, done = {}, 0
    for cohort in rates.cohorts:
        sums: list[np.ndarray | float] = [0.0] * 3
        for lives in simulate_cohort(rates, cohort, women, seed, multipliers):
            ones = np.ones(lives.births.shape[1])
            part = tally(lives, lives.milestones(), ones, LAST_AGE * ones)
            sums = [
                old + new for old, new in zip(sums, (part.reached, part.indicators, part.states), strict=True)
            ]
            progress(done := done + len(ones), women * len(rates.cohorts))
        tallies[cohort] = Tally(*map(np.asarray, sums))
    return _shares(tallies, "simulated")


def compare(
    simulated: Mapping[str, FamilyShares], observed: FamilyShares, official: Sequence[OfficialShare] = ()
) -> FamilyShares:
    """indicators.csv for all scenarios, and states.csv for the baseline."""
    blocks = [
        shares[0].merge(observed[0], on=_INDICATOR_KEYS).assign(scenario=name)
        for name, shares in simulated.items()
    ]
    indicators = pd.concat(blocks, ignore_index=True)
    values = {row[:3]: row.value for row in official}
    indicators["official"] = [
        values.get(tuple(key), np.nan) for key in indicators[_INDICATOR_KEYS].to_numpy()
    ]
    by_state = simulated[BASELINE][1].merge(observed[1], on=_STATE_KEYS)
    by_state.insert(6, "difference", by_state["simulated"] - by_state["observed"])
    return indicators[["scenario", *indicators.columns.drop("scenario")]], by_state


def lives_table(lives: FamilyHistory) -> pd.DataFrame:
    """A row for each woman, with her exact age at each event; empty if it did not happen before 50."""
    parts = {
        "union": lives.starts,
        "marriage": lives.marriages,
        "separation": lives.ends,
        "birth": lives.births,
    }
    ages = {f"{name}{n}": row for name, rows in parts.items() for n, row in enumerate(rows, start=1)}
    return pd.DataFrame(ages, dtype="float32").replace(np.inf, np.nan)


def write_lives(tables: Iterable[pd.DataFrame], path: Path) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    parts = (pa.Table.from_pandas(table, preserve_index=False) for table in tables)
    first = next(parts, pa.Table.from_pandas(lives_table(FamilyHistory.empty(0)), preserve_index=False))
    with parquet.ParquetWriter(path, first.schema) as writer:
        writer.write_table(first)
        for part in parts:
            writer.write_table(part)
