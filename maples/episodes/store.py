"""Counts on disk: the matrix that may be shared, and the sums by PSU that may not."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from maples.array_store import StoredArrays, count_records, save_records
from maples.episodes.counts import Coding, Counts, Factor, cases_column
from maples.errors import MaplesError
from maples.notes.note import from_records, to_records
from maples.survey.design import Design

_FIXED_COLUMNS = ["age", "EDU", "MAR", "CHI", "LIV", "events", "exposure"]
_NOTES: tuple[Literal["notes", "survey_notes"], ...] = ("notes", "survey_notes")
_NUMBER_TYPES = {"age": "int64", "events": "float64", "exposure": "float64"}


def matrix_table(counts: Counts) -> pd.DataFrame:
    """matrix.csv: the built-in covariates always have a column, and a user's own follow."""
    own = [factor.name for factor in counts.factors if factor.name not in _FIXED_COLUMNS]
    table = counts.matrix.assign(synthetic=counts.about["synthetic"])
    return table.reindex(columns=[*_FIXED_COLUMNS, *own, "synthetic", counts.cases.name])


def save_counts(draws: Iterable[Counts], path: Path) -> None:
    """Write the counts of each imputation to one archive, holding one at a time."""
    save_records(path, map(_record, draws))


def _record(counts: Counts) -> tuple[dict[str, Any], dict[str, Any]]:
    header = {
        "about": dict(counts.about) | {str(key): to_records(counts.about[key]) for key in _NOTES},
        "factors": [asdict(factor) for factor in counts.factors],
        "matrix": counts.matrix.to_dict("list"),
        "clustered": counts.design.clustered,
    }
    arrays = {"strata": counts.design.strata, "events": counts.psu_events, "exposure": counts.psu_exposure}
    return header, arrays


class StoredCounts(Sequence[Counts]):
    """The imputations in an archive of `save_counts`, each read when it is asked for."""

    def __init__(self, path: Path) -> None:
        self._path, self._draws = path, count_records(path)

    def __len__(self) -> int:
        return self._draws

    def __getitem__(self, index: Any) -> Any:
        number = range(self._draws)[index]
        if isinstance(number, range):
            return [self[i] for i in number]
        arrays = StoredArrays(self._path, number)
        if "events" not in arrays:
            raise MaplesError(f"{self._path} is from an earlier version. Delete it, and it is counted anew.")
        header = arrays.header
        types = _NUMBER_TYPES | {cases_column(factor["name"] for factor in header["factors"]): "int64"}
        columns = {
            name: pd.Series(cells, dtype=types.get(name, "str")) for name, cells in header["matrix"].items()
        }
        return Counts(
            about=header["about"] | {key: from_records(header["about"][key]) for key in _NOTES},
            factors=tuple(map(_factor, header["factors"])),
            matrix=pd.DataFrame(columns),
            design=Design(arrays["strata"], header["clustered"]),
            psu_events=arrays["events"],
            psu_exposure=arrays["exposure"],
        )


def _factor(entry: Mapping[str, Any]) -> Factor:
    codings = tuple(Coding(**coding) for coding in entry["codings"])
    impossible = tuple({name: tuple(levels) for name, levels in rule.items()} for rule in entry["impossible"])
    return Factor(entry["name"], entry["label"], codings, impossible, entry["ordered"])
