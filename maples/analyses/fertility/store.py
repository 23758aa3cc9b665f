"""The fertility rates' files."""

from pathlib import Path
from typing import Any

from maples.analyses.fertility.result import COLUMNS, TREND_COLUMNS, Fertility, FertilityTrend, Remark
from maples.analyses.fertility.tables import with_marks
from maples.notes.note import from_record, from_records, to_record, to_records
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
        "labels": dict(fertility.labels),
        "refused": list(fertility.refused),
    }
    write_json(record, fit)


def load_fertility(folder: Path) -> Fertility:
    record = read_json(folder / "fit.json")
    # The marks follow from the rates, so results that were stored without them get them too.
    table = with_marks(read_csv(folder / "rates.csv", text=("period", "order", "surveys")))
    table = table.assign(surveys=table.get("surveys", "")).astype(COLUMNS)
    remarks = {sex: [_remark(**each) for each in own] for sex, own in record["remarks"].items()}
    return Fertility(table, record["synthetic"], remarks, record.get("labels", {}))


def _remark(text: str, record: dict[str, Any] | None = None, **fields: Any) -> Remark:
    return Remark(text=from_record(record or text), **fields)


def save_trend(trend: FertilityTrend, table: Path, record: Path) -> None:
    write_csv(trend.table, table)
    by_sex = {sex: to_records(notes) for sex, notes in trend.notes_by_sex.items()}
    write_json({"synthetic": trend.synthetic, "notes": trend.notes, "note_records": by_sex}, record)


def load_trend(folder: Path) -> FertilityTrend:
    record, table = read_json(folder / "trend.json"), read_csv(folder / "trend.csv", text=("survey",))
    by_sex = {sex: from_records(notes) for sex, notes in record["note_records"].items()}
    return FertilityTrend(table.astype(TREND_COLUMNS), record["synthetic"], by_sex)
