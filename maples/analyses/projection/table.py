"""projection_rates.csv: every rate, for every combination of levels."""

from collections.abc import Iterator, Sequence

import pandas as pd

from maples.analyses.projection.rates import BAND, ProjectionRates

_BUILT_IN = ("EDU", "MAR", "CHI", "LIV")
_BEFORE = ["transition", "sex", "age"]
_AFTER = [*BAND, "calibrated", "source", "cpa"]


def projection_parts(rates: Sequence[ProjectionRates], synthetic: bool) -> Iterator[pd.DataFrame]:
    """The rows of one transition and sex at a time: with many levels, the whole may not fit in memory."""
    named = (name for each in rates if each.profile for name in each.profile.fit["covariates"])
    covariates = list(dict.fromkeys([*_BUILT_IN, *named]))
    # A user's covariate may be called `source`, say. Until the end, each column goes by its number.
    numbers = {name: number for number, name in enumerate(covariates)}
    headings = {
        number: f"{name}_level" if name in _BEFORE + _AFTER else name for name, number in numbers.items()
    }
    for block in (_block(each, numbers) for each in rates) if rates else [pd.DataFrame()]:
        columns = block.reindex(columns=[*_BEFORE, *headings, *_AFTER])
        yield columns.rename(columns=headings).assign(synthetic=synthetic)


def _block(rates: ProjectionRates, numbers: dict[str, int]) -> pd.DataFrame:
    rows = rates.combinations.rename(columns=numbers)
    at_age = rates.baseline.by_age.loc[rows["age"]]
    return rows.assign(
        **{name: at_age[name].to_numpy() for name in ("calibrated", "source")},
        transition=rates.transition,
        sex=rates.sex,
        cpa=rates.baseline.cpa,
    )
