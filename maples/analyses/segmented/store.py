"""A birth-interval model's result files."""

from collections.abc import Mapping
from pathlib import Path

from maples.analyses.segmented.record import TABLES, IntervalRecord
from maples.output import read_csv, read_json, write_csv, write_json


def save_birth_intervals(result: IntervalRecord, paths: Mapping[str, Path]) -> None:
    """`paths` names a file for each table, and for `fit`."""
    for name in TABLES:
        write_csv(getattr(result, name), paths[name])
    write_json(result.fit, paths["fit"])


def load_birth_intervals(folder: Path) -> IntervalRecord:
    tables = {name: read_csv(folder / f"{name}.csv", text=("cohort", "reference")) for name in TABLES}
    return IntervalRecord(**tables, fit=read_json(folder / "fit.json"))
