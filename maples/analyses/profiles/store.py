"""A profile's files."""

from collections.abc import Mapping
from dataclasses import fields
from itertools import product
from math import isnan, nan, prod
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from maples.analyses.profiles.combinations import MOST_COMBINATIONS
from maples.analyses.profiles.curves import Combined, FittedRates, LevelCurves
from maples.analyses.profiles.record import FitRecord
from maples.analyses.profiles.result import Profile
from maples.array_store import StoredArrays, save_arrays
from maples.estimation.linearised import LogCurves
from maples.notes.note import from_records, to_records
from maples.output import read_csv, read_json, write_csv, write_json

_PARTS = [field.name for field in fields(LogCurves)]
_RECORDS = {"notes": "note_records", "survey_notes": "survey_note_records"}
"""The keys of fit.json that hold sentences, and those that hold the same as records."""
_BY_LEVEL = ("weights", "observed", "events", "exposure")


def save_profile(profile: Profile, paths: Mapping[str, Path]) -> None:
    write_csv(profile.table, paths["profile"])
    write_csv(profile.effects, paths["effects"])
    write_csv(profile.combinations, paths["combinations"])
    write_json(_with_records(profile.fit), paths["fit"])
    save_curves(profile.curves, paths["curves"])


def _with_records(fit: Mapping[str, Any]) -> dict[str, Any]:
    return {**fit, **{records: to_records(fit[notes]) for notes, records in _RECORDS.items() if notes in fit}}


def load_fit(path: Path) -> FitRecord:
    """fit.json, with its notes as records. Older results have only their sentences."""
    fit = read_json(path)
    for notes, records in _RECORDS.items():
        if notes in fit:
            fit[notes] = from_records(fit.pop(records, fit[notes]))
    return cast(FitRecord, fit)


def load_profile(folder: str | Path, combinations: bool = True, curves: bool = True) -> Profile:
    """The profile in a folder of results, such as `results/italy/TR1/wl5/women`.

    Its combinations and its unflattened curves are most of its size, and may be left out.
    """
    return read_profile(Path(folder) / "fit.json", combinations, curves)


def read_profile(fit_file: Path, combinations: bool = True, curves: bool = True) -> Profile:
    """The profile whose files are named like its `fit.json`, or like `first_union-men-fit.json`."""

    def beside(name: str) -> Path:
        return fit_file.with_name(fit_file.name.removesuffix("fit.json") + name)

    fit = load_fit(fit_file)
    combined = read_csv(beside("combinations.csv"), fit["covariates"]) if combinations else pd.DataFrame()
    unflattened = load_curves(beside("curves.npz")) if curves and beside("curves.npz").exists() else None
    return Profile(
        read_csv(beside("profile.csv")), read_csv(beside("effects.csv")), combined, fit, unflattened
    )


def save_curves(rates: FittedRates | None, path: Path) -> None:
    if rates is None:
        save_arrays(path, None, {})
        return
    together, covariates = rates.together, {}
    arrays = {"age": rates.age, "possible": together.possible, "possible_observed": together.observed}
    arrays |= _arrays("baseline", rates.baseline)
    for number, (name, own) in enumerate(rates.covariates.items()):
        pvalue = None if isnan(own.pvalue) else own.pvalue
        covariates[name] = {"groups": own.groups, "code": own.code, "ordered": own.ordered, "pvalue": pvalue}
        arrays |= {f"{number}_{part}": getattr(own, part) for part in _BY_LEVEL}
        arrays |= _arrays(str(number), own.log_rates)
    if together.log_rates:
        arrays |= _arrays("combined", together.log_rates)
    header = {"name": rates.name, "freedom": rates.freedom, "covariates": covariates}
    save_arrays(path, header | {"together": together.groups}, arrays)


def _arrays(name: str, curves: LogCurves) -> dict[str, Any]:
    return {f"{name}_{part}": getattr(curves, part) for part in _PARTS}


def load_curves(path: Path) -> FittedRates | None:
    """None for a profile that was not fitted."""
    stored = StoredArrays(path)
    if not (header := stored.header):
        return None
    with np.load(path) as archive:
        arrays = {name: archive[f"0/{name}"] for name in stored}

    if "covariates" not in header:
        header, arrays = _from_older_form(header, arrays)

    def curves(name: object) -> LogCurves:
        return LogCurves(*(arrays[f"{name}_{part}"] for part in _PARTS))

    covariates = {
        name: LevelCurves(
            groups=about["groups"],
            log_rates=curves(number),
            **{part: arrays[f"{number}_{part}"] for part in _BY_LEVEL},
            code=about["code"],
            ordered=about["ordered"],
            pvalue=nan if about["pvalue"] is None else about["pvalue"],
        )
        for number, (name, about) in enumerate(header["covariates"].items())
    }
    combined = curves("combined") if "combined_value" in arrays else None
    together = Combined(header["together"], arrays["possible"], arrays["possible_observed"], combined)
    return FittedRates(
        header["name"], arrays["age"], header["freedom"], curves("baseline"), covariates, together
    )


def _from_older_form(header: dict[str, Any], arrays: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """It has each level's place, no counts, and no list of the combinations that can occur: all are taken."""
    covariates, observed = {}, []
    for number, (name, places) in enumerate(header["places"].items()):
        observed.append(arrays[f"{number}_observed"])
        # The merged groups come first. One that no later name points to is a finest level itself.
        levels, finer = list(places)[: len(observed[-1])], list(places)[len(observed[-1]) :]
        groups = {
            fine: level
            for place, level in enumerate(levels)
            for fine in [each for each in finer if places[each] == place] or [level]
        }
        ordered = name in ("PERIOD", "COHORT")
        covariates[name] = {"groups": groups, "code": 0, "ordered": ordered, "pvalue": None}
        arrays |= {f"{number}_{part}": np.full(observed[-1].shape, nan) for part in ("events", "exposure")}
    sizes = [len(each) for each in observed]
    listed = list(product(*map(range, sizes))) if prod(sizes) <= MOST_COMBINATIONS else []
    possible = np.array(listed, dtype=np.int64).reshape(len(listed), len(sizes))
    seen = np.ones((len(listed), len(arrays["age"])), dtype=bool)
    for places, own in zip(possible.T, observed, strict=True):
        seen &= own[places]
    together = {name: about["groups"] for name, about in covariates.items()}
    return (
        header | {"covariates": covariates, "together": together},
        arrays | {"possible": possible, "possible_observed": seen},
    )
