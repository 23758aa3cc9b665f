"""What a life table needs of the survey besides its profiles: the ages observed, the youngest, and twins."""

import numpy as np

from maples.arrays import Flags, Floats
from maples.episodes import clocks
from maples.episodes.counts import Counts
from maples.episodes.definitions import SHIPPED
from maples.episodes.split import available_covariates, observe
from maples.episodes.table import YEAR, middle_of
from maples.episodes.tabulate import tabulate
from maples.episodes.window import Window
from maples.multistate.cohort import twin_share
from maples.options import SEXES, Options
from maples.survey.survey import Survey

STILL_STUDYING_UNDER = 22
MOST_UNSEEN = 0.02
"""The share of people who may have had an event at ages below those that the window sees."""
_FEWEST = 5
"""An age counts as observed if so many respondents were: one stray birth year does not extend a survey."""


def _of_sex(survey: Survey, sex: str) -> Flags:
    return np.asarray(survey.persons["sex"].to_numpy() == SEXES[sex])


def _window(survey: Survey, people: Flags, options: Options) -> tuple[Floats, Floats]:
    """Each person's first and last month in the window."""
    return Window(options.wl, options.cpa, options.until).months(survey, np.flatnonzero(people))


def ages_observed(survey: Survey, sex: str, options: Options) -> tuple[int, int]:
    """The exact ages from and to which the window sees people. A survey of ages 15–49 reaches 50.

    They end at a gap, such as lies between the cohorts of a survey that sampled only some.
    """
    people = _of_sex(survey, sex)
    birth = survey.date("birth")[people]
    opening, closing = _window(survey, people, options)
    place = min(_FEWEST, len(birth)) - 1
    first_ages, last_ages = np.sort(opening // 12 - birth // 12), np.sort((closing - birth) // 12)
    youngest, oldest = int(first_ages[place]), int(last_ages[-1 - place])
    ages = np.arange(youngest, oldest + 1)
    people_seen = first_ages.searchsorted(ages, side="right") - last_ages.searchsorted(ages)
    return youngest, int(ages[people_seen == 0].min(initial=oldest + 1))


def share_with_event(survey: Survey, sex: str, date: str, from_age: int, below_age: int) -> float:
    """The weighted share of respondents who had the event between these exact ages, at any time."""
    people = _of_sex(survey, sex)
    age = (survey.date(date)[people] - survey.date("birth")[people]) / 12
    weight = survey.persons["weight"].to_numpy()[people]
    return float(np.average((from_age <= age) & (age < below_age), weights=weight))


def count_by_quarter(survey: Survey, name: str, sex: str, options: Options, below_age: int) -> Counts:
    """Events and exposure in the window at the youngest exact ages, by quarter of a year and education."""
    transition, window = SHIPPED.transition(name, ["EDU"]), Window(options.wl, options.cpa, options.until)
    everyone, episodes, about = observe(survey, transition, sex, window)
    birth = everyone.date("birth")
    young = episodes.within(-np.inf, middle_of(birth[episodes.person]) + YEAR * below_age)
    education, _ = available_covariates(survey, transition, sex, window, {})
    table = tabulate(everyone, young, [clocks.age(birth, cpa=False, months=3)], education)
    return Counts(about, (), table.matrix, survey.design, table.psu_events, table.psu_exposure)


def young_shares(survey: Survey, sex: str) -> dict[str, float]:
    """For each level of education, the weighted share who are too young to have finished their studies."""
    if "edu" not in survey.collected.get(sex, ()):
        return {}
    weight = survey.persons["weight"].to_numpy() * _of_sex(survey, sex)
    young = survey.date("int") - survey.date("birth") < 12 * STILL_STUDYING_UNDER
    levels = survey.columns["edu"]
    members = {str(level): weight * (levels == level) for level in levels.categories}
    return {level: round(float(own @ young / own.sum()), 6) for level, own in members.items() if own.any()}


def twins_in_window(survey: Survey, sex: str, options: Options) -> float:
    """A birth under nine months after the one before is no event of any transition, so it counts here."""
    people = _of_sex(survey, sex)
    opening, closing = _window(survey, people, options)
    births = [survey.date(name)[people] for name in survey.births]
    inside = [(opening <= month) & (month <= closing) for month in births]
    return twin_share(births, inside, survey.persons["weight"].to_numpy()[people])
