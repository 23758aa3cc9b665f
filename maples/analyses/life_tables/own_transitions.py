"""Fit the two transitions of `built_in.yaml` that no profile gives."""

from dataclasses import replace
from itertools import pairwise

from maples.analyses.life_tables.schedules import CountedProfile
from maples.analyses.profiles.fit import fit_counts
from maples.episodes.definitions import SHIPPED, Date, Transition
from maples.episodes.split import split_draws
from maples.multistate.states import FIRST_UNION, LATER_BIRTHS
from maples.options import Options
from maples.survey.survey import Survey


def fit_later_births(survey: Survey, sex: str, options: Options) -> CountedProfile | None:
    """Fifth and later births, as one repeatable transition. None where the survey stops at four."""
    transition = SHIPPED.transition(LATER_BIRTHS)
    from_fourth = [Date(name) for name in survey.births[3:] if name in survey.collected.get(sex, ())]
    episodes = tuple(
        replace(transition.episodes[0], start=before, event=birth) for before, birth in pairwise(from_fourth)
    )
    return _fit(survey, sex, options, replace(transition, episodes=episodes)) if episodes else None


def fit_first_union(survey: Survey, sex: str, options: Options) -> CountedProfile:
    return _fit(survey, sex, options, SHIPPED.transition(FIRST_UNION))


def _fit(survey: Survey, sex: str, options: Options, transition: Transition) -> CountedProfile:
    counts = list(
        split_draws(survey, transition, sex, options.wl, options.cpa, options.imputations, options.until)
    )
    return CountedProfile(fit_counts(counts, options), counts[0])
