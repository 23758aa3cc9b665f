"""Populations of women whose key figures are known, and surveys of them."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from maples.arrays import Floats
from maples.survey.layout import EDUCATION
from tests.analyses.life_tables.known_cohort import next_event

_AGE = np.arange(14 * 12, 82 * 12 + 1) / 12
_LEVEL_SHARES = (0.15, 0.3, 0.35, 0.2)
_LEVEL_FACTORS = np.array([1.3, 1.1, 0.95, 0.8])
_TWINS, _MOST_CHILDREN, _TRUE_LIVES = 0.01, 10, 400_000
_INTERVIEW = 12 * 2010 + 5.5


@dataclass(frozen=True)
class Population:
    name: str
    ages: tuple[int, int]
    women: int = 5000
    psus: int = 0
    """With PSUs, the weights are unequal, and all of a PSU's rates have a factor of variance 0.08."""
    graduates_late: float = 0
    """Years by which graduates do everything later."""
    years_only: bool = False


def _rate(height: float, start: float, peak: float, until: float = 82) -> Floats:
    """A gamma curve: it starts steeply, and falls slowly."""
    time = np.maximum(_AGE - start, 0) / (peak - start)
    return np.asarray(height * (time * np.exp(1 - time)) ** 3 * (until > _AGE))


_ALONE, _UNION = _rate(0.13, 15, 23), _rate(0.17, 14, 25)
_WEDDING, _DIVORCE, _DEATH = _rate(0.2, 14, 28), _rate(0.022, 14, 33), 0.0005 * np.exp((_AGE - 30) / 12)
_FECUNDITY = np.clip((44 - _AGE) / 10, 0, 1)
_BIRTHS = [
    _FECUNDITY * _rate(*each) for each in ((0.15, 14, 29), (0.26, 14, 27), (0.1, 14, 24), (0.08, 14, 24))
]


def _lives(
    population: Population, level: np.ndarray, rng: np.random.Generator, frailty: Floats
) -> dict[str, Floats]:
    """Each date as an exact age, infinite for never."""
    factor, start = _LEVEL_FACTORS[level] * frailty, np.zeros(len(level))

    def after(since: Floats, rate: Floats) -> Floats:
        return np.asarray(next_event(rng, rate, since, factor, _AGE))

    union = after(start, _UNION)
    wedding = np.where(rng.random(len(level)) < 0.3, union, after(union, _WEDDING))
    divorce, death = after(wedding, _DIVORCE), after(wedding, _DEATH)
    ages = {"exit": np.minimum(after(start, _ALONE), union), "partn": union, "marr": wedding}
    ages |= {
        "div": np.where(divorce < death, divorce, np.inf),
        "ved": np.where(death < divorce, death, np.inf),
    }
    last, twin_is_due = start, np.zeros(len(level), bool)
    for order in range(1, _MOST_CHILDREN + 1):
        last = ages[f"ch{order}"] = np.where(
            twin_is_due, last, after(last + 0.75, _BIRTHS[min(order, 4) - 1])
        )
        twin_is_due = ~twin_is_due & (rng.random(len(level)) < _TWINS)
    return {name: age + population.graduates_late * (level == 3) for name, age in ages.items()}


def _frailty(population: Population, rng: np.random.Generator, size: int) -> Floats:
    return rng.gamma(1 / 0.08, 0.08, size) if population.psus else np.ones(size)


def interviews(population: Population, seed: int) -> pd.DataFrame:
    """A survey in the standard layout."""
    rng, women = np.random.default_rng(seed), population.women
    level = rng.choice(4, women, p=_LEVEL_SHARES)
    table = {"id": np.arange(women), "sex": 2, "edu": level + 1, "yint": 2010, "mint": 6}
    psu = np.arange(women) % (population.psus or women)
    if population.psus:
        table |= {"stratum": psu // 4, "psu": psu % 4, "weight": rng.lognormal(0, 0.4, women)}
    lives = _lives(population, level, rng, _frailty(population, rng, psu.max() + 1)[psu])
    born = _INTERVIEW - 12 * rng.uniform(population.ages[0] + 1 / 24, population.ages[1] + 23 / 24, women)
    for name, age in {"birth": np.zeros(women), **lives}.items():
        time = born + 12 * age
        month = np.where(time < _INTERVIEW, np.floor(time), np.nan)
        table |= {f"y{name}": month // 12, f"m{name}": np.nan if population.years_only else month % 12 + 1}
    return pd.DataFrame(table)


@cache
def truth(population: Population) -> "pd.Series[float]":
    """By education and indicator, from many whole lives."""
    rng = np.random.default_rng(0)
    level = rng.choice(4, 2 * _TRUE_LIVES, p=_LEVEL_SHARES)
    lives = pd.DataFrame(_lives(population, level, rng, _frailty(population, rng, len(level))))
    groups = {"all": lives} | {name: lives[level == place] for place, name in enumerate(EDUCATION)}
    return pd.concat(
        {name: _key_figures(own) for name, own in groups.items()}, names=["education", "indicator"]
    )


def _key_figures(lives: pd.DataFrame) -> "pd.Series[float]":
    births = lives.filter(like="ch").to_numpy()
    by_group = np.histogram(births[np.isfinite(births)], np.arange(15, 51, 5))[0] / len(lives)
    parity = np.isfinite(births).mean(axis=0)
    dates = {"left_home": "exit", "union": "partn", "married": "marr", "birth1": "ch1"}
    return pd.Series(
        {"tfr": by_group.sum(), "mean_age_childbearing": np.average(np.arange(17.5, 50, 5), weights=by_group)}
        | {f"median_age_{name}": lives[date].clip(upper=200).median() for name, date in dates.items()}
        | {"married_by_50": (lives["marr"] < 50).mean(), "divorced_by_50": (lives["div"] < 50).mean()}
        | {"childless_at_45": (lives["ch1"] >= 45).mean()}
        | {f"progression_{order}_{order + 1}": parity[order] / parity[order - 1] for order in (1, 2, 3)}
    )
