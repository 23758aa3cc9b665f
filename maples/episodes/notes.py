"""What a reader of the counts should be told: who and what is missing from them."""

from collections.abc import Collection, Iterator

import numpy as np

from maples.episodes.definitions import Covariate, Transition
from maples.episodes.support import collected_episodes
from maples.episodes.window import Observed, Window, years_of
from maples.options import SEXES
from maples.survey.layout import DEATH_OF_END
from maples.survey.population import caveat
from maples.survey.survey import Survey

_MUCH_LEFT_OUT = 0.1


def on_episodes(survey: Survey, transition: Transition, sex: str) -> Iterator[str]:
    collected = survey.collected[sex]
    for number, episode in enumerate(transition.episodes, start=1):
        if missing := episode.missing(collected):
            yield f"Episode {number} is left out, because the survey did not collect {' or '.join(missing)}."
    rivals = {date.date for episode in transition.episodes for date in episode.competing} - collected
    if rivals:
        yield f"The survey did not collect {' or '.join(sorted(rivals))}, so it ends no episode."
    episodes = collected_episodes(survey, transition, sex)
    yield from filter(None, dict.fromkeys(caveat(survey, sex, episode.start.date) for episode in episodes))


def on_deaths(survey: Survey, transition: Transition, sex: str, observed: Observed) -> Iterator[str]:
    """Where a partner's death is not told from a separation."""
    collected, episodes = survey.collected[sex], collected_episodes(survey, transition, sex)
    separations = [
        e.event.date for e in episodes if e.event.date in DEATH_OF_END and e.ended_by == "separation"
    ]
    if untold := [DEATH_OF_END[end] for end in separations if DEATH_OF_END[end] not in collected]:
        remedy = f" If the survey tells which did, map `{untold[0]}` or `ended_by_death`."
        yield (
            f"The survey did not collect {' or '.join(untold)}, so a union that ended by the partner's death "
            f"counts as a separation.{'' if survey.synthetic else remedy}"
        )
    flags = [DEATH_OF_END.get(episode.start.date, "") for episode in episodes]
    if any((survey.numbers[flag][observed.person] == 1).any() for flag in flags if flag in survey.numbers):
        yield "Those whose union ended by the partner's death are at risk too, as well as the separated."


def on_left_out(share: float, sex: str, observed: Observed) -> Iterator[str]:
    if share > _MUCH_LEFT_OUT:
        yield (
            f"{share:.0%} of the {sex} are left out for an unusable date. If they had the event more often "
            "than the rest, the rates are too low. `maples check` counts the causes."
        )
    if observed.out_of_order:
        yield f"Persons left out from an episode on, for a date before its start: {observed.out_of_order:,}."


def on_window(survey: Survey, window: Window) -> Iterator[str]:
    first_interview = years_of(survey.date("int"))[0]
    if window.until is not None and window.until >= first_interview:
        yield f"Interviews began in {first_interview}, so not everyone is seen to the end of {window.until}."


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


def on_drawn_months(survey: Survey, sex: str, covariate: Covariate) -> Iterator[str]:
    if mostly_drawn(survey, sex, covariate.changes):
        yield (
            f"{covariate.name}: most months of its dates are drawn, so a change and an event in one year "
            "come in random order. That shrinks its relative risks, and `imputations` does not undo it."
        )
