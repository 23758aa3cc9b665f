"""Simulated lives as a Parquet file."""

from collections.abc import Collection, Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from maples.analyses.family.history import FamilyHistory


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
    """One table is in memory at a time. With none, the file has the columns and no rows."""
    parts = (pa.Table.from_pandas(table, preserve_index=False) for table in tables)
    first = next(parts, pa.Table.from_pandas(lives_table(FamilyHistory.empty(0)), preserve_index=False))
    with parquet.ParquetWriter(path, first.schema) as writer:
        writer.write_table(first)
        for part in parts:
            writer.write_table(part)


def remove_stale_lives(folder: Path, steps: Path, current: Collection[str]) -> None:
    """Remove from `folder` the lives of every scenario but the `current` ones.

    Snakemake forgets the files of a scenario that has left the config, and they would pass for current.
    Each scenario ever simulated has a folder in `steps`. A file of any other name is a user's, and stays.
    """
    for path in folder.glob("*.parquet"):
        if path.stem not in current and (steps / path.stem).is_dir():
            path.unlink()
