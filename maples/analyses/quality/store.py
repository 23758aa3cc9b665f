"""The files of the data quality."""

from pathlib import Path

from maples.analyses.quality.result import COLUMNS, Quality
from maples.output import read_csv, write_csv, write_json


def save_quality(quality: Quality, indicators: Path, flags: Path) -> None:
    write_csv(quality.table, indicators)
    record = {"summary": quality.summary, "flags": quality.flags, "synthetic": quality.synthetic}
    write_json(record | {"notes": [quality.summary, *quality.flags]}, flags)


def load_quality(indicators: Path) -> Quality:
    table = read_csv(indicators, text=("survey", "at")).astype(COLUMNS)
    return Quality(table, bool(table["synthetic"].any()))
