"""The cohort tables' files, and that of the cohorts' key figures."""

from pathlib import Path

from maples.analyses.cohorts.result import (
    FIGURE_COLUMNS,
    SHARE_COLUMNS,
    CohortRemark,
    Cohorts,
    Interviewed,
    LivedFigure,
    LivedFigures,
)
from maples.notes.note import from_record, from_records, to_record, to_records
from maples.output import read_csv, read_json, write_csv, write_json


def save_cohorts(cohorts: Cohorts, shares: Path, figures: Path, fit: Path) -> None:
    write_csv(cohorts.shares, shares)
    write_csv(cohorts.figures, figures)
    record = {
        "status": cohorts.status,
        "synthetic": cohorts.synthetic,
        "notes": cohorts.notes,
        "refused": cohorts.refused,
        "remarks": [{**vars(each), "text": to_record(each.text)} for each in cohorts.remarks],
        "interviewed": {sex: vars(each) for sex, each in cohorts.interviewed.items()},
        "labels": dict(cohorts.labels),
        "by_age": cohorts.by_age,
    }
    write_json(record, fit)


def load_cohorts(folder: Path) -> Cohorts:
    record = read_json(folder / "fit.json")
    return Cohorts(
        shares=read_csv(folder / "shares.csv", text=("process", "outcome")).astype(SHARE_COLUMNS),
        figures=read_csv(folder / "figures.csv").astype(FIGURE_COLUMNS),
        synthetic=record["synthetic"],
        remarks=[CohortRemark(**each | {"text": from_record(each["text"])}) for each in record["remarks"]],
        interviewed={sex: Interviewed(**each) for sex, each in record["interviewed"].items()},
        labels=record["labels"],
        by_age=record["by_age"],
    )


def save_lived(lived: LivedFigures, path: Path) -> None:
    record = {
        "figures": [{**vars(each), "notes": to_records(each.notes)} for each in lived.figures],
        "interviewed": {sex: vars(each) for sex, each in lived.interviewed.items()},
    }
    write_json(record, path, indent=None)


def load_lived(path: Path) -> LivedFigures:
    record = read_json(path)
    return LivedFigures(
        [LivedFigure(**each | {"notes": from_records(each["notes"])}) for each in record["figures"]],
        {sex: Interviewed(**each) for sex, each in record["interviewed"].items()},
    )
