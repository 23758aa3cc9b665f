"""Women's lives under known rates, simulated one event after another, and a survey of them."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from maples.analyses.life_tables.build import build_life_tables
from maples.analyses.life_tables.stretches import CountedProfile
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.for_life_tables import count_further
from maples.episodes.definitions import BUILT_IN
from maples.episodes.split import split
from maples.multistate.indicators import FURTHER
from maples.multistate.states import BIRTH_TRANSITIONS
from maples.options import SEXES, Options
from maples.survey.read import read_survey

EARLIEST_AGE, TWINS, MOST_CHILDREN = 12, 0.02, 16
AGE = np.linspace(EARLIEST_AGE, 50, 12 * (50 - EARLIEST_AGE) + 1)
EFFECTS = {"primary": 1.2, "upper_secondary": 0.8}


def _bell(height, peak, width):
    return height * np.exp(-(((AGE - peak) / width) ** 2))


MARRIAGE, DIVORCE = _bell(0.14, 24, 9), _bell(0.02, 30, 20)
BIRTHS = [_bell(0.15, 25, 9), _bell(0.3, 26, 12), _bell(0.22, 26, 12), _bell(0.2, 26, 12), _bell(0.2, 27, 12)]
"""The last is the rate of the fifth and every later birth."""


def next_event(rng, rate, since, factor, age=AGE):
    """The age at which the rate, summed from `since`, reaches an exponential draw."""
    summed = np.append(0, np.cumsum((rate[1:] + rate[:-1]) / 24))
    needed = np.interp(since, age, summed) + rng.exponential(size=len(since)) / factor
    return np.interp(needed, summed, age, right=np.inf)


def lives(rng, factor, twins=TWINS):
    """Each date as an exact age, infinite for never. `factor` multiplies a woman's rates."""
    start = np.zeros(len(factor))
    ages = {"marr": next_event(rng, MARRIAGE, start, factor)}
    ages["div"] = next_event(rng, DIVORCE, ages["marr"], factor)
    last, twin_is_due = start, np.zeros(len(factor), bool)
    for order in range(1, MOST_CHILDREN + 1):
        delivery = next_event(rng, BIRTHS[min(order, 5) - 1], last + 0.75, factor)
        last = ages[f"ch{order}"] = np.where(twin_is_due, last, delivery)
        twin_is_due = ~twin_is_due & (rng.random(len(factor)) < twins)
    return ages


@dataclass(frozen=True)
class Fieldwork:
    women: int
    psus: int = 0
    """With PSUs, weights are unequal too."""
    frailty: float = 0
    """The variance of a factor on all the rates in a PSU."""
    ages: tuple[int, int] = (15, 49)
    twins: float = TWINS


def interviews(fieldwork, seed):
    """A survey in the standard layout, taken in June 2010."""
    rng, women = np.random.default_rng(seed), fieldwork.women
    level = rng.integers(2, size=women)
    factor = np.array(list(EFFECTS.values()))[level]
    table = {"id": np.arange(women), "sex": 2, "edu": 1 + 2 * level, "yint": 2010, "mint": 6}
    if psus := fieldwork.psus:
        psu = np.arange(women) % psus
        table |= {"stratum": psu // 4, "psu": psu % 4, "weight": rng.lognormal(0, 0.4, women)}
        if fieldwork.frailty:
            factor = factor * rng.gamma(1 / fieldwork.frailty, fieldwork.frailty, psus)[psu]

    interview = 12 * 2010 + 5.5
    born = interview - 12 * rng.uniform(fieldwork.ages[0] + 1 / 24, fieldwork.ages[1] + 1 - 1 / 24, women)
    for name, age in {"birth": 0, **lives(rng, factor, fieldwork.twins)}.items():
        time = born + 12 * age
        month = np.where(time < interview, np.floor(time), np.nan)
        table |= {f"y{name}": month // 12, f"m{name}": month % 12 + 1}
    return pd.DataFrame(table)


def with_unions(table):
    """Each marriage also as a first union, with no date of leaving home."""
    return table.assign(ypartn=table["ymarr"], mpartn=table["mmarr"])


def life_tables_of(survey, transitions=("TR1", "TR2", *BIRTH_TRANSITIONS), **options):
    """What the workflow makes of a survey's women, with education as the only covariate."""
    if isinstance(survey, pd.DataFrame):
        survey = read_survey(survey, earliest_age=EARLIEST_AGE)
    chosen, profiles = Options(**options), []
    for name in transitions:
        counts = split(
            survey, BUILT_IN.transition(name, ["EDU"]), "women", chosen.wl, chosen.cpa, chosen.until
        )
        profiles.append(CountedProfile(fit_counts([counts], chosen), counts))
    return build_life_tables(survey, with_further(survey, profiles))


def with_further(survey, profiles):
    """With the transitions that only a life table uses, as the workflow adds them."""
    given, further = (
        {(each.profile.fit["transition"], each.profile.fit["sex"]): each for each in profiles},
        [],
    )
    for (name, like), sex in product(FURTHER.items(), SEXES):
        if options := next((given[other, sex].options for other in like if (other, sex) in given), None):
            counts = count_further(survey, name, sex, options)
            further.append(CountedProfile(fit_counts(counts, options), counts[0]))
    return [*profiles, *further]
