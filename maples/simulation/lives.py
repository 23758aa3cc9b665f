"""Lives under a table of hazards by age and state, as a population for the engine.

Time runs from 1 January of the year of birth, so its whole part is the cohort-period age.
"""

import numpy as np

from maples.arrays import Floats, Indices
from maples.simulation import states
from maples.survey.layout import STANDARD_DATES

AGES = 101
FIRST_AGE = 15
_ALONE_AT_LEAST, _BIRTHS_APART = 0.5, 0.75


class Lives:
    def __init__(self, table: Floats, education: Indices, count_exposure: bool = False) -> None:
        """`table` is transitions × ages × states."""
        people = len(education)
        self._table = np.ascontiguousarray(table.reshape(len(table), -1).T)
        self._education = education
        self._living, self._marital, self._parity, self._unions = np.zeros((4, people), dtype=np.intp)
        self._no_union_until, self._no_birth_until = np.zeros((2, people))
        self.dates = {name: np.full(people, np.inf) for name in STANDARD_DATES}
        self._spells: list[tuple[Indices, Floats, Indices]] | None = [] if count_exposure else None

    def hazards(self, who: Indices, now: Floats) -> tuple[Floats, Floats]:
        age = now.astype(np.intp)
        traits = (trait[who] for trait in (self._education, self._living, self._marital, self._parity))
        cell = np.ravel_multi_index((age, *traits), (AGES, *states.SHAPE))
        hazards, until, waits = self._table[cell].T, np.floor(now) + 1, []
        for ends, events in (
            (self._no_union_until[who], states.MARRIAGES + states.UNIONS),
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
        later, cells, years = np.full(len(self._education), end), [], []
        for who, now, cell in reversed(self._spells or []):
            cells.append(cell)
            years.append(later[who] - now)
            later[who] = now
        total = np.bincount(np.concatenate(cells), np.concatenate(years), 4 * len(self._table))
        return total.reshape(AGES, -1, 2, 2).astype(np.float64)

    def happen(self, who: Indices, now: Floats, event: Indices) -> None:
        def of(*events: int) -> tuple[Indices, Floats]:
            chosen = np.logical_or.reduce([event == each for each in events])
            return who[chosen], now[chosen]

        self._start_union(*of(*states.MARRIAGES, *states.UNIONS))
        self._end_union(*of(*states.MARRIAGE_ENDS, states.SEPARATION))

        people, when = of(*states.MARRIAGES)
        self._record(("marr", "marr2", "marr3"), people, when)
        self._marital[people] = np.where(self._marital[people] == 0, states.MARRIED, states.REMARRIED)
        ends = zip(states.MARRIAGE_ENDS, ("div", "ved"), (states.DIVORCED, states.WIDOWED), strict=True)
        for ending, date, status in ends:
            people, when = of(ending)
            first = self._marital[people] == states.MARRIED
            self.dates[date][people[first]] = when[first]
            self._marital[people] = np.where(first, status, states.UNMARRIED_AGAIN)

        people, when = of(states.LEAVING_ALONE)
        self._record(("exit",), people, when)
        self._living[people], self._no_union_until[people] = states.ALONE, when + _ALONE_AT_LEAST

        people, when = of(*states.BIRTHS)
        self._record(("ch1", "ch2", "ch3", "ch4"), people, when)
        self._parity[people] += 1
        self._no_birth_until[people] = when + _BIRTHS_APART

    def _start_union(self, people: Indices, when: Floats) -> None:
        single = ~np.isin(self._living[people], [states.FIRST_UNION, states.LATER_UNION])
        people, when = people[single], when[single]
        self._record(("exit",), people, when)
        self._record(("partn", "partn2", "partn3"), people, when)
        self._unions[people] += 1
        self._living[people] = np.where(self._unions[people] == 1, states.FIRST_UNION, states.LATER_UNION)

    def _end_union(self, people: Indices, when: Floats) -> None:
        self._record(("diss", "diss2", "diss3"), people, when)
        self._living[people] = np.where(self._unions[people] == 1, states.SEPARATED, states.SEPARATED_AGAIN)

    def _record(self, names: tuple[str, ...], people: Indices, when: Floats) -> None:
        """Under the first of these dates that a person does not have yet."""
        for name in names:
            free = np.isinf(self.dates[name][people])
            self.dates[name][people[free]] = when[free]
            people, when = people[~free], when[~free]
