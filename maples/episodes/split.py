"""Split episodes at each change of age or covariate, and add up events and exposure."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from maples.arrays import Indices
from maples.episodes.counts import Counts, Factor
from maples.episodes.covariates import Available, make_available
from maples.episodes.definitions import BUILT_IN, Transition
from maples.episodes.impossible import impossible_pairs
from maples.episodes.window import YEAR, Observed, observe
from maples.options import SEXES
from maples.survey.survey import Survey


def split(survey: Survey, transition: Transition | str, sex: str, wl: int, cpa: bool) -> Counts:
    """Events and exposure of `transition` for `men` or `women`, in the last `wl` years."""
    if isinstance(transition, str):
        transition = BUILT_IN.transition(transition)
    collected = survey.collected.get(sex, frozenset())
    obstacle = _obstacle(transition, sex, collected)
    people = np.flatnonzero((survey.persons["sex"].to_numpy() == SEXES[sex]) & (not obstacle))

    episodes = [episode for episode in transition.episodes if not episode.missing(collected)]
    observed = observe(survey, people, episodes or transition.episodes, wl, cpa)
    forms = {c.name: make_available(c, survey, collected, transition.ignore) for c in transition.covariates}
    available = [form for form in forms.values() if form]
    matrix, psu_events, psu_exposure = _tabulate(survey, observed, available)

    ruled_out: dict[str, list[dict[str, tuple[str, ...]]]] = {name: [] for name in forms}
    for first, second in combinations(available, 2):
        ruled_out[second.covariate.name] += impossible_pairs(first.covariate, second.covariate, matrix)
    factors = tuple(
        Factor(c.name, c.label, form.codings if (form := forms[c.name]) else (), tuple(ruled_out[c.name]))
        for c in transition.covariates
    )
    about = {
        "transition": transition.name,
        "label": transition.label,
        "sex": sex,
        "wl": wl,
        "cpa": cpa,
        "synthetic": survey.synthetic,
        "collected": not obstacle,
        "notes": [obstacle] if obstacle else _notes(transition, collected, forms, observed),
        "survey_sha256": survey.about.get("sha256"),
    }
    return Counts(about, factors, matrix, survey.design, psu_events, psu_exposure)


def split_draws(
    survey: Survey, transition: Transition, sex: str, wl: int, cpa: bool, imputations: int
) -> Iterator[Counts]:
    """The counts under each of `imputations` draws of the missing months."""
    return (split(survey.redraw(draw), transition, sex, wl, cpa) for draw in range(imputations))


def _obstacle(transition: Transition, sex: str, collected: frozenset[str]) -> str:
    if not collected:
        return f"The survey has no {sex}."
    missing = transition.missing(collected)
    return f"The survey did not collect {' or '.join(missing)} for {sex}." if missing else ""


def _notes(
    transition: Transition, collected: frozenset[str], forms: dict[str, Available | None], observed: Observed
) -> list[str]:
    notes = [
        f"Episode {number} is left out, because the survey did not collect {' or '.join(missing)}."
        for number, episode in enumerate(transition.episodes, start=1)
        if (missing := episode.missing(collected))
    ]
    rivals = {date.date for episode in transition.episodes for date in episode.competing} - collected
    if rivals:
        notes.append(f"The survey did not collect {' or '.join(sorted(rivals))}, so it ends no episode.")
    if observed.out_of_order:
        notes.append(
            f"Persons left out from an episode on, for a date before its start: {observed.out_of_order:,}."
        )
    for covariate in transition.covariates:
        if form := forms[covariate.name]:
            notes += form.notes
        else:
            lacking = next((name for name in covariate.rests_on if name not in collected), "its dates")
            notes.append(f"{covariate.name} is not available, because the survey did not collect {lacking}.")
    return notes


def _tabulate(
    survey: Survey, observed: Observed, covariates: Sequence[Available]
) -> tuple[pd.DataFrame, sparse.csr_array, sparse.csr_array]:
    """The matrix, and each PSU's events and exposure in its rows."""
    episode, start, end = _spells(survey, observed, covariates)
    ended = np.flatnonzero(observed.event)

    # An event takes the levels of the half month before it.
    person = observed.person[np.concatenate([episode, ended])]
    time = np.concatenate([start, observed.end[ended] - 1])
    levels = [covariate.level_at(survey, person, time) for covariate in covariates]
    state = np.zeros(len(person), dtype=np.int64)
    for covariate, level in zip(covariates, levels, strict=True):
        state, _ = pd.factorize(state * len(covariate.levels) + level, sort=True)
    states = int(state.max(initial=0)) + 1
    example = np.zeros(states, dtype=np.int64)
    example[state] = np.arange(len(state))

    origin = observed.origin[episode]
    spell, age, length = _by_age(start - origin, end - origin)
    exposure_cell = age * states + state[spell]
    event_cell = (observed.end - observed.origin)[ended] // YEAR * states + state[len(episode) :]

    filled = np.bincount(np.concatenate([exposure_cell, event_cell])) > 0
    cells, row_of = np.flatnonzero(filled), np.cumsum(filled) - 1
    weight, psu = (survey.persons[name].to_numpy()[person] for name in ("weight", "psu"))

    def by_psu(values: NDArray[Any], entry: Indices, cell: Indices) -> sparse.csr_array:
        return sparse.csr_array((values, (psu[entry], row_of[cell])), shape=(survey.design.psus, len(cells)))

    psu_exposure = by_psu(weight[spell] * length / YEAR, spell, exposure_cell)
    psu_events = by_psu(
        weight[len(episode) :] * observed.share[ended], np.arange(len(episode), len(person)), event_cell
    )
    names = {
        covariate.covariate.name: np.array(covariate.levels, dtype=object)[level[example[cells % states]]]
        for covariate, level in zip(covariates, levels, strict=True)
    }
    matrix = pd.DataFrame(
        {
            "age": cells // states,
            **{name: pd.array(values, dtype="str") for name, values in names.items()},
            "events": psu_events.sum(axis=0).astype(float),
            "exposure": psu_exposure.sum(axis=0).astype(float),
        }
    )
    return matrix, psu_events, psu_exposure


def _spells(
    survey: Survey, observed: Observed, covariates: Sequence[Available]
) -> tuple[Indices, Indices, Indices]:
    """The stretches in which no covariate changes: each one's episode, start and end."""
    dates = sorted({date for covariate in covariates for date in covariate.covariate.changes})
    cuts = np.empty((len(observed.person), len(dates) + 2), dtype=np.int32)
    cuts[:, 0], cuts[:, -1] = observed.start, observed.end
    for column, date in enumerate(dates, start=1):
        # fmin and fmax pass over an unusable date: its covariate is unknown throughout.
        changed = 2 * survey.date(date)[observed.person] + 1
        cuts[:, column] = np.fmax(np.fmin(changed, observed.end), observed.start)
    cuts.sort(axis=1)
    episode, cut = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    return episode, cuts[episode, cut].astype(np.int64), cuts[episode, cut + 1].astype(np.int64)


def _by_age(start: Indices, end: Indices) -> tuple[Indices, Indices, Indices]:
    """Cut spells, timed from age 0, at each new age: each piece's spell, age and length."""
    first = start // YEAR
    pieces = (end - 1) // YEAR - first + 1
    spell = np.repeat(np.arange(len(start)), pieces)
    age = np.arange(len(spell)) + (first - (np.cumsum(pieces) - pieces))[spell]
    length = np.minimum(end[spell], YEAR * (age + 1)) - np.maximum(start[spell], YEAR * age)
    # An event in the month of birth borrows half a month from before it.
    return spell, np.maximum(age, 0), length
