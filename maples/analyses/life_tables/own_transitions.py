"""The two transitions that a life table fits itself, since no profile gives them."""

from collections.abc import Iterable
from itertools import pairwise

from maples.analyses.life_tables.indicators import FIRST_UNION, LATER_BIRTHS
from maples.analyses.life_tables.schedules import CountedProfile
from maples.analyses.profiles.fit import fit_counts
from maples.episodes.definitions import BUILT_IN, Date, Episode, Transition
from maples.episodes.split import split_draws
from maples.options import Options
from maples.survey.layout import PREGNANCY_MONTHS
from maples.survey.survey import Survey


def fit_later_births(survey: Survey, sex: str, options: Options) -> CountedProfile | None:
    """Fifth and later births, as one repeatable transition. None where the survey stops at four."""
    from_fourth = [name for name in survey.births[3:] if name in survey.collected.get(sex, ())]
    if len(from_fourth) < 2:
        return None
    episodes = (
        Episode(Date(before), Date(birth), delay_months=PREGNANCY_MONTHS)
        for before, birth in pairwise(from_fourth)
    )
    return _fit(survey, sex, options, _transition(LATER_BIRTHS, "four or more children → another", episodes))


def fit_first_union(survey: Survey, sex: str, options: Options) -> CountedProfile:
    episode = Episode(Date("birth"), Date("partn"))
    return _fit(survey, sex, options, _transition(FIRST_UNION, "never in a union → first union", [episode]))


def _transition(name: str, label: str, episodes: Iterable[Episode]) -> Transition:
    return Transition(name, label, tuple(episodes), (BUILT_IN.covariate("EDU"),))


def _fit(survey: Survey, sex: str, options: Options, transition: Transition) -> CountedProfile:
    counts = list(
        split_draws(survey, transition, sex, options.wl, options.cpa, options.imputations, options.until)
    )
    return CountedProfile(fit_counts(counts, options), counts[0])
