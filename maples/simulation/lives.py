"""Lives under a table of hazards by age and state, as a population for the engine.

Time runs from 1 January of the year of birth, so its whole part is the cohort-period age.
"""

import numpy as np

from maples.arrays import Floats, Indices
from maples.simulation import states
from maples.survey.layout import BIRTHS, PREGNANCY_MONTHS, STANDARD_DATES

AGES = 101
FIRST_AGE = 15
_ALONE_AT_LEAST, _BIRTHS_APART = 0.5, PREGNANCY_MONTHS / 12
_DATES = {
    ("exit",): states.entering("alone", "first_union"),
    ("partn", "partn2", "partn3"): states.entering("first_union", "second_union"),
    ("diss", "diss2", "diss3"): states.entering("separated", "separated_again"),
    ("marr", "marr2", "marr3"): states.entering("married", "remarried"),
    ("div",): states.entering("divorced"),
    ("ved",): states.entering("widowed"),
    BIRTHS: states.entering("one_child", "two_children", "three_children", "four_children"),
}
"""The dates that a survey asks for, and the moves that they record."""


class Lives:
    def __init__(self, table: Floats, education: Indices, count_exposure: bool = False) -> None:
        """`table` is transitions × ages × states."""
        people = len(education)
        self._table = np.ascontiguousarray(table.reshape(len(table), -1).T)
        self._state = education * len(states.LIFE_STATES)
        self._no_union_until, self._no_birth_until = np.zeros((2, people))
        self.dates = {name: np.full(people, np.inf) for name in STANDARD_DATES}
        self._spells: list[tuple[Indices, Floats, Indices]] | None = [] if count_exposure else None

    def hazards(self, who: Indices, now: Floats) -> tuple[Floats, Floats]:
        cell = now.astype(np.intp) * len(states.STATES) + self._state[who]
        hazards, until, waits = self._table[cell].T, np.floor(now) + 1, []
        for ends, events in (
            (self._no_union_until[who], states.UNION_STARTS),
            (self._no_birth_until[who], states.BIRTHS),
        ):
            waits.append(ends > now)
            waiting = np.flatnonzero(waits[-1])
            hazards[np.array(events)[:, None], waiting] = 0
            until[waiting] = np.minimum(until[waiting], ends[waiting])
        if self._spells is not None:
            self._spells.append((who, now.copy(), 4 * cell + 2 * waits[0] + waits[1]))
        return hazards, until

    def exposure(self, end: float) -> Floats:
        """Years lived, as ages × states × waiting for a union or not × waiting for a birth or not."""
        later, cells, years = np.full(len(self._state), end), [], []
        for who, now, cell in reversed(self._spells or []):
            cells.append(cell)
            years.append(later[who] - now)
            later[who] = now
        total = np.bincount(np.concatenate(cells), np.concatenate(years), 4 * len(self._table))
        return total.reshape(AGES, -1, 2, 2).astype(np.float64)

    def happen(self, who: Indices, now: Floats, event: Indices) -> None:
        before = self._state[who]
        self._state[who] = states.AFTER[event, before]
        for names, moves in _DATES.items():
            recorded = moves[event, before]
            self._record(names, who[recorded], now[recorded])
        alone, birth = event == states.LEAVING_ALONE, np.isin(event, states.BIRTHS)
        self._no_union_until[who[alone]] = now[alone] + _ALONE_AT_LEAST
        self._no_birth_until[who[birth]] = now[birth] + _BIRTHS_APART

    def _record(self, names: tuple[str, ...], people: Indices, when: Floats) -> None:
        """Under the first of these dates that a person does not have yet."""
        for name in names:
            free = np.isinf(self.dates[name][people])
            self.dates[name][people[free]] = when[free]
            people, when = people[~free], when[~free]
