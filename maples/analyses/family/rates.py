"""Fitted hazards as lookup tables: all that is needed to simulate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from maples.analyses.family import states
from maples.array_store import StoredArrays, save_arrays
from maples.arrays import Floats

AXES = ("state", *states.CLOCKS)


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
        save_arrays(path, header, self.logs)

    @classmethod
    def load(cls, path: Path) -> "FamilyRates":
        stored = StoredArrays(path)
        return cls(logs={axis: stored[axis] for axis in AXES}, **stored.header)
