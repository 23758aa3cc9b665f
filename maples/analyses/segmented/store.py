"""A birth-interval model's result files."""

from collections.abc import Mapping
from pathlib import Path

from maples.analyses.segmented.result import TABLES, BirthIntervals
from maples.output import read_csv, read_json, write_csv, write_json


def save_birth_intervals(result: BirthIntervals, paths: Mapping[str, Path]) -> None:
    """`paths` names a file for each table, and for `fit`."""
    for name in TABLES:
        write_csv(getattr(result, name), paths[name])
    write_json(result.fit, paths["fit"])


def load_birth_intervals(folder: Path) -> BirthIntervals:
    tables = {name: read_csv(folder / f"{name}.csv", text=("cohort", "reference")) for name in TABLES}
    return BirthIntervals(**tables, fit=read_json(folder / "fit.json"))
