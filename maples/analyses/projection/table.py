"""projection_rates.csv: every rate, for every combination of levels."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from maples.analyses.official.result import OFFICIAL, relative
from maples.analyses.profiles.result import Profile
from maples.analyses.projection.rates import ProjectionRates

_BUILT_IN = ("EDU", "MAR", "CHI", "LIV")
_BAND = ["rate", "lower", "upper"]
_BEFORE = ["transition", "sex", "age"]
_AFTER = [*_BAND, "calibrated", "source", "cpa"]


def projection_table(rates: Sequence[ProjectionRates], synthetic: bool) -> pd.DataFrame:
    named = (name for each in rates if each.profile for name in each.profile.fit["covariates"])
    covariates = list(dict.fromkeys([*_BUILT_IN, *named]))
    # A user's covariate may be called `source`, say. Until the end, each column goes by its number.
    numbers = {name: number for number, name in enumerate(covariates)}
    blocks = [_block(each, numbers) for each in rates]
    table = pd.concat(blocks, ignore_index=True) if blocks else pd.DataFrame()
    headings = {
        number: f"{name}_level" if name in _BEFORE + _AFTER else name for name, number in numbers.items()
    }
    return (
        table.reindex(columns=[*_BEFORE, *headings, *_AFTER])
        .rename(columns=headings)
        .assign(synthetic=synthetic)
    )


def _block(rates: ProjectionRates, numbers: dict[str, int]) -> pd.DataFrame:
    by_age = rates.baseline.by_age
    risks, ordered = _relative_risks(rates, numbers)
    risks = risks[risks["age"].isin(by_age.index[by_age["source"] != OFFICIAL])]

    # At other ages every combination has the baseline. No period or cohort was observed there.
    covariates = [column for column in risks if isinstance(column, int)]
    others = pd.DataFrame({"age": by_age.index.difference(risks["age"]), "rate": 1.0})
    if (lasting := [column for column in covariates if column not in ordered]) and len(risks):
        others = risks[lasting].drop_duplicates().merge(others, how="cross")
    rows = pd.concat([part for part in (risks, others) if len(part)], ignore_index=True)
    rows = rows.reindex(columns=["age", *covariates, *_BAND])
    combination = (
        rows.groupby(covariates, sort=False, dropna=False).ngroup() if covariates else np.zeros(len(rows))
    )
    rows = rows.iloc[np.lexsort((rows["age"], combination))]

    at_age = by_age.loc[rows["age"]]
    return rows.assign(
        **{name: rows[name].to_numpy(float) * at_age["rate"].to_numpy() for name in _BAND},
        **{name: at_age[name].to_numpy() for name in ("calibrated", "source")},
        transition=rates.transition,
        sex=rates.sex,
        cpa=rates.baseline.cpa,
    )


def _relative_risks(rates: ProjectionRates, numbers: dict[str, int]) -> tuple[pd.DataFrame, list[int]]:
    """`age`, the covariates that were kept, and `rate`, `lower` and `upper` as multiples of the baseline.

    With them, the covariates whose levels are spans of calendar time.
    """
    profile = rates.profile
    if profile is None and rates.education_risks:
        blocks = [
            pd.DataFrame({"age": age, numbers["EDU"]: level, "rate": risk})
            for level, (age, risk) in rates.education_risks.items()
        ]
        return pd.concat(blocks), []
    if profile is None or profile.combinations.empty:
        return pd.DataFrame({"age": np.arange(0)}), []

    rows = profile.combinations
    baseline = _baseline_of_combinations(profile).loc[rows["age"]].to_numpy()
    kept = {name: about for name, about in profile.fit["covariates"].items() if about["levels"]}
    levels = rows[["age", *kept]].rename(columns=numbers)
    band = {name: relative(rows[name].to_numpy(float), baseline) for name in _BAND}
    ordered = [numbers[name] for name, about in kept.items() if about.get("ordered")]
    return levels.assign(**band), ordered


def _baseline_of_combinations(profile: Profile) -> "pd.Series[float]":
    """By age, with tails like theirs, so that these cancel. Only the smooth model's are not flattened."""
    curves, table = profile.curves, profile.table
    if profile.fit["options"]["model"] == "smooth" and curves and curves.combined:
        return pd.Series(curves.rates(), curves.age)
    return table[table["covariate"] == "baseline"].set_index("age")["rate"]
