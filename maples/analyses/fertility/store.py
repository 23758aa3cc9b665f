"""The fertility rates' files."""

from dataclasses import asdict
from pathlib import Path

from maples.analyses.fertility.remarks import Remark
from maples.analyses.fertility.result import COLUMNS, Fertility
from maples.output import read_csv, read_json, write_csv, write_json


def save_fertility(fertility: Fertility, rates: Path, fit: Path) -> None:
    write_csv(fertility.table, rates)
    record = {
        "status": fertility.status,
        "synthetic": fertility.synthetic,
        "notes": fertility.notes,
        "remarks": {sex: [asdict(each) for each in own] for sex, own in fertility.remarks.items()},
        "refused": list(fertility.refused),
    }
    write_json(record, fit)


def load_fertility(folder: Path) -> Fertility:
    record = read_json(folder / "fit.json")
    table = read_csv(folder / "rates.csv", text=("period", "order")).astype(COLUMNS)
    remarks = {sex: [Remark(**each) for each in own] for sex, own in record["remarks"].items()}
    return Fertility(table, record["synthetic"], remarks)
