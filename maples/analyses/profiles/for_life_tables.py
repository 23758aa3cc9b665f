"""The two transitions of `built_in.yaml` that only the life tables use."""

from dataclasses import replace
from itertools import pairwise

from maples.episodes.counts import Counts
from maples.episodes.definitions import SHIPPED, Date
from maples.episodes.split import split_draws
from maples.multistate.states import LATER_BIRTHS
from maples.options import Options
from maples.survey.pooled import latest_survey
from maples.survey.survey import Survey


def count_further(survey: Survey, name: str, sex: str, options: Options) -> list[Counts]:
    """The counts of each imputation. Later births have an episode for each birth that the survey dates."""
    transition = SHIPPED.transition(name)
    _, latest = latest_survey(survey, sex)
    from_fourth = [Date(birth) for birth in latest.births[3:] if birth in latest.collected.get(sex, ())]
    if name == LATER_BIRTHS and len(from_fourth) > 1:
        episodes = (replace(transition.episodes[0], start=a, event=b) for a, b in pairwise(from_fourth))
        transition = replace(transition, episodes=tuple(episodes))
    counting = (options.wl, options.cpa, options.imputations, options.until)
    return list(split_draws(survey, transition, sex, *counting, latest=True))
