"""Simulated birth histories without any fault, and the faults to put into them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from maples import read_survey

INTERVIEW = 12 * 2015 + 5
MOST_BIRTHS = 20


@dataclass(frozen=True)
class Sampling:
    persons: int = 3000
    children: float = 5
    """The total fertility rate in the year of the interview, roughly."""
    ages: tuple[int, int] = (15, 49)
    fall: float = 0
    """Of all rates, in a year."""
    postponement: float = 0
    """Years by which the schedule moves to later ages, in a year."""
    clusters: int = 0
    """If any, they differ in fertility, age, weight and month of interview."""
    years_only: bool = False
    with_men: bool = False


def histories(seed, plan):
    """The persons, and the months of their births: ranks × persons, NaN for none."""
    rng, size = np.random.default_rng(seed), plan.persons
    persons = pd.DataFrame({"id": np.arange(size), "sex": rng.integers(2 - plan.with_men, 3, size)})
    level, place, interview = np.ones(size), rng.random(size), INTERVIEW + rng.integers(0, 6, size)
    if plan.clusters:
        psu = rng.integers(0, plan.clusters, size)
        level = rng.gamma(12, 1 / 12, plan.clusters)[psu]
        place **= rng.uniform(0.9, 1.6, plan.clusters)[psu]
        interview = INTERVIEW + psu % 6
        weight = rng.lognormal(0, 0.5, plan.clusters)[psu] * rng.lognormal(0, 0.3, size)
        persons = persons.assign(psu=psu + 1, stratum=psu % (plan.clusters // 10) + 1, weight=weight)
    born = interview - (12 * (plan.ages[0] + place * (plan.ages[1] + 1 - plan.ages[0]))).astype(int)

    # Candidates at least a year apart, each of which is a birth with a chance that follows age and period.
    births, parity = np.full((MOST_BIRTHS, size), np.nan), np.zeros(size, dtype=int)
    month = born + 12 * 13
    for _ in range(32):
        month = month + 9 + rng.geometric(1 / 12, size)
        ago = np.minimum((INTERVIEW - month) / 12, 30)
        age = (month - born) / 12 + plan.postponement * ago
        schedule = np.exp(-0.5 * ((age - 29) / 7) ** 2) / (7 * np.sqrt(2 * np.pi))
        chance = 21 / 12 * plan.children * level * schedule * np.exp(plan.fall * ago)
        happens = (rng.random(size) < chance) & (month <= interview) & (parity < MOST_BIRTHS)
        births[parity[happens], happens] = month[happens]
        parity += happens
    return persons.assign(birth=born, int=interview), births


def moved(persons, births, year, to, share, seed=0):
    """With a share of the births of one year before the interview reported in another."""
    in_year = (persons["int"].to_numpy() - 1 - births) // 12 + 1 == year
    chosen = in_year & (np.random.default_rng(seed).random(births.shape) < share)
    return np.sort(births - 12 * (to - year) * chosen, axis=0)


def as_table(persons, births, years_only=False):
    """In the standard layout."""
    ranks = max(np.isfinite(births).any(axis=1).sum() + 1, 5)
    dates = {"birth": persons["birth"], "int": persons["int"]}
    dates |= {f"ch{rank + 1}": months for rank, months in enumerate(births[:ranks])}
    columns = {f"y{name}": months // 12 for name, months in dates.items()}
    columns |= {
        f"m{name}": months % 12 + 1 for name, months in dates.items() if name == "int" or not years_only
    }
    return persons.drop(columns=["birth", "int"]).assign(**columns)


def as_survey(persons, births, years_only=False):
    return read_survey(as_table(persons, births, years_only), earliest_age=10)
