"""The fertility rates' files."""

from pathlib import Path
from typing import Any

from maples.analyses.fertility.result import COLUMNS, Fertility, Remark
from maples.analyses.fertility.tables import with_marks
from maples.notes.note import from_record, to_record
from maples.output import read_csv, read_json, write_csv, write_json


def save_fertility(fertility: Fertility, rates: Path, fit: Path) -> None:
    write_csv(fertility.table, rates)
    record = {
        "status": fertility.status,
        "synthetic": fertility.synthetic,
        "notes": fertility.notes,
        "remarks": {
            sex: [{**vars(each), "record": to_record(each.text)} for each in own]
            for sex, own in fertility.remarks.items()
        },
        "refused": list(fertility.refused),
    }
    write_json(record, fit)


def load_fertility(folder: Path) -> Fertility:
    record = read_json(folder / "fit.json")
    # The marks follow from the rates, so results that were stored without them get them too.
    table = with_marks(read_csv(folder / "rates.csv", text=("period", "order"))).astype(COLUMNS)
    remarks = {sex: [_remark(**each) for each in own] for sex, own in record["remarks"].items()}
    return Fertility(table, record["synthetic"], remarks)


def _remark(text: str, record: dict[str, Any] | None = None, **fields: Any) -> Remark:
    return Remark(text=from_record(record or text), **fields)
