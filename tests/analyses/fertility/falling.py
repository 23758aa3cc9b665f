"""A population whose fertility falls while its age at birth rises, and clustered surveys of it."""

import numpy as np
import pandas as pd

from maples import read_survey

SLOTS = [f"b3_{n:02}" for n in range(1, 21)]
_HIGHEST_RATE = 0.36


def rate(age, year):
    """Per woman-year, at an exact age and time. The total falls from 5.5 to 2.2, fastest in 1995."""
    level = 2.2 + 3.3 / (1 + np.exp((year - 1995) / 6))
    peak = 25 + 0.12 * np.clip(year - 1980, 0, None)
    spread = np.where(age < peak, 5.5, 7.5)
    shape = np.exp(-(((age - peak) / spread) ** 2) / 2) / (6.5 * np.sqrt(2 * np.pi))
    return level * shape * ((age >= 15) & (age < 50))


def true_total(years):
    age, within = np.arange(15, 50, 0.1) + 0.05, (np.arange(12) + 0.5) / 12
    return np.array([rate(age[:, None], year + within).mean(axis=1).sum() / 10 for year in years])


def interviews(year, size, seed, ages=(15, 50), omitted=0.0, recent_months=60):
    """A DHS file with fieldwork from May to August. It omits a share of the births in its last months."""
    rng = np.random.default_rng([year, seed])
    interview = year + rng.uniform(4, 8, size) / 12
    birth = interview - rng.uniform(*ages, size)
    psu = np.arange(size) % (psus := max(size // 25, 8))
    # Fertility differs between PSUs, and the weights do too.
    frailty, weight = rng.gamma(50, 1 / 50, psus)[psu], rng.uniform(0.5, 1.5, psus)[psu]

    # Thinning: of births proposed at a constant rate, each is kept by the true rate's share of that.
    mother = np.repeat(np.arange(size), rng.poisson(35 * _HIGHEST_RATE * frailty))
    age = rng.uniform(15, 50, len(mother))
    time = birth[mother] + age
    kept = (rng.random(len(age)) * _HIGHEST_RATE < rate(age, time)) & (time < interview[mother])
    kept &= (time < interview[mother] - recent_months / 12) | (rng.random(len(age)) >= omitted)

    births = pd.DataFrame({"mother": mother, "month": _century_month(time)})[kept]
    births = births.sort_values("month", ascending=False)
    slots = births.assign(slot=births.groupby("mother").cumcount()).pivot(
        index="mother", columns="slot", values="month"
    )
    slots = slots.reindex(index=range(size), columns=range(len(SLOTS))).set_axis(SLOTS, axis=1)
    columns = {"caseid": np.arange(size), "v005": np.round(1e6 * weight), "v021": psu, "v022": psu % 4}
    columns |= {"v008": _century_month(interview), "v011": _century_month(birth), "v149": psu % 6}
    return slots.reset_index(drop=True).assign(**columns, v201=slots.count(axis=1).to_numpy())


def _century_month(time):
    return np.floor(12 * (time - 1900)).astype(int) + 1


def surveyed(year, size, seed, **options):
    return read_survey(interviews(year, size, seed, **options), preset="dhs")
