"""Split women's lives at every change of state or band, and add up events and exposure by PSU."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from maples.analyses.family import states
from maples.analyses.family.history import FamilyHistory
from maples.analyses.family.women import SurveyWomen
from maples.arrays import Floats, Indices

_WOMEN_AT_ONCE = 10_000
_ROUNDING = 1e-7
"""In years. A month is no exact float, so times that should be equal may differ by less than this."""


@dataclass(frozen=True, eq=False)
class FamilyEpisodes:
    """One country's. Spells that agree in everything that a term can name share a cell."""

    cells: pd.DataFrame
    """`cohort` (its place in the list), `state`, and each clock's band + 1, or 0 if it is not running."""
    exposure: sparse.csr_array
    """PSUs × cells, weighted; likewise `events`, by event."""
    events: Mapping[str, sparse.csr_array]
    cases: Mapping[str, Floats]
    """By event, each cell's unweighted events."""
    visited: sparse.csr_array
    """Women × states: who spent any time in which."""


def split_lives(
    women: SurveyWomen, cohorts: Sequence[int], bands: Mapping[str, Sequence[float]]
) -> FamilyEpisodes:
    shape = (len(cohorts), len(states.STATUS), *(len(bands[clock]) + 1 for clock in states.CLOCKS))
    parts = []
    censored, cohort = women.censored, np.searchsorted(cohorts, women.cohort)
    for first in range(0, len(censored), _WOMEN_AT_ONCE):
        chunk = slice(first, first + _WOMEN_AT_ONCE)
        woman, years, traits, happened = _spells(
            women.history.take(chunk), women.start, censored[chunk], bands
        )
        woman = (woman + first).astype(np.int32)
        parts.append((woman, years, np.ravel_multi_index((cohort[woman], *traits), shape), happened))
    woman, years, code, happened = (np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True))
    del parts
    cell, codes = pd.factorize(code, sort=True)
    cells = pd.DataFrame(
        dict(zip(("cohort", "state", *states.CLOCKS), np.unravel_index(codes, shape), strict=True))
    )

    def by_psu(spells: slice | Indices, values: Floats | float) -> sparse.csr_array:
        entries = (women.psu[woman[spells]].astype(np.int32), cell[spells].astype(np.int32))
        return sparse.csr_array(
            (women.weight[woman[spells]] * values, entries), (women.design.psus, len(cells))
        )

    ended = {event: np.flatnonzero(flags) for event, flags in zip(states.EVENTS, happened, strict=True)}
    state = cells["state"].to_numpy(np.int32)[cell]
    return FamilyEpisodes(
        cells,
        by_psu(slice(None), years),
        {event: by_psu(spells, 1.0) for event, spells in ended.items()},
        {
            event: np.bincount(cell[spells], minlength=len(cells)).astype(float)
            for event, spells in ended.items()
        },
        sparse.csr_array((np.ones(len(woman), bool), (woman, state)), (len(censored), len(states.STATUS))),
    )


def _origins(history: FamilyHistory) -> dict[str, tuple[Floats, Floats]]:
    """For each clock, when its runs start and when they stop."""
    never = np.full((1, history.births.shape[1]), np.inf)
    return {
        "age": (np.zeros_like(never), never),
        "since_birth": (history.births, np.vstack([history.births[1:], never])),
        "union_duration": (history.starts, history.ends),
        "marriage_duration": (history.marriages, history.ends),
        "since_union": (history.ends, np.vstack([history.starts[1:], never])),
    }


def _cuts(history: FamilyHistory, bands: Mapping[str, Sequence[float]]) -> Iterator[Floats]:
    yield history.births - states.PREGNANCY
    for clock, (starts, stops) in _origins(history).items():
        for edge in bands[clock]:
            yield np.where(starts + edge <= stops, starts + edge, np.inf)


def _spells(
    history: FamilyHistory, start: float, censored: Floats, bands: Mapping[str, Sequence[float]]
) -> tuple[Indices, Floats, list[Indices], Floats]:
    """Each spell's woman and length, its state and bands, and which of the events end it."""
    cuts = np.vstack([*_cuts(history, bands), censored]).T
    cuts = np.sort(np.clip(cuts, start, np.maximum(censored, start)[:, None]), axis=1)
    woman, place = np.nonzero(np.diff(cuts, axis=1) > _ROUNDING)
    begin, end = cuts[woman, place], cuts[woman, place + 1]
    own, middle, spell = history.take(woman), (begin + end) / 2, np.arange(len(woman))

    status, rank = own.status(middle), (own.starts < middle).sum(axis=0)
    born = own.births < middle
    parity, union_start = born.sum(axis=0), own.starts[rank - 1, spell]
    in_union = (status == states.COHABITING) | (status == states.MARRIED)
    from_union = (born & (own.births > union_start - _ROUNDING)).sum(axis=0) * in_union
    shared = np.sign(from_union) + ((from_union == parity) & (parity > 0))
    pregnant = (~born & (own.births - states.PREGNANCY < middle)).any(axis=0)
    cohabited = (status == states.MARRIED) & (own.marriages[rank - 1, spell] > union_start)
    traits = [states.state_of(status, rank, parity, pregnant, shared, cohabited)]
    for clock, (starts, stops) in _origins(own).items():
        origin = np.where((starts < middle) & (middle < stops), starts, np.inf).min(axis=0)
        traits.append(np.searchsorted(bands[clock], middle - origin))

    cohabitations = np.where(own.marriages > own.starts, own.starts, np.inf)
    times = (own.births - states.PREGNANCY, cohabitations, own.marriages, own.ends)
    happened = np.array([(np.abs(when - end) <= _ROUNDING).any(axis=0) for when in times])
    return woman, end - begin, traits, happened
