"""Whether a survey can give a transition or a covariate for one sex, and if not, why."""

from maples.episodes.definitions import Covariate, Episode, Transition
from maples.survey import population
from maples.survey.layout import is_birth
from maples.survey.survey import Survey


def why_not(survey: Survey, transition: Transition, sex: str) -> str:
    """The cause and the remedy, or nothing if the transition can be estimated."""
    collected = survey.collected.get(sex)
    if not collected:
        return f"The survey has no {sex}."
    missing = transition.missing(collected)
    if missing:
        # An incomplete birth history may leave no one with a later birth, which is then not the cause.
        incomplete = population.births_obstacle(survey, sex) if all(map(is_birth, missing)) else ""
        return incomplete or f"The survey did not collect {' or '.join(missing)} for {sex}."
    for episode in collected_episodes(survey, transition, sex):
        others = [*episode.start.needs, *episode.event.needs, *(date.date for date in episode.competing)]
        if obstacle := population.obstacle(survey, sex, episode.start.date, episode.event.date, others):
            return obstacle
    return ""


def collected_episodes(survey: Survey, transition: Transition, sex: str) -> list[Episode]:
    return [episode for episode in transition.episodes if not episode.missing(survey.collected.get(sex, ()))]


def counts_never_married(survey: Survey, transition: Transition, sex: str) -> bool:
    """Whether the never-married women of an all-women factor are at risk."""
    episodes = collected_episodes(survey, transition, sex)
    return population.has_factor(survey, sex) and any(episode.start.date == "birth" for episode in episodes)


def why_dropped(survey: Survey, transition: Transition, sex: str, covariate: Covariate) -> str:
    """Why who was interviewed rules out a covariate whose dates or column were collected."""
    if any(map(is_birth, covariate.changes)) and (why := population.births_obstacle(survey, sex)):
        return f"{covariate.name} is dropped. {why}"
    known = not covariate.column and all(map(population.known_of_never_married, covariate.changes))
    if not known and counts_never_married(survey, transition, sex):
        return f"{covariate.name} is dropped, because {population.FIXED_UNKNOWN}."
    return ""
