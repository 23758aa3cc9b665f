"""Marriage and living with a partner go together: the joint model against the product of separate risks."""

import numpy as np
import pandas as pd

from benchmarks.measure import finish, target
from maples.analyses.profiles.library import fit_profile
from maples.survey.read import read_survey

TRUE_RATES = {
    ("never_married", "parental_home"): 0.01,
    ("never_married", "no_partner"): 0.02,
    ("never_married", "partner"): 0.08,
    ("ever_married", "partner"): 0.16,
}
"""Of a first birth, at every age from 15."""


def simulate(women: int, seed: int = 1) -> pd.DataFrame:
    """Women leave home, enter a union and soon marry. Times are in months since January of the birth year."""
    rng = np.random.default_rng(seed)
    start = np.full(women, 180.0)
    leaving = start + rng.exponential(70, women)
    union = leaving + rng.exponential(50, women)
    marriage = union + rng.exponential(24, women)
    birth = np.full(women, np.inf)
    stages = zip(
        (start, leaving, union, marriage),
        (leaving, union, marriage, np.inf),
        TRUE_RATES.values(),
        strict=True,
    )
    for begin, end, rate in stages:
        drawn = begin + rng.exponential(12 / rate, women)
        birth = np.minimum(birth, np.where(drawn < end, drawn, np.inf))
    born = rng.integers(1960, 1990, women)
    columns = {"id": np.arange(women), "sex": 2, "ybirth": born, "mbirth": 1, "yint": 2005, "mint": 12}
    for name, time in {"exit": leaving, "partn": union, "marr": marriage, "ch1": birth}.items():
        month = np.floor(np.where(12 * born + time < 12 * 2006, 12 * born + time, np.nan))
        columns |= {f"y{name}": month // 12, f"m{name}": month % 12 + 1}
    return pd.DataFrame(columns)


def rates_at_28(women: int) -> pd.DataFrame:
    survey = read_survey(simulate(women))
    table = {"true": TRUE_RATES}
    for model in ("joint", "separate"):
        profile = fit_profile(survey, "TR11", "women", wl=20, model=model, lft=False, rgt=False)
        table[model] = {key: profile.rate(28, MAR=key[0], LIV=key[1]) for key in TRUE_RATES}
    return pd.DataFrame(table)


if __name__ == "__main__":
    rates = rates_at_28(200_000)
    print(rates.round(4).to_string())
    errors = (rates[["joint", "separate"]].div(rates["true"], axis=0) - 1).abs().max()
    target("largest error of the joint model", errors["joint"], high=0.1)
    target("largest error of the product", errors["separate"], low=0.3)
    finish()
