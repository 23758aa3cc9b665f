"""Counts on disk: the matrix that may be shared, and the sums by PSU that may not."""

import json
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from maples.episodes.counts import Coding, Counts, Factor
from maples.survey.design import Design

_FIXED_COLUMNS = ["age", "EDU", "MAR", "CHI", "LIV", "events", "exposure"]
_SPARSE_PARTS = ("data", "indices", "indptr")


def matrix_table(counts: Counts) -> pd.DataFrame:
    """matrix.csv: the built-in covariates always have a column, and a user's own follow."""
    own = [factor.name for factor in counts.factors if factor.name not in _FIXED_COLUMNS]
    return counts.matrix.reindex(columns=_FIXED_COLUMNS + own).assign(synthetic=counts.about["synthetic"])


def save_counts(draws: Iterable[Counts], path: Path) -> None:
    """Write the counts of each imputation to one archive, holding one at a time."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, counts in enumerate(draws):
            header = {
                "about": counts.about,
                "factors": [asdict(factor) for factor in counts.factors],
                "matrix": counts.matrix.to_dict("list"),
                "clustered": counts.design.clustered,
            }
            archive.writestr(f"{number}/header.json", json.dumps(header))
            arrays = {"strata": counts.design.strata}
            for name, sums in (("events", counts.psu_events), ("exposure", counts.psu_exposure)):
                arrays |= {f"{name}_{part}": getattr(sums, part) for part in _SPARSE_PARTS}
            for name, array in arrays.items():
                with archive.open(f"{number}/{name}.npy", "w", force_zip64=True) as file:
                    np.save(file, array)


class StoredCounts(Sequence[Counts]):
    """The imputations in an archive of `save_counts`, each read when it is asked for."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with zipfile.ZipFile(path) as archive:
            self._draws = sum(name.endswith("header.json") for name in archive.namelist())

    def __len__(self) -> int:
        return self._draws

    def __getitem__(self, index: Any) -> Any:
        number = range(self._draws)[index]
        if isinstance(number, range):
            return [self[i] for i in number]
        with np.load(self._path) as archive:
            header = json.loads(archive[f"{number}/header.json"])
            design = Design(archive[f"{number}/strata"], header["clustered"])
            types = {"age": "int64", "events": "float64", "exposure": "float64"}
            matrix = pd.DataFrame(
                {
                    name: pd.Series(cells, dtype=types.get(name, "str"))
                    for name, cells in header["matrix"].items()
                }
            )
            events, exposure = (
                sparse.csr_array(
                    tuple(archive[f"{number}/{name}_{part}"] for part in _SPARSE_PARTS),
                    shape=(design.psus, len(matrix)),
                )
                for name in ("events", "exposure")
            )
        return Counts(
            header["about"], tuple(map(_factor, header["factors"])), matrix, design, events, exposure
        )


def _factor(entry: dict[str, Any]) -> Factor:
    codings = tuple(Coding(**coding) for coding in entry["codings"])
    impossible = tuple({name: tuple(levels) for name, levels in rule.items()} for rule in entry["impossible"])
    return Factor(entry["name"], entry["label"], codings, impossible)
