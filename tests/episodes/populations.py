"""Whole populations of women with known rates, from which samples can be taken."""

import numpy as np
import pandas as pd

from maples.episodes.definitions import BUILT_IN
from maples.episodes.split import split

INTERVIEW = 12 * 2015 + 9


def lives(size, seed=0, yearly_trend=0.0):
    """In months. They marry at 0.12 a year from 15 on, in 2000; each year adds `yearly_trend` to its log.

    Births follow marriage, so the never married are childless. All are born in one of a dozen months.
    """
    rng = np.random.default_rng(seed)
    birth = rng.choice(12 * np.arange(1968, 1998, 2.5).astype(int) + np.arange(12), size)
    start, waited = (birth + 0.5) / 12 + 15 - 2000, rng.exponential(1 / 0.12, size)
    if yearly_trend:
        married = np.log(np.exp(yearly_trend * start) + yearly_trend * waited) / yearly_trend
    else:
        married = start + waited
    months = {"marr": np.floor(12 * (2000 + married))}
    months["partn"] = months["marr"]
    months["exit"] = months["marr"] - rng.integers(0, 2, size) * 24
    latest = months["marr"]
    for rank in range(1, 7):
        latest = months[f"ch{rank}"] = latest + 10 + rng.geometric(1 / 24, size)
    table = pd.DataFrame(months).where(lambda dates: dates <= INTERVIEW)
    return table.assign(
        birth=birth,
        int=INTERVIEW,
        id=np.arange(size),
        sex=2,
        edu=rng.integers(1, 5, size),
        weight=rng.uniform(0.5, 2, size),
    )


def in_layout(table):
    """With each date as its year and month."""
    dates = [name for name in table if name in ("birth", "int", "marr", "partn", "exit") or name[:2] == "ch"]
    years = {f"y{name}": table[name] // 12 for name in dates}
    return table.drop(columns=dates).assign(**years, **{f"m{name}": table[name] % 12 + 1 for name in dates})


def counted(survey, name, covariates=(), sex="women", wl=10, cpa=True, **keywords):
    return split(survey, BUILT_IN.transition(name, covariates), sex, wl, cpa, **keywords)


def sums(counts, *by):
    return counts.matrix.groupby(list(by))[["events", "exposure"]].sum()
