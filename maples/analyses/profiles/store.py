"""A profile's files."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from maples.analyses.profiles.result import Profile
from maples.output import read_csv, read_json, write_csv, write_json


def save_profile(profile: Profile, paths: Mapping[str, Path]) -> None:
    write_csv(profile.table, paths["profile"])
    write_csv(profile.effects, paths["effects"])
    write_csv(profile.combinations, paths["combinations"])
    write_json(profile.fit, paths["fit"])


def load_profile(folder: str | Path, combinations: bool = True) -> Profile:
    """The profile in a folder of results, such as `results/italy/TR1/wl5/women`.

    Its combinations are most of its size, and may be left out.
    """
    folder = Path(folder)
    fit = read_json(folder / "fit.json")
    combined = read_csv(folder / "combinations.csv", fit["covariates"]) if combinations else pd.DataFrame()
    return Profile(read_csv(folder / "profile.csv"), read_csv(folder / "effects.csv"), combined, fit)
