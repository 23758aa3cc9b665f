"""The key figures' files: the table, and beside it the records of each row's notes."""

from pathlib import Path

import pandas as pd

from maples.analyses.key_figures.table import COLUMNS
from maples.notes.note import from_records, to_records
from maples.output import read_csv, read_json, write_csv, write_json


def save_key_figures(figures: pd.DataFrame, table: Path, notes: Path) -> None:
    write_csv(figures[COLUMNS], table)
    write_json([to_records(own) for own in figures["notes"]], notes, indent=None)


def load_key_figures(table: Path, notes: Path) -> pd.DataFrame:
    return read_csv(table, text=["ages", "aged", "years", "survey"]).assign(
        notes=[tuple(from_records(own)) for own in read_json(notes)]
    )
