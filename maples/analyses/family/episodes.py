"""Split women's lives at every change of state or band, and add up events and exposure by PSU."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from maples.analyses.family import states
from maples.analyses.family.history import FamilyHistory
from maples.analyses.family.women import SurveyWomen
from maples.arrays import Flags, Floats, Indices
from maples.episodes.spells import cut_spells, sums_by_psu
from maples.survey.design import Design

_WOMEN_AT_ONCE = 10_000
_ROUNDING = 1e-7
"""In years. A month is no exact float, so times that should be equal may differ by less than this."""


@dataclass(frozen=True, eq=False)
class FamilySpells:
    """Stretches of lives in which no hazard changes."""

    woman: Indices
    years: Floats
    places: Sequence[Indices]
    """Each spell's state, then each clock's band + 1, or 0 if it is not running."""
    ends_in: Flags
    """EVENTS × spells."""


@dataclass(frozen=True, eq=False)
class FamilyEpisodes:
    """One country's. Spells that agree in everything that a term can name share a cell."""

    cells: pd.DataFrame
    """`cohort` (its place in the list), `state`, and each clock's place."""
    exposure: sparse.csr_array
    """PSUs × cells, weighted; likewise `events`, by event."""
    events: Mapping[str, sparse.csr_array]
    cases: Mapping[str, Floats]
    """By event, each cell's unweighted events."""
    visited: sparse.csr_array
    """Respondents × states: who spent any time in which."""
    design: Design


def split_lives(
    women: SurveyWomen, cohorts: Sequence[int], bands: Mapping[str, Sequence[float]]
) -> FamilyEpisodes:
    shape = (len(cohorts), *place_counts(bands))
    censored, cohort = women.censored, np.searchsorted(cohorts, women.cohort)
    parts = []
    for first in range(0, len(censored), _WOMEN_AT_ONCE):
        chunk = slice(first, first + _WOMEN_AT_ONCE)
        spells = spells_of(women.history.take(chunk), women.entry[chunk], censored[chunk], bands)
        woman = (spells.woman + first).astype(np.int32)
        code = np.ravel_multi_index((cohort[woman], *spells.places), shape)
        parts.append((woman, spells.years, code, spells.ends_in))
    woman, years, code, ends_in = (np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True))
    del parts

    cell, codes = pd.factorize(code, sort=True)
    cells = pd.DataFrame(
        dict(zip(("cohort", "state", *states.CLOCKS), np.unravel_index(codes, shape), strict=True))
    )

    def by_psu(spells: slice | Indices, values: Floats | float) -> sparse.csr_array:
        who = woman[spells]
        return sums_by_psu(women.design, women.psu[who], cell[spells], women.weight[who] * values, len(cells))

    ended = {event: np.flatnonzero(flags) for event, flags in zip(states.EVENTS, ends_in, strict=True)}
    state = cells["state"].to_numpy(np.int32)[cell]
    visited = sparse.csr_array((np.ones(len(woman), bool), (woman, state)), (len(cohort), len(states.STATUS)))
    return FamilyEpisodes(
        cells=cells,
        exposure=by_psu(slice(None), years),
        events={event: by_psu(spells, 1.0) for event, spells in ended.items()},
        cases={
            event: np.bincount(cell[spells], minlength=len(cells)).astype(float)
            for event, spells in ended.items()
        },
        visited=visited[women.respondent],
        design=women.design,
    )


def place_counts(bands: Mapping[str, Sequence[float]]) -> tuple[int, ...]:
    """How many states there are, and how many places on each clock."""
    return (len(states.STATUS), *(len(bands[clock]) + 1 for clock in states.CLOCKS))


def spells_of(
    history: FamilyHistory, start: Floats | float, censored: Floats, bands: Mapping[str, Sequence[float]]
) -> FamilySpells:
    """Each life from the age `start` to its age in `censored`."""
    woman, begin, end = cut_spells(start, censored, np.vstack(list(_cuts(history, bands))).T, _ROUNDING)

    # Nothing changes within a spell, so its middle tells its state and bands without any ties.
    lives, middle = history.take(woman), (begin + end) / 2
    places = [_state_at(lives, middle), *_bands_at(lives, middle, bands)]
    return FamilySpells(woman, end - begin, places, _events_at(lives, end))


def _clock_runs(history: FamilyHistory) -> dict[str, tuple[Floats, Floats]]:
    """For each clock, when its runs start and when they stop."""
    never = np.full((1, history.women), np.inf)
    return {
        "age": (np.zeros_like(never), never),
        "since_birth": (history.births, np.vstack([history.births[1:], never])),
        "union_duration": (history.starts, history.ends),
        "marriage_duration": (history.marriages, history.ends),
        "since_union": (history.ends, np.vstack([history.starts[1:], never])),
    }


def _cuts(history: FamilyHistory, bands: Mapping[str, Sequence[float]]) -> Iterator[Floats]:
    """Conceptions, and the start of each band. Every other event starts a clock, and so a band."""
    yield history.births - states.PREGNANCY
    for clock, (starts, stops) in _clock_runs(history).items():
        for edge in bands[clock]:
            yield np.where(starts + edge <= stops, starts + edge, np.inf)


def _state_at(lives: FamilyHistory, age: Floats) -> Indices:
    status, rank = lives.status(age), (lives.starts < age).sum(axis=0)
    latest_union = (rank - 1, np.arange(lives.women))
    union_start = lives.starts[latest_union]
    in_union = (status == states.COHABITING) | (status == states.MARRIED)
    cohabited = (status == states.MARRIED) & (lives.marriages[latest_union] > union_start)

    born = lives.births < age
    parity = born.sum(axis=0)
    pregnant = (~born & (lives.births - states.PREGNANCY < age)).any(axis=0)
    from_union = (born & (lives.births > union_start - _ROUNDING)).sum(axis=0) * in_union
    shared = np.select(
        [from_union == 0, from_union < parity], [states.NONE_SHARED, states.SOME_SHARED], states.ALL_SHARED
    )
    return states.state_of(status, rank, parity, pregnant, shared, cohabited)


def _bands_at(lives: FamilyHistory, age: Floats, bands: Mapping[str, Sequence[float]]) -> Iterator[Indices]:
    for clock, (starts, stops) in _clock_runs(lives).items():
        running_since = np.where((starts < age) & (age < stops), starts, np.inf).min(axis=0)
        yield np.searchsorted(bands[clock], age - running_since)


def _events_at(lives: FamilyHistory, age: Floats) -> Flags:
    times = {
        "conception": lives.births - states.PREGNANCY,
        "cohabitation": np.where(lives.marriages > lives.starts, lives.starts, np.inf),
        "marriage": lives.marriages,
        "separation": lives.separations,
    }
    return np.array([(np.abs(times[event] - age) <= _ROUNDING).any(axis=0) for event in states.EVENTS])
