"""Whether a survey can give a transition or a covariate for one sex, and if not, why."""

from collections.abc import Iterable

from maples.episodes.covariates import note_on
from maples.episodes.definitions import Covariate, Episode, Transition
from maples.notes.note import Note
from maples.survey import population
from maples.survey.layout import DEATHS, is_birth
from maples.survey.survey import Survey


def why_not(survey: Survey, transition: Transition, sex: str) -> str:
    """A note with the cause and the remedy, or nothing if the transition can be estimated."""
    collected = survey.collected.get(sex)
    if not collected:
        return Note("episodes.no_respondents", sex=sex)
    dates = [date for each in transition.episodes for date in (each.start, each.event, *each.competing)]
    names = [name for date in dates for name in (date.date, date.other) if name]
    if untrue := population.dates_obstacle(survey, sex, names):
        return untrue
    missing = transition.missing(collected)
    if missing:
        # An incomplete birth history may leave no one with a later birth, which is then not the cause.
        incomplete = population.births_obstacle(survey, sex) if all(map(is_birth, missing)) else ""
        kind = "episodes.not_collected" if dates_among(missing) else "episodes.deaths_not_collected"
        return incomplete or Note(kind, transition.name, sex=sex, dates=dates_among(missing))
    for episode in collected_episodes(survey, transition, sex):
        others = [*episode.start.needs, *episode.event.needs, *(date.date for date in episode.competing)]
        if obstacle := population.obstacle(survey, sex, episode.start.date, episode.event.date, others):
            return obstacle
    return ""


def dates_among(missing: Iterable[str]) -> list[str]:
    """Without the marks of a partner's death, which an episode may need too."""
    return [name for name in missing if name not in DEATHS]


def collected_episodes(survey: Survey, transition: Transition, sex: str) -> list[Episode]:
    return [episode for episode in transition.episodes if not episode.missing(survey.collected.get(sex, ()))]


def counts_never_married(survey: Survey, transition: Transition, sex: str) -> bool:
    """Whether the never-married women of an all-women factor are at risk."""
    episodes = collected_episodes(survey, transition, sex)
    return population.has_factor(survey, sex) and any(episode.start.date == "birth" for episode in episodes)


def why_dropped(survey: Survey, transition: Transition, sex: str, covariate: Covariate) -> str:
    """Why who was interviewed rules out a covariate whose dates or column were collected."""
    if any(map(is_birth, covariate.changes)) and (why := population.births_obstacle(survey, sex)):
        return note_on(covariate, "covariate_dropped", why=why)
    known = not covariate.column and all(map(population.known_of_never_married, covariate.changes))
    if not known and counts_never_married(survey, transition, sex):
        return note_on(covariate, "covariate_unknown_of_never_married")
    return ""
