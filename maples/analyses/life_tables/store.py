"""The files of a country's life tables. The draws are not kept."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd

from maples.analyses.life_tables.result import LifeTables, TransitionBasis
from maples.multistate.rates import RATE_COLUMNS, SHAPE_COLUMNS, CohortRates, Schedule, rates_table
from maples.multistate.states import FIRST_UNION
from maples.notes.note import from_record, from_records, to_record, to_records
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
    rates = rates_table(tables.cohorts).assign(synthetic=tables.synthetic)
    write_csv(rates[[*RATE_COLUMNS, "synthetic", *SHAPE_COLUMNS]], paths["rates"])
    basis = {
        "synthetic": tables.synthetic,
        "marriage_is_any_union": tables.marriage_is_any_union,
        "on_surveys": to_records(tables.on_surveys),
        "cohorts": [{name: getattr(cohort, name) for name in _COHORT_FIELDS} for cohort in tables.cohorts],
        "transitions": [asdict(each) | {"reason_record": to_record(each.reason)} for each in tables.basis],
    }
    write_json(basis, paths["basis"])


def load_life_tables(folder: Path) -> LifeTables:
    """From `life_tables.csv`, `rates.csv` and `basis.json` in a country's folder `life_tables`."""
    basis, rates = read_json(folder / "basis.json"), read_csv(folder / "rates.csv")

    def cohort(fields: Mapping[str, Any]) -> CohortRates:
        own = rates[(rates["sex"] == fields["sex"]) & (rates["education"] == fields["education"])]
        schedules = {str(name): _schedule(rows) for name, rows in own.groupby("transition", sort=False)}
        first_union = schedules.pop(FIRST_UNION, None)
        return CohortRates(**fields, schedules=schedules, first_union=first_union)

    return LifeTables(
        table=read_csv(folder / "life_tables.csv", text=["pooled"]).drop(columns=["country", "synthetic"]),
        cohorts=tuple(map(cohort, basis["cohorts"])),
        basis=tuple(map(_basis, basis["transitions"])),
        synthetic=basis["synthetic"],
        marriage_is_any_union=basis["marriage_is_any_union"],
        on_surveys=tuple(from_records(basis.get("on_surveys", ()))),
    )


def _schedule(rows: pd.DataFrame) -> Schedule:
    shape = rows.reindex(columns=SHAPE_COLUMNS, fill_value=1).to_numpy(float)  # format 2 has no quarters
    return Schedule(
        rows["age"].to_numpy(), rows["rate"].to_numpy(float), bool(rows["cpa"].all()), shape=shape
    )


def _basis(fields: dict[str, Any]) -> TransitionBasis:
    reason = from_record(fields.pop("reason_record", fields["reason"]))
    return replace(TransitionBasis(**fields), reason=reason)
