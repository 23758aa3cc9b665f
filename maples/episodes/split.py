"""From a survey to the events and exposure of one transition, window and sex."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from maples.episodes import clocks, notes
from maples.episodes.counts import CountFacts, Counts, Factor, cases_column
from maples.episodes.covariates import Available, make_available, note_on
from maples.episodes.definitions import BUILT_IN, Transition
from maples.episodes.impossible import impossible_pairs
from maples.episodes.pooled import observe_each, shared_form, surveys_for
from maples.episodes.support import collected_episodes, counts_never_married, why_dropped, why_not
from maples.episodes.table import Episodes, follow
from maples.episodes.tabulate import tabulate
from maples.episodes.window import Window, no_calendar_years
from maples.episodes.year_groups import year_groups
from maples.options import SEXES
from maples.survey.pooled import PooledSurvey, latest_survey, pool
from maples.survey.population import dates_obstacle, with_never_married
from maples.survey.survey import Survey

Groups = Mapping[str, Sequence[int]]
"""For PERIOD and COHORT, the years in which their groups begin. For START_AGE, the ages."""


def split(
    survey: Survey,
    transition: Transition | str,
    sex: str,
    wl: int,
    cpa: bool,
    until: int | None = None,
    groups: Groups | None = None,
) -> Counts:
    """Events and exposure for `men` or `women`, in the `wl` years up to the interview or to `until`."""
    return next(split_draws(survey, transition, sex, wl, cpa, 1, until, groups))


def split_draws(
    survey: Survey,
    transition: Transition | str,
    sex: str,
    wl: int,
    cpa: bool,
    imputations: int,
    until: int | None = None,
    groups: Groups | None = None,
    *,
    latest: bool = False,
) -> Iterator[Counts]:
    """The counts under each of `imputations` draws of the missing months. All have the same levels.

    Of several surveys, those count that can give the transition; or with `latest`, that sex's latest alone.
    """
    if isinstance(transition, str):
        transition = BUILT_IN.transition(transition)
    window = Window(wl, cpa, until)
    synthetic = survey.synthetic
    survey, available, on_covariates = to_count(survey, transition, sex, window, groups or {}, latest)
    cases = cases_column(covariate.name for covariate in transition.covariates)
    for draw in range(imputations):
        everyone, episodes, about = observe(survey.redraw(draw), transition, sex, window, on_covariates)
        clock = clocks.of_profile(transition.clock, everyone.date("birth"), cpa)
        table = tabulate(everyone, episodes, [clock], available, cases)
        about["synthetic"] = synthetic
        factors = _factors(transition, available, table.matrix)
        yield Counts(about, factors, table.matrix, survey.design, table.psu_events, table.psu_exposure)


def to_count(
    survey: Survey, transition: Transition, sex: str, window: Window, groups: Groups, latest: bool = False
) -> tuple[Survey, list[Available], list[str]]:
    """The surveys that can give the transition, their covariates, and notes on both."""
    window.check_reach(survey)
    among = (
        pool(dict([latest_survey(survey, sex)])) if latest and isinstance(survey, PooledSurvey) else survey
    )
    able, left_out = surveys_for(among, transition, sex, window)
    available, remarks = available_covariates(able, transition, sex, window, groups, reach=survey)
    return able, available, [*left_out, *remarks]


def available_covariates(
    survey: Survey,
    transition: Transition,
    sex: str,
    window: Window,
    groups: Groups,
    reach: Survey | None = None,
) -> tuple[list[Available], list[str]]:
    """The covariates that the survey can give, and notes on all of them.

    `groups` must lie within the `reach` of all a country's surveys, of which these may be some.
    """
    collected = survey.collected.get(sex, frozenset())
    available: list[Available] = []
    remarks: list[str] = []
    for covariate in transition.covariates:
        form: Available | None
        if covariate.years in ("period", "cohort") and (why := no_calendar_years(survey)):
            remarks.append(note_on(covariate, "covariate_dropped", why=why))
            continue
        if covariate.years:
            form = year_groups(covariate, survey, window, groups.get(covariate.name), reach)
        elif isinstance(survey, PooledSurvey):
            form, said = shared_form(covariate, survey, transition, sex)
            available += [form] if form else []
            remarks += said
            continue
        else:
            form = make_available(covariate, survey, collected, transition.ignore)
        if form is None and (untrue := dates_obstacle(survey, sex, covariate.changes)):
            remarks.append(note_on(covariate, "covariate_dropped", why=untrue))
        elif form is None:
            remarks.append(notes.on_unavailable(covariate, collected))
        elif dropped := why_dropped(survey, transition, sex, form.covariate):
            remarks.append(dropped)
        else:
            available.append(form)
            remarks += [*form.notes, *notes.on_drawn_months(survey, sex, form.covariate)]
    return available, remarks


def observe(
    survey: Survey, transition: Transition, sex: str, window: Window, on_covariates: Sequence[str] = ()
) -> tuple[Survey, Episodes, CountFacts]:
    """The persons, their episodes inside the window, and what there is to say of these.

    The persons are the respondents, followed by any never-married women of an all-women factor.
    """
    if isinstance(survey, PooledSurvey):
        return observe_each(survey, sex, lambda one: observe(one, transition, sex, window), on_covariates)
    obstacle = why_not(survey, transition, sex)
    everyone = with_never_married(survey) if counts_never_married(survey, transition, sex) else survey
    people = np.flatnonzero((everyone.persons["sex"].to_numpy() == SEXES[sex]) & (not obstacle))
    definitions = collected_episodes(survey, transition, sex) or transition.episodes
    episodes, left_out = follow(everyone, people, definitions)
    clock = clocks.of_profile(transition.clock, everyone.date("birth"), window.cpa)
    earlier_events = window.earlier_events(everyone, episodes, clock)
    episodes = window.cut(everyone, episodes)

    respondents, lost = ((persons < len(survey.persons)).sum() for persons in (people, left_out.persons))
    share_left_out = float(lost / respondents) if respondents else 0.0
    if obstacle:
        remarks = [obstacle]
    else:
        remarks = [
            *survey.rows_left_out(sex),
            *notes.on_left_out(transition, share_left_out, sex, left_out),
            *notes.on_episodes(survey, transition, sex),
            *notes.on_deaths(everyone, transition, sex, episodes),
            *notes.on_start_month(everyone, transition, sex, episodes),
            *notes.on_durations(survey, transition, sex),
            *notes.on_window(survey, window),
            *on_covariates,
        ]
    about = CountFacts(
        transition=transition.name,
        label=transition.label,
        clock=transition.clock,
        sex=sex,
        wl=window.wl,
        cpa=window.cpa,
        until=window.until,
        synthetic=survey.synthetic,
        collected=not obstacle,
        left_out=share_left_out,
        earlier_events=earlier_events,
        notes=remarks,
        survey_notes=list(survey.about.get("notes", ())),
        survey_sha256=survey.about.get("sha256"),
        interview_years=list(survey.about.get("interview_years", ())),
    )
    return everyone, episodes, about


def _factors(
    transition: Transition, available: Sequence[Available], matrix: pd.DataFrame
) -> tuple[Factor, ...]:
    codings = {form.covariate.name: form.codings for form in available}
    labels = {form.covariate.name: form.covariate.label for form in available}
    ruled_out: dict[str, list[dict[str, tuple[str, ...]]]] = {c.name: [] for c in transition.covariates}
    for first, second in combinations(available, 2):
        ruled_out[second.covariate.name] += impossible_pairs(first.covariate, second.covariate, matrix)
    return tuple(
        Factor(
            c.name,
            labels.get(c.name, c.label),
            codings.get(c.name, ()),
            tuple(ruled_out[c.name]),
            ordered=bool(c.years),
        )
        for c in transition.covariates
    )
