"""Surveys of women whose lives follow known hazards."""

import numpy as np
import pandas as pd

from maples.analyses.family.cohort import simulate_cohort
from maples.analyses.family.rates import FamilyRates


def survey_of(rates: FamilyRates, women: int, seed: int = 1, year: int = 2040) -> pd.DataFrame:
    """So many women of each cohort, interviewed in December of `year`, in the standard layout."""
    rng, interview, parts = np.random.default_rng(seed), 12 * year + 11, []
    for cohort in rates.cohorts:
        for lives in simulate_cohort(rates, cohort, women, seed):
            born = 12 * cohort + rng.integers(120, size=lives.women)
            months = {"birth": born, "int": np.full(lives.women, interview)}
            for names, ages in (
                ("partn partn2 partn3", lives.starts),
                ("diss diss2 diss3", lives.ends),
                ("marr marr2 marr3", np.sort(lives.marriages, axis=0)),
                ("ch1 ch2 ch3 ch4", lives.births),
            ):
                when = born + np.round(12 * ages)
                months |= dict(zip(names.split(), np.where(when <= interview, when, np.nan), strict=True))
            years = {f"y{name}": month // 12 for name, month in months.items()}
            parts.append(pd.DataFrame(years | {f"m{name}": month % 12 + 1 for name, month in months.items()}))
    table = pd.concat(parts, ignore_index=True)
    return table.assign(id=table.index, sex=2)


def only_cohorts(rates: FamilyRates, cohorts: list[int]) -> FamilyRates:
    """A copy that can be changed, without the errors."""
    places = [list(rates.cohorts).index(cohort) for cohort in cohorts]
    logs = {axis: table[:, places] for axis, table in rates.logs.items()}
    return FamilyRates(rates.hazards, cohorts, rates.bands, logs, rates.start, rates.twins)
