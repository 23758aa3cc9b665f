"""A birth-interval model's result files."""

from collections.abc import Mapping
from pathlib import Path

from maples.analyses.segmented.record import TABLES, IntervalRecord
from maples.notes.note import from_records, to_records
from maples.output import read_csv, read_json, write_csv, write_json


def save_birth_intervals(result: IntervalRecord, paths: Mapping[str, Path]) -> None:
    """`paths` names a file for each table, and for `fit`."""
    for name in TABLES:
        write_csv(getattr(result, name), paths[name])
    write_json({**result.fit, "note_records": to_records(result.notes)}, paths["fit"])


def load_birth_intervals(folder: Path) -> IntervalRecord:
    tables = {name: read_csv(folder / f"{name}.csv", text=("cohort", "reference")) for name in TABLES}
    fit = read_json(folder / "fit.json")
    fit["notes"] = from_records(fit.pop("note_records", fit["notes"]))
    return IntervalRecord(**tables, fit=fit)
