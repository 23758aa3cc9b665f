"""What a reader of the counts should be told: who and what is missing from them."""

from collections.abc import Collection, Iterator

import numpy as np

from maples.episodes.covariates import note_on
from maples.episodes.definitions import Covariate, Transition
from maples.episodes.support import collected_episodes, dates_among
from maples.episodes.table import Episodes, LeftOut
from maples.episodes.window import Window, years_of
from maples.notes.note import Note
from maples.options import DURATION, SEXES
from maples.survey.layout import DEATH_OF_END
from maples.survey.listed import SURVEY
from maples.survey.population import caveat
from maples.survey.survey import Survey

_MUCH_LEFT_OUT = 0.1
_MANY_AT_THE_START = 0.2


def on_episodes(survey: Survey, transition: Transition, sex: str) -> Iterator[str]:
    collected = survey.collected[sex]
    for number, episode in enumerate(transition.episodes, start=1):
        if missing := episode.missing(collected):
            kind = "episodes.episode_left_out" if dates_among(missing) else "episodes.episode_without_deaths"
            yield Note(kind, transition.name, number=number, dates=dates_among(missing))
    rivals = {date.date for episode in transition.episodes for date in episode.competing} - collected
    if rivals:
        yield Note("episodes.rival_not_collected", transition.name, dates=sorted(rivals))
    episodes = collected_episodes(survey, transition, sex)
    yield from filter(None, dict.fromkeys(caveat(survey, sex, episode.start.date) for episode in episodes))


def on_deaths(survey: Survey, transition: Transition, sex: str, observed: Episodes) -> Iterator[Note]:
    """Where a partner's death is not told from a separation."""
    collected, episodes = survey.collected[sex], collected_episodes(survey, transition, sex)
    separations = [
        e.event.date for e in episodes if e.event.date in DEATH_OF_END and e.ended_by == "separation"
    ]
    if untold := [DEATH_OF_END[end] for end in separations if DEATH_OF_END[end] not in collected]:
        kind = "death_as_separation" if survey.synthetic else "death_as_separation_unless_mapped"
        yield Note(f"episodes.{kind}", transition.name, key=untold[0])
    flags = [DEATH_OF_END.get(episode.start.date, "") for episode in episodes]
    if any((survey.numbers[flag][observed.person] == 1).any() for flag in flags if flag in survey.numbers):
        yield Note("episodes.widowed_at_risk", transition.name)


def on_left_out(transition: Transition, share: float, sex: str, left_out: LeftOut) -> Iterator[Note]:
    if share > _MUCH_LEFT_OUT:
        yield Note("episodes.many_left_out", transition.name, share=share, sex=sex)
    if left_out.out_of_order:
        yield Note("episodes.out_of_order", transition.name, persons=left_out.out_of_order)


def on_start_month(survey: Survey, transition: Transition, sex: str, observed: Episodes) -> Iterator[Note]:
    """Where many events come with no time at risk, as direct marriages do in "union → marriage"."""
    events = survey.persons["weight"].to_numpy()[observed.person] * observed.events
    at_once = events[observed.stop == observed.began].sum()
    if at_once > _MANY_AT_THE_START * events.sum():
        drawn = _has_drawn_months(survey, transition, sex)
        kind = "episodes.events_at_the_start_drawn" if drawn else "episodes.events_at_the_start"
        yield Note(kind, transition.name, share=float(at_once / events.sum()))


def on_durations(survey: Survey, transition: Transition, sex: str) -> Iterator[Note]:
    if transition.clock == DURATION and _has_drawn_months(survey, transition, sex):
        yield Note("episodes.durations_drawn", transition.name)


def _has_drawn_months(survey: Survey, transition: Transition, sex: str) -> bool:
    """Whether most months were drawn of the dates that start the episodes, or of their events."""
    episodes = collected_episodes(survey, transition, sex)
    starts, events = {each.start.date for each in episodes}, {each.event.date for each in episodes}
    return mostly_drawn(survey, sex, starts) or mostly_drawn(survey, sex, events)


def on_window(survey: Survey, window: Window) -> Iterator[Note]:
    first_interview = years_of(survey.date("int"))[0]
    if window.until is not None and window.until >= first_interview:
        yield Note("episodes.window_past_interviews", year=first_interview, until=int(window.until))


def mostly_drawn(survey: Survey, sex: str, dates: Collection[str]) -> bool:
    """Whether over half the months of these dates were drawn."""
    checks = survey.checks
    rows = (checks["check"] == "months_drawn") & (checks["sex"] == sex)
    drawn = checks["cases"][rows & checks["date"].isin(list(dates))].sum()
    if not drawn:
        return False
    people = survey.persons["sex"].to_numpy() == SEXES[sex]
    dated = sum(np.isfinite(survey.date(date)[people]).sum() for date in dates)
    return bool(drawn > dated / 2)


def on_drawn_months(survey: Survey, sex: str, covariate: Covariate) -> Iterator[Note]:
    if mostly_drawn(survey, sex, covariate.changes):
        yield note_on(covariate, "covariate_months_drawn")


def on_unavailable(covariate: Covariate, collected: Collection[str]) -> Note:
    if covariate.column == SURVEY:
        return Note("pooled.one_survey", covariate.name)
    lacking = [date for date in covariate.changes if date not in collected]
    kind = "covariate_without_date" if lacking else "covariate_not_collected"
    return note_on(covariate, kind, dates=lacking[:1])
