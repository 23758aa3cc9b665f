"""Follow a cohort through states in small steps: the shares that the engine gives for infinitely many lives.

Hazards are constant within a step, and those who enter a state do so in the middle of a step. No move leads
back to an earlier state, so the states are taken in turn, each for all steps at once. Written by hand because
solvers of differential equations know no waiting time, such as the nine months between births.

The last axis of every array is the step. Axes before it hold draws, say, which are followed all at once.
"""

from collections.abc import Hashable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from maples.arrays import Floats

_HIGHEST_EXPONENT = 700
"""Of a float."""
_NOBODY = 1e-8
"""The share of a cohort at which repeats of a move are no longer followed."""


class Way(NamedTuple):
    """A way out of a state. It may lead into the same state, as a sixth birth does."""

    origin: Hashable
    destination: Hashable
    hazard: Floats
    """In each step: the rate times the step's length."""


def follow(
    ways: Sequence[Way], start: Mapping[Hashable, Floats | float], waits: Mapping[Hashable, int] | None = None
) -> list[Floats]:
    """For each way, the share of the cohort who take it in each step.

    `start` has the share who begin in each state. `waits` has the steps that pass between entering a state
    and being at risk of leaving it.
    """
    flows = [np.zeros(way.hazard.shape[-1]) for way in ways]
    entries: dict[Hashable, Floats] = {}
    for state, ways_out in _in_turn(ways):
        hazard = np.asarray(sum(ways[number].hazard for number in ways_out))
        stay, wait = _Stay(hazard), (waits or {}).get(state, 0)
        leaving = stay.leaving_from_the_start(start[state]) if state in start else np.zeros(hazard.shape[-1])
        if state in entries:
            leaving = leaving + stay.leaving_after(_delayed(entries.pop(state), wait))

        # Competing risks: each way takes its part of the total hazard.
        parts = {number: ways[number].hazard / np.where(hazard > 0, hazard, 1) for number in ways_out}
        if back := [part for number, part in parts.items() if ways[number].destination == state]:
            leaving = stay.with_repeats(leaving, np.asarray(sum(back)), wait)
        for number, part in parts.items():
            flows[number], destination = leaving * part, ways[number].destination
            entries[destination] = entries.get(destination, 0) + flows[number]
    return flows


def _in_turn(ways: Sequence[Way]) -> list[tuple[Hashable, list[int]]]:
    """Each state that can be left, after all those that lead to it, with the numbers of its ways out."""
    order: TopologicalSorter[Hashable] = TopologicalSorter()
    ways_out: dict[Hashable, list[int]] = {}
    for number, way in enumerate(ways):
        ways_out.setdefault(way.origin, []).append(number)
        order.add(way.destination, *{way.origin} - {way.destination})
    return [(state, ways_out[state]) for state in order.static_order() if state in ways_out]


class _Stay:
    """The stay in one state, under the total hazard of leaving it. Each method gives shares by step."""

    def __init__(self, hazard: Floats) -> None:
        self._stays_half_a_step = np.exp(-hazard / 2)
        self._leaves_in_a_step = 1 - self._stays_half_a_step**2
        self._survival = np.exp(-np.minimum(_sum_before(hazard), _HIGHEST_EXPONENT))

    def leaving_from_the_start(self, share: Floats | float) -> Floats:
        return np.asarray(share * self._survival * self._leaves_in_a_step)

    def leaving_after(self, entries: Floats) -> Floats:
        # Of those who entered at time s, the part S(t) / S(s) is still there at time t.
        present = self._survival * _sum_before(entries / (self._survival * self._stays_half_a_step))
        return np.asarray(present * self._leaves_in_a_step + entries * (1 - self._stays_half_a_step))

    def with_repeats(self, leaving: Floats, part_back: Floats, wait: int) -> Floats:
        """All departures, if this part of those who leave enter the state anew."""
        total = leaving
        while (returning := leaving * part_back).sum(axis=-1).max() > _NOBODY:
            leaving = self.leaving_after(_delayed(returning, wait))
            total = total + leaving
        return total


def _delayed(by_step: Floats, steps: int) -> Floats:
    if steps == 0:
        return by_step
    delayed = np.zeros_like(by_step)
    delayed[..., steps:] = by_step[..., :-steps]
    return delayed


def _sum_before(by_step: Floats) -> Floats:
    return _delayed(np.cumsum(by_step, axis=-1), 1)
