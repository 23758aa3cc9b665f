"""Simulate a cohort of women on the engine."""

from collections.abc import Iterator, Mapping

import numpy as np

from maples.simulation.engine import Floats, Indices, band, chunks, live
from maples.simulation.family import states
from maples.simulation.family.history import History
from maples.simulation.family.rates import Rates
from maples.simulation.family.specification import LAST_AGE


class _Tables:
    """One cohort's hazards. At most one of each event is open in a state, so four columns hold them all."""

    def __init__(self, rates: Rates, cohort: int, multipliers: Mapping[str, float]) -> None:
        self.factors, self.changes = [], []
        self.edges = [np.array(rates.bands[clock], dtype=float) for clock in states.CLOCKS]
        level = np.exp(rates.logs["state"][:, cohort])
        for clock, edges in zip(states.CLOCKS, self.edges, strict=True):
            factor = np.zeros((len(states.STATUS), len(edges) + 1, len(states.EVENTS)))
            for number, (name, event) in enumerate(rates.hazards.items()):
                size = level[number] * multipliers.get(name, 1.0)
                scale = size if clock == "age" else size > 0
                factor[..., states.EVENTS.index(event)] += np.outer(
                    scale, np.exp(rates.logs[clock][number, cohort])
                )
            self.factors.append(factor.reshape(-1, len(states.EVENTS)))
            # The time on the clock at which a hazard next changes: most edges change none in a given state.
            at = np.where((factor[:, 1:] != factor[:, :-1]).any(axis=2), edges, np.inf)
            at = np.minimum.accumulate(at[:, ::-1], axis=1)[:, ::-1]
            self.changes.append(np.column_stack([at, np.full(len(at), np.inf)]).ravel())


class _Women:
    def __init__(self, tables: _Tables, women: int, twins: float, rng: np.random.Generator) -> None:
        self._tables, self._twins, self._rng = tables, twins, rng
        self.history = History.empty(women)
        self._state = np.zeros(women, dtype=np.intp)
        self._due = np.full(women, np.inf)
        self._origin = np.full((len(states.CLOCKS), women), np.inf)
        self._origin[0] = 0
        # Each clock's row in its table holds until this time, so few women are looked up anew in a round.
        self._row = np.zeros(self._origin.shape, dtype=np.intp)
        self._until = np.zeros(self._origin.shape)

    def hazards(self, who: Indices, now: Floats) -> tuple[Floats, Floats]:
        until = self._due.take(who)
        giving_birth = np.flatnonzero(until <= now)
        self._give_birth(who[giving_birth], now[giving_birth])
        until[giving_birth] = np.inf
        hazards = np.ones((len(who), len(states.EVENTS)))
        for clock, edges in enumerate(self._tables.edges):
            valid = self._until[clock].take(who)
            stale = np.flatnonzero(valid <= now)
            women = who[stale]
            origin = self._origin[clock].take(women)
            row = self._state.take(women) * (len(edges) + 1) + band(edges, origin, now[stale])[0] + 1
            self._row[clock][women] = row
            valid[stale] = self._until[clock][women] = origin + self._tables.changes[clock].take(row)
            np.minimum(until, valid, out=until)
            hazards *= self._tables.factors[clock].take(self._row[clock].take(who), axis=0)
        return np.ascontiguousarray(hazards.T), until

    def happen(self, who: Indices, now: Floats, event: Indices) -> None:
        status, rank, parity, pregnant, shared, cohabited = np.unravel_index(self._state[who], states.SHAPE)
        conceives, cohabits, marries, separates = (event == number for number in range(len(states.EVENTS)))
        starts = cohabits | (marries & (status != states.COHABITING))
        rank = rank + starts
        history, (_, _, union, marriage, since_union) = self.history, self._origin
        for times, clock, women in (
            (history.starts, union, starts),
            (history.marriages, marriage, marries),
            (history.ends, since_union, separates),
        ):
            times[rank[women] - 1, who[women]] = clock[who[women]] = now[women]
        since_union[who[starts]] = union[who[separates]] = marriage[who[separates]] = np.inf
        self._due[who[conceives]] = now[conceives] + states.PREGNANCY
        # Each event but conception has the number of the status that it leads to.
        self._state[who] = states.state_of(
            np.where(conceives, status, event),
            rank,
            parity,
            pregnant | conceives,
            shared * ~separates,
            (cohabited | (marries & ~starts)) * ~separates,
        )
        self._until[:, who] = 0

    def _give_birth(self, who: Indices, now: Floats) -> None:
        status, rank, parity, _, shared, cohabited = np.unravel_index(self._state[who], states.SHAPE)
        more = np.minimum(parity + 1 + (self._rng.random(len(who)) < self._twins), states.CHILDREN)
        self.history.births[parity, who] = self.history.births[more - 1, who] = now
        all_shared = (parity == 0) | (shared == states.ALL_SHARED)
        shared = (states.SOME_SHARED + all_shared) * states.IN_UNION[self._state[who]]
        self._state[who] = states.state_of(status, rank, more, 0, shared, cohabited)
        self._origin[1, who], self._due[who], self._until[:, who] = now, np.inf, 0


def simulate_cohort(
    rates: Rates, cohort: int, women: int, seed: int, multipliers: Mapping[str, float] | None = None
) -> Iterator[History]:
    """The lives of `women` of the cohort that starts in this year, a chunk at a time."""
    tables = _Tables(rates, list(rates.cohorts).index(cohort), multipliers or {})
    for size, rng in chunks(women, seed, cohort):
        population = _Women(tables, size, rates.twins, rng)
        live(population, np.full(size, rates.start), float(LAST_AGE), rng)
        yield population.history
