"""Whether a projection's rates × the survey's exposure give back the survey's events."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from maples.analyses.projection.rates import ProjectionRates
from maples.notes.note import Note
from maples.options import ALL

FEWEST_EVENTS = 100
"""A level with fewer is not checked: smoothing is meant to draw it towards the others."""
LARGEST_MISS = 0.1
_HIGHEST_CREDIBLE_RATE = 2
"""In a year, for a family event in any group."""
_MANY_UNKNOWN = 0.05
"""A share of the events, from which those of unknown level are named as a likely cause of a miss."""


@dataclass(frozen=True)
class Comparison:
    """Of one level, or of everyone if `covariate` and `level` are `all`."""

    transition: str
    sex: str
    covariate: str
    level: str
    events: float
    implied: float
    unknown: float
    """The share of these events that have an unknown level of some covariate."""

    @property
    def ratio(self) -> float:
        return self.implied / self.events

    @property
    def note(self) -> Note | None:
        if abs(self.ratio - 1) <= LARGEST_MISS:
            return None
        who = Note("projection.everyone", sex=self.sex)
        if (self.covariate, self.level) != (ALL, ALL):
            who = Note("projection.level", self.covariate, sex=self.sex, level=self.level)
        kind = "projection.miss_with_unknown" if self.unknown > _MANY_UNKNOWN else "projection.miss"
        facts = {"implied": self.implied, "events": self.events, "gap": self.ratio - 1}
        return Note(kind, self.transition, who=who, unknown=self.unknown, **facts)


def compare_with_events(rates: ProjectionRates, matrix: pd.DataFrame) -> Iterator[Comparison]:
    """`matrix` is the profile's matrix.csv. `rates` are not calibrated: those are meant to differ."""
    assert rates.profile
    last_age = rates.profile.fit["options"]["maxage"]
    cells = matrix[matrix["age"].between(rates.age[0], last_age)].reset_index(drop=True)
    levels = pd.DataFrame(
        {name: cells[name].map(groups) for name, groups in rates.groups.items()}, cells.index
    )
    levels = levels.astype(object).assign(age=cells["age"])
    counts = pd.DataFrame(
        {
            "events": cells["events"],
            "implied": cells["exposure"] * _rates_of_cells(rates, levels, cells["exposure"]),
            "unknown": cells["events"] * levels.isna().any(axis=1),
        }
    )

    def comparison(covariate: str, level: str, own: pd.DataFrame) -> Comparison:
        events, implied, unknown = map(float, own.sum())
        return Comparison(rates.transition, rates.sex, covariate, level, events, implied, unknown / events)

    if counts["events"].sum() > 0:
        yield comparison(ALL, ALL, counts)
    for name, groups in rates.groups.items():
        for level in dict.fromkeys(groups.values()):
            if (own := counts[levels[name] == level])["events"].sum() >= FEWEST_EVENTS:
                yield comparison(name, level, own)


def _rates_of_cells(
    rates: ProjectionRates, levels: pd.DataFrame, exposure: "pd.Series[float]"
) -> "pd.Series[float]":
    """As a program would look them up: a combination without a row has the rate 0.

    A projection has no unknown level. So a cell with one takes the mean rate of the complete cells that share
    its age and its known levels, and failing those the baseline.
    """
    rate = pd.Series(0.0, levels.index)
    for keys, rows in _by_known_columns(rates.combinations, list(levels)):
        found = levels[keys].merge(rows[[*keys, "rate"]], how="left")["rate"]
        rate = found.fillna(rate)

    complete = levels.notna().all(axis=1)
    known = levels.assign(events=rate * exposure, exposure=exposure)[complete]
    for keys, cells in _by_known_columns(levels[~complete], list(levels)):
        sums = known.groupby(keys, as_index=False)[["events", "exposure"]].sum()
        alike = cells[keys].merge(sums.astype(cells[keys].dtypes), how="left").set_axis(cells.index)
        baseline = cells["age"].map(rates.baseline.by_age["rate"])
        rate[cells.index] = (alike["events"] / alike["exposure"]).fillna(baseline).fillna(0)
    return rate


def _by_known_columns(table: pd.DataFrame, columns: list[str]) -> Iterator[tuple[list[str], pd.DataFrame]]:
    """The rows that have values in the same ones of `columns`, with those columns."""
    filled = table[columns].notna().to_numpy()
    for pattern in np.unique(filled, axis=0):
        keys = [name for name, is_filled in zip(columns, pattern, strict=True) if is_filled]
        yield keys, table[(filled == pattern).all(axis=1)]


def check_table(comparisons: Sequence[Comparison], synthetic: bool) -> pd.DataFrame:
    """projection/check.csv"""
    columns = ["transition", "sex", "covariate", "level", "events", "implied", "ratio", "unknown", "note"]
    rows = [[getattr(each, name) for name in columns] for each in comparisons]
    return pd.DataFrame(rows, columns=columns).assign(synthetic=synthetic)


def too_high(table: pd.DataFrame) -> pd.DataFrame:
    """Of rows of projection_rates.csv. Rates × exposure cannot show these, since few are at risk there."""
    return table.loc[table["rate"] > _HIGHEST_CREDIBLE_RATE, ["transition", "sex", "age", "rate", "source"]]


def incredible_rates(table: pd.DataFrame) -> list[Note]:
    rows = too_high(table)
    if rows.empty:
        return []
    worst = rows.loc[rows["rate"].idxmax()]
    kind = "projection.high_raw_rates" if worst["source"] == "raw" else "projection.high_rates"
    facts = {"highest": float(worst["rate"]), "sex": worst["sex"], "age": int(worst["age"])}
    return [Note(kind, worst["transition"], limit=_HIGHEST_CREDIBLE_RATE, rows=len(rows), **facts)]
