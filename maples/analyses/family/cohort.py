"""Simulate a cohort of women on the engine."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maples.analyses.family import states
from maples.analyses.family.history import FamilyHistory
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.specification import LAST_AGE
from maples.arrays import Floats, Indices
from maples.multistate.engine import band, chunks, live

_EVENTS = len(states.EVENTS)
# The four hazards of a woman as one value, so that NumPy moves them in one step.
_PACKED = np.dtype((np.void, 4 * _EVENTS))


class _ClockTable:
    """One clock's factor on the hazards of a cohort, with a row for each state and band.

    At most one hazard of each event is open in a state, so four columns hold all fourteen.
    """

    def __init__(self, rates: FamilyRates, clock: str, cohort: int, multipliers: Mapping[str, float]) -> None:
        self.edges = np.array(rates.bands[clock], dtype=float)
        self.places = places = len(self.edges) + 1
        factors = np.zeros((len(states.STATUS), places, _EVENTS), dtype=np.float32)
        for number, (name, event) in enumerate(rates.hazards.items()):
            level = np.exp(rates.logs["state"][number, cohort]) * multipliers.get(name, 1.0)
            by_band = np.exp(rates.logs[clock][number, cohort])
            # The age clock always runs, so it carries the state's level. The others only need its being open.
            by_state = level if clock == "age" else level > 0
            factors[..., states.EVENTS.index(event)] += np.outer(by_state, by_band)
        self.factors = factors.reshape(-1, _EVENTS).view(_PACKED).ravel()

        # Most edges change no hazard in a given state, and are passed over.
        following = _next_change(factors)
        first_row_of_state = places * np.arange(len(following))[:, None]
        self.next_row = (first_row_of_state + following).ravel()
        self.next_time = np.append(self.edges, np.inf)[following - 1].ravel()


def _next_change(factors: NDArray[np.float32]) -> Indices:
    """For each state and place, the next place with other factors; past the last place if there is none."""
    count, places, _ = factors.shape
    differs = (factors[:, 1:] != factors[:, :-1]).any(axis=2)
    changes = np.column_stack([np.where(differs, np.arange(1, places), places), np.full(count, places)])
    return np.minimum.accumulate(changes[:, ::-1], axis=1)[:, ::-1]


class _Clock:
    """Each woman's row of a table, and the time until which it holds."""

    def __init__(self, table: _ClockTable, women: int) -> None:
        self._table = table
        self.origin, self.until = np.full((2, women), np.inf)
        self._row = np.zeros(women, dtype=np.intp)
        self.factors = np.zeros((women, _EVENTS), dtype=np.float32)
        self._packed = self.factors.view(_PACKED).ravel()

    def look_up(self, who: Indices, state: Indices, now: Floats) -> None:
        origin, row = self.origin.take(who), state * self._table.places
        running = np.flatnonzero(origin <= now)
        row[running] += band(self._table.edges, origin.take(running), now.take(running))[0] + 1
        self._enter(who, row, origin)

    def advance(self, now: Floats) -> None:
        """`now` is everyone's time."""
        who = np.flatnonzero(self.until <= now)
        self._enter(who, self._table.next_row.take(self._row.take(who)), self.origin.take(who))

    def _enter(self, who: Indices, row: Indices, origin: Floats) -> None:
        self._row[who] = row
        self.until[who] = origin + self._table.next_time.take(row)
        self._packed.put(who, self._table.factors.take(row))


class _SimulatedWomen:
    """One chunk of a cohort, as the engine's `Population`."""

    def __init__(
        self, tables: list[_ClockTable], women: int, rates: FamilyRates, rng: np.random.Generator
    ) -> None:
        self._twins, self._rng = rates.twins, rng
        self.history = FamilyHistory.empty(women)
        self._state = np.full(women, states.AT_BIRTH, dtype=np.intp)
        self._now, self._due = np.full(women, float(rates.start)), np.full(women, np.inf)
        self._clocks = [_Clock(table, women) for table in tables]
        age, self._since_birth, self._union, self._marriage, self._since_union = self._clocks
        age.origin[:] = 0
        self._move(np.arange(women), self._state, self._now)

    def hazards(self, who: Indices, now: Floats) -> tuple[Floats, Floats]:
        self._now[who] = now
        self._give_birth(np.flatnonzero(self._due <= self._now))
        # Passing over all women is quicker than picking, until most have finished.
        picking = 4 * len(who) < len(self._now)
        hazards: Any = np.float32(1)
        until = self._due.take(who) if picking else self._due
        for clock in self._clocks:
            clock.advance(self._now)
            hazards = hazards * (clock.factors.take(who, axis=0) if picking else clock.factors)
            until = np.minimum(until, clock.until.take(who) if picking else clock.until)
        if not picking and len(who) < len(self._now):
            hazards, until = hazards.take(who, axis=0), until.take(who)
        return np.ascontiguousarray(hazards.T), until

    def happen(self, who: Indices, now: Floats, event: Indices) -> None:
        before = self._state.take(who)
        state = states.AFTER_EVENT[event, before]
        rank = states.RANK.take(state)
        conceives, _, marries, separates = (event == number for number in range(_EVENTS))
        for which, times, starting, stopping in (
            (rank > states.RANK.take(before), self.history.starts, self._union, [self._since_union]),
            (marries, self.history.marriages, self._marriage, []),
            (separates, self.history.ends, self._since_union, [self._union, self._marriage]),
        ):
            at = np.flatnonzero(which)
            women = who.take(at)
            times[rank.take(at) - 1, women] = starting.origin[women] = now.take(at)
            for clock in stopping:
                clock.origin[women] = np.inf
        at = np.flatnonzero(conceives)
        self._due[who.take(at)] = now.take(at) + states.PREGNANCY
        self._move(who, state, now)

    def _give_birth(self, who: Indices) -> None:
        before, now = self._state.take(who), self._due.take(who)
        state = states.AFTER_DELIVERY[(self._rng.random(len(who)) < self._twins).astype(np.intp), before]
        births = self.history.births
        births[states.PARITY.take(before), who] = births[states.PARITY.take(state) - 1, who] = now
        self._since_birth.origin[who], self._due[who] = now, np.inf
        self._move(who, state, now)

    def _move(self, who: Indices, state: Indices, now: Floats) -> None:
        self._state[who] = state
        for clock in self._clocks:
            clock.look_up(who, state, now)


def simulate_cohort(
    rates: FamilyRates, cohort: int, women: int, seed: int, multipliers: Mapping[str, float] | None = None
) -> Iterator[FamilyHistory]:
    """The lives of `women` of the cohort that starts in this year, a chunk at a time."""
    tables = [
        _ClockTable(rates, clock, list(rates.cohorts).index(cohort), multipliers or {})
        for clock in states.CLOCKS
    ]
    for size, rng in chunks(women, seed, cohort):
        population = _SimulatedWomen(tables, size, rates, rng)
        live(population, np.full(size, rates.start), float(LAST_AGE), rng)
        yield population.history
