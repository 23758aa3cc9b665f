"""A profile's files."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.profiles.curves import FittedRates, LevelCurves
from maples.analyses.profiles.result import Profile
from maples.array_store import StoredArrays, save_arrays
from maples.estimation.linearised import LogCurves
from maples.output import read_csv, read_json, write_csv, write_json

_PARTS = [field.name for field in fields(LogCurves)]


def save_profile(profile: Profile, paths: Mapping[str, Path]) -> None:
    write_csv(profile.table, paths["profile"])
    write_csv(profile.effects, paths["effects"])
    write_csv(profile.combinations, paths["combinations"])
    write_json(profile.fit, paths["fit"])
    save_curves(profile.curves, paths["curves"])


def load_profile(folder: str | Path, combinations: bool = True, curves: bool = True) -> Profile:
    """The profile in a folder of results, such as `results/italy/TR1/wl5/women`.

    Its combinations and its unflattened curves are most of its size, and may be left out.
    """
    folder = Path(folder)
    fit = read_json(folder / "fit.json")
    combined = read_csv(folder / "combinations.csv", fit["covariates"]) if combinations else pd.DataFrame()
    stored = folder / "curves.npz"
    unflattened = load_curves(stored) if curves and stored.exists() else None
    return Profile(
        read_csv(folder / "profile.csv"), read_csv(folder / "effects.csv"), combined, fit, unflattened
    )


def save_curves(rates: FittedRates | None, path: Path) -> None:
    if rates is None:
        save_arrays(path, None, {})
        return
    header = {"name": rates.name, "freedom": rates.freedom}
    places = {name: covariate.places for name, covariate in rates.covariates.items()}
    arrays = {"age": rates.age, **_arrays("baseline", rates.baseline)}
    for number, covariate in enumerate(rates.covariates.values()):
        arrays |= {f"{number}_weights": covariate.weights, f"{number}_observed": covariate.observed}
        arrays |= _arrays(str(number), covariate.log_rates)
    if rates.combined:
        arrays |= _arrays("combined", rates.combined)
    save_arrays(path, header | {"places": places}, arrays)


def _arrays(name: str, curves: LogCurves) -> dict[str, Any]:
    return {f"{name}_{part}": getattr(curves, part) for part in _PARTS}


def load_curves(path: Path) -> FittedRates | None:
    """None for a profile that was not fitted."""
    stored = StoredArrays(path)
    if not (header := stored.header):
        return None
    with np.load(path) as archive:
        arrays = {name: archive[f"0/{name}"] for name in stored}

    def curves(name: object) -> LogCurves:
        return LogCurves(*(arrays[f"{name}_{part}"] for part in _PARTS))

    covariates = {
        name: LevelCurves(places, curves(number), arrays[f"{number}_weights"], arrays[f"{number}_observed"])
        for number, (name, places) in enumerate(header["places"].items())
    }
    combined = curves("combined") if "combined_value" in arrays else None
    return FittedRates(
        header["name"],
        arrays["age"],
        header["freedom"],
        curves("baseline"),
        covariates,
        combined,
    )
