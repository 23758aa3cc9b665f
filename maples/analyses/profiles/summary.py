"""The two tables that hold every profile: summary.csv and profiles.csv."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from maples.analyses.profiles.record import FitRecord
from maples.options import AGE

Key = Mapping[str, Any]
"""A profile's `country`, `transition`, `wl` and `sex`."""


def summary_table(keys: Sequence[Key], fits: Iterable[FitRecord]) -> pd.DataFrame:
    rows = []
    for key, fit in zip(keys, fits, strict=True):
        knot1, knot2 = fit["knots"] or (None, None)
        rows.append(
            {**key, "status": fit["status"], "synthetic": fit["synthetic"]}
            | {"events": fit["events"], "exposure": fit["exposure"], "knot1": knot1, "knot2": knot2}
            | {
                "note": " ".join(fit["notes"]),
                "left_out": fit.get("left_out"),
                "clock": fit.get("clock", AGE),
                "label": fit["label"],
            }
        )
    return pd.DataFrame(rows).astype({"events": float, "exposure": float, "knot1": "Int64", "knot2": "Int64"})


def write_profiles(keys: Sequence[Key], tables: Sequence[Path], path: Path) -> None:
    """Stack the profile.csv files. Cells are copied as text: that is quick, and changes no digit."""
    with path.open("w", encoding="utf-8", newline="") as stacked:
        writer = csv.writer(stacked, lineterminator="\n")
        for number, (key, table) in enumerate(zip(keys, tables, strict=True)):
            with table.open(encoding="utf-8", newline="") as file:
                header, *rows = csv.reader(file)
            mark = header.index("synthetic")
            if number == 0:
                writer.writerow([*key, header.pop(mark), *header])
            writer.writerows([*key.values(), row.pop(mark), *row] for row in rows)
