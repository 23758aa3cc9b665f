"""The files of a country's life tables. The draws are not kept."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from maples.analyses.life_tables.basis import TransitionBasis
from maples.analyses.life_tables.indicators import FIRST_UNION
from maples.analyses.life_tables.rates import CohortRates, Schedule, rates_table
from maples.analyses.life_tables.result import LifeTables
from maples.output import read_csv, read_json, write_csv, write_json

_COHORT_FIELDS = ("sex", "education", "earliest_age", "twins", "all_orders", "pooled")


def write_life_table(table: pd.DataFrame, country: str, synthetic: bool, path: Path) -> None:
    table = table.assign(country=country)[["country", *table]]
    # The columns up to `synthetic` are released, and keep their places.
    table.insert(table.columns.get_loc("mean_children") + 1, "synthetic", synthetic)
    write_csv(table, path)


def save_life_tables(tables: LifeTables, country: str, paths: Mapping[str, Path]) -> None:
    """`paths` are those of `table`, `rates` and `basis`."""
    write_life_table(tables.table, country, tables.synthetic, paths["table"])
    write_csv(rates_table(tables.cohorts).assign(synthetic=tables.synthetic), paths["rates"])
    basis = {
        "synthetic": tables.synthetic,
        "marriage_is_any_union": tables.marriage_is_any_union,
        "cohorts": [{name: getattr(cohort, name) for name in _COHORT_FIELDS} for cohort in tables.cohorts],
        "transitions": [asdict(each) for each in tables.basis],
    }
    write_json(basis, paths["basis"])


def load_life_tables(folder: Path) -> LifeTables:
    """From `life_tables.csv`, `rates.csv` and `basis.json` in a country's folder `life_tables`."""
    basis, rates = read_json(folder / "basis.json"), read_csv(folder / "rates.csv")

    def cohort(fields: Mapping[str, Any]) -> CohortRates:
        own = rates[(rates["sex"] == fields["sex"]) & (rates["education"] == fields["education"])]
        schedules = {
            str(name): Schedule(rows["age"].to_numpy(), rows["rate"].to_numpy(float), bool(rows["cpa"].all()))
            for name, rows in own.groupby("transition", sort=False)
        }
        first_union = schedules.pop(FIRST_UNION, None)
        return CohortRates(**fields, schedules=schedules, first_union=first_union)

    return LifeTables(
        table=read_csv(folder / "life_tables.csv", text=["pooled"]).drop(columns=["country", "synthetic"]),
        cohorts=tuple(map(cohort, basis["cohorts"])),
        basis=tuple(TransitionBasis(**each) for each in basis["transitions"]),
        synthetic=basis["synthetic"],
        marriage_is_any_union=basis["marriage_is_any_union"],
    )
