"""How often the bands of a profile by duration hold the true rates of divorce."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.measure import finish, target
from maples.analyses.profiles.library import fit_profile
from maples.arrays import Floats

INTERVIEW = 12 * 2015 + 5
RISKS = {"primary": 1.3, "tertiary": 0.7}
DURATIONS = 25
SURVEYS = {3_500: 120, 11_000: 80, 44_000: 50}
"""Women, of whom nine in ten have married, and how many such surveys are simulated."""


def rise_and_fall(years: Floats) -> Floats:
    return 0.012 + 0.035 * years / 4 * np.exp(1 - years / 4)


def marriages(size: int, hazard: Callable[[Floats], Floats], seed: int = 3) -> pd.DataFrame:
    """Of women under 50, half of each level of `RISKS`, who divorce at `hazard` × their risk."""
    rng = np.random.default_rng(seed)
    birth = INTERVIEW - rng.integers(12 * 25, 12 * 50, size)
    wed = birth + 12 * 17 + rng.gamma(3, 28, size)
    years, tertiary = np.arange(0, 60, 0.01), rng.integers(0, 2, size)
    reached = rng.exponential(size=size) / np.array(list(RISKS.values()))[tertiary]
    lasts = np.interp(reached, np.cumsum(hazard(years + 0.005)) * 0.01, years + 0.01)
    table = pd.DataFrame({"id": np.arange(size), "sex": 2, "edu": 1 + 3 * tertiary})
    # The interviews are spread over their month, and nobody reports what comes later in it.
    asked = INTERVIEW + rng.random(size)
    for name, time in {"birth": birth, "int": asked, "marr": wed, "div": wed + 12 * lasts}.items():
        month = np.where(time <= asked, np.floor(time), np.nan)
        table[f"y{name}"], table[f"m{name}"] = month // 12, month % 12 + 1
    return table


def true_rates(hazard: Callable[[Floats], Floats]) -> Floats:
    """In each year of exact duration: for all, and for each level of `RISKS`."""
    years = np.arange(0.005, DURATIONS, 0.01)
    risks = np.array(list(RISKS.values()))[:, None]
    intact = np.exp(-risks * np.cumsum(hazard(years)) * 0.01)
    events, exposure = (
        each.reshape(len(risks), DURATIONS, -1).sum(axis=-1)
        for each in (intact * risks * hazard(years), intact)
    )
    return np.vstack([events.sum(axis=0) / exposure.sum(axis=0), events / exposure])


def first_raw_rates(hazard: Callable[[Floats], Floats], with_months: bool) -> Floats:
    """At durations 0 and 1, as multiples of the truth."""
    survey = marriages(60_000, hazard, seed=1)
    survey = survey if with_months else survey.assign(mmarr=np.nan, mdiv=np.nan)
    table = fit_profile(survey, "TR2D", "women", wl=40, covariates=[]).table
    return table["raw_rate"].to_numpy()[:2] / true_rates(hazard)[0, :2]


def bands(women: int, seed: int) -> Floats:
    """Rate, lower and upper limit, each as `true_rates`."""
    survey = marriages(women, rise_and_fall, seed)
    table = fit_profile(survey, "TR2D", "women", wl=40, covariates=["EDU"], rgt=False).table
    shown = table.loc[table["age"] < DURATIONS, ["rate", "lower", "upper"]]
    return shown.to_numpy().T.reshape(3, -1, DURATIONS)


if __name__ == "__main__":
    truth = true_rates(rise_and_fall)
    for women, surveys in SURVEYS.items():
        rate, lower, upper = np.stack([bands(women, seed) for seed in range(surveys)], axis=1)
        covered = (lower < truth) & (truth < upper)
        for name, curves in (("baseline", slice(1)), ("levels", slice(1, None))):
            own = covered[:, curves]
            error = own.mean(axis=(1, 2)).std() / surveys**0.5
            target(
                f"{women} women, {name}: coverage (±{error:.3f})",
                own.mean(),
                low=0.93 if women < 20_000 else 0.85,
            )
            print(f"     at durations 0 and 1: {own[..., :2].mean():.2f}; later: {own[..., 2:].mean():.2f}")
        print(f"     fitted ÷ true baseline: {(rate[:, 0].mean(axis=0) / truth[0]).round(2)}")
    shapes = {"steady": lambda years: 0.1 + 0 * years, "falling": lambda years: 0.02 + 0.3 * np.exp(-years)}
    for name, hazard in shapes.items():
        months, years = (first_raw_rates(hazard, with_months).round(2) for with_months in (True, False))
        print(f"     {name} rate, raw ÷ true at durations 0 and 1: {months}; with years only: {years}")
    finish()
