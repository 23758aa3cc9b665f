"""Fifth and later births, fitted as one repeatable transition with the options of fourth births."""

from itertools import pairwise

from maples.analyses.life_tables.indicators import LATER_BIRTHS
from maples.analyses.life_tables.schedules import CountedProfile
from maples.analyses.profiles.fit import fit_counts
from maples.episodes.definitions import BUILT_IN, Date, Episode, Transition
from maples.episodes.split import split_draws
from maples.options import Options
from maples.survey.layout import PREGNANCY_MONTHS
from maples.survey.survey import Survey


def fit_later_births(survey: Survey, sex: str, options: Options) -> CountedProfile | None:
    """None where the survey stops at four."""
    from_fourth = [name for name in survey.births[3:] if name in survey.collected.get(sex, ())]
    if len(from_fourth) < 2:
        return None
    episodes = tuple(
        Episode(Date(before), Date(birth), delay_months=PREGNANCY_MONTHS)
        for before, birth in pairwise(from_fourth)
    )
    education = BUILT_IN.transition("TR14", ["EDU"]).covariates
    transition = Transition(LATER_BIRTHS, "four or more children → another", episodes, education)
    counts = list(
        split_draws(survey, transition, sex, options.wl, options.cpa, options.imputations, options.until)
    )
    return CountedProfile(fit_counts(counts, options), counts[0])
