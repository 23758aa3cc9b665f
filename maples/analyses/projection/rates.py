"""A country's profiles as rates by sex, education and age: what the export for MicSim holds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from maples.analyses.profiles.result import Profile
from maples.survey.layout import EDUCATION

ALL = "all"
COLUMNS = ["transition", "sex", "education", "age", "rate", "cpa", "fitted"]
_ORDER = [ALL, "up_to_lower_secondary", *EDUCATION, "upper_secondary_plus"]


def rates_by_education(profiles: Sequence[Profile]) -> pd.DataFrame:
    """Without education each level has the baseline, and in a transition too thin to fit the raw rate."""
    found = {level for p in profiles for level in _groups(p)}
    levels = [level for level in _ORDER if level in (ALL, *found)]
    blocks = []
    for profile in profiles:
        fit = profile.fit
        if profile.table.empty:
            continue
        curves = _curves(profile)
        groups = _groups(profile)
        about = {"transition": fit["transition"], "sex": fit["sex"], "age": curves.index}
        flags = {"cpa": fit["options"]["cpa"], "fitted": profile.status == "ok"}
        for level in levels:
            rate = curves[groups.get(level, "baseline")].to_numpy()
            blocks.append(pd.DataFrame({**about, "education": level, "rate": rate, **flags}))
    return pd.concat(blocks, ignore_index=True)[COLUMNS] if blocks else pd.DataFrame(columns=COLUMNS)


def _groups(profile: Profile) -> dict[str, str]:
    covariates = profile.fit["covariates"]
    return covariates["EDU"]["groups"] if "EDU" in covariates else {}


def _curves(profile: Profile) -> pd.DataFrame:
    """Ages × `baseline` and the levels of education."""
    rows = profile.table[profile.table["covariate"].isin(["baseline", "EDU"])]
    column = "rate" if profile.status == "ok" else "raw_rate"
    curves = rows.pivot(index="age", columns="level", values=column).fillna(0)
    levels = curves.columns.drop("baseline")
    if len(profile.fit["steps"]) > 1 and len(levels):
        # A joint model's level holds the other covariates at a mean that nobody has, so it is centred.
        exposure = rows.pivot(index="age", columns="level", values="exposure")[levels] + 1e-9
        mean = np.average(curves[levels], weights=exposure, axis=1)
        curves[levels] = curves[levels].mul(curves["baseline"] / np.maximum(mean, 1e-300), axis=0)
    return curves
