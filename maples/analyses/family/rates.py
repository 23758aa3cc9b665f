"""Fitted hazards as lookup tables: all that is needed to simulate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from maples.analyses.family import states
from maples.array_store import StoredArrays, save_arrays
from maples.arrays import Floats, Indices

AXES = ("state", *states.CLOCKS)


@dataclass(frozen=True, eq=False)
class RateErrors:
    """The sampling error of the coefficients of all hazards, and how it reaches the rates."""

    covariance: Floats
    freedom: int
    hazard: Indices
    """Each coefficient's, as a place among the hazards."""
    columns: Mapping[str, Floats]
    """By axis, cohorts × places × coefficients: what a unit of each adds to the `logs` of its hazard."""


@dataclass(frozen=True, eq=False)
class FamilyRates:
    hazards: Mapping[str, str]
    """Each hazard's event."""
    cohorts: Sequence[int]
    bands: Mapping[str, Sequence[float]]
    logs: Mapping[str, Floats]
    """By axis, hazards × cohorts × places. A log hazard is their sum; −∞ in a state where it is not open.
    A clock's place is its band + 1, or 0 where it is not running."""
    start: float
    twins: float
    errors: RateErrors | None = None

    @classmethod
    def closed(
        cls,
        hazards: Mapping[str, str],
        cohorts: Sequence[int],
        bands: Mapping[str, Sequence[float]],
        start: float,
        twins: float,
    ) -> "FamilyRates":
        """Rates under which nothing happens, to be filled in."""
        logs = {
            clock: np.zeros((len(hazards), len(cohorts), len(bands[clock]) + 1)) for clock in states.CLOCKS
        }
        logs["state"] = np.full((len(hazards), len(cohorts), len(states.STATUS)), -np.inf)
        return cls(hazards, cohorts, bands, logs, start, twins)

    def save(self, path: Path) -> None:
        header = {name: getattr(self, name) for name in ("hazards", "cohorts", "bands", "start", "twins")}
        arrays: dict[str, Any] = dict(self.logs)
        if self.errors:
            header["freedom"] = self.errors.freedom
            arrays |= {"covariance": self.errors.covariance, "hazard": self.errors.hazard}
            arrays |= {f"{axis} columns": columns for axis, columns in self.errors.columns.items()}
        save_arrays(path, header, arrays)

    @classmethod
    def load(cls, path: Path) -> "FamilyRates":
        stored = StoredArrays(path)
        header, errors = dict(stored.header), None
        if "freedom" in header:
            columns = {axis: stored[f"{axis} columns"] for axis in AXES}
            errors = RateErrors(stored["covariance"], header.pop("freedom"), stored["hazard"], columns)
        return cls(logs={axis: stored[axis] for axis in AXES}, errors=errors, **header)
