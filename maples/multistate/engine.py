"""The simulation engine: competing risks in continuous time, with hazards constant between breakpoints.

It knows nothing of families. A model keeps its people's states in arrays and answers two questions: which
hazards are open now, and until when; and what an event does. Written by hand because the microsimulation
packages either advance in fixed time steps or walk one person at a time.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from maples.arrays import Floats, Indices

CHUNK = 50_000
"""Lives simulated at once. Random numbers are dealt by chunk, so changing it changes the lives."""


class Population(Protocol):
    """The people of one chunk. `who` indexes them, each at most once, and `now` is each one's own time."""

    def hazards(self, who: Indices, now: Floats) -> tuple[Floats, Floats]:
        """The hazards, as an array of events × people, and each person's next breakpoint.

        The hazards must hold until that breakpoint, which lies after `now` and may be infinite. What is
        due at a breakpoint, such as a birth, is settled here: the engine arrives at exactly that time.
        """

    def happen(self, who: Indices, now: Floats, event: Indices) -> None:
        """Change these people's states, and record what is wanted. `event` is a row of the hazards."""


def live(population: Population, start: Floats, end: Floats | float, rng: np.random.Generator) -> None:
    """Take each person from `start` to just before `end`, which must be finite."""
    end = np.broadcast_to(end, start.shape)
    if not (np.isfinite(start).all() and np.isfinite(end).all()):
        raise ValueError("Every life needs a finite start and end.")
    who = np.flatnonzero(start < end)
    now, end = start[who].astype(np.float64), end[who]
    while len(who):
        hazards, breakpoint = population.hazards(who, now)
        total = hazards.sum(axis=0)
        if not (hazards.min() >= 0 and total.max() < np.inf):
            raise ValueError("A hazard is negative, infinite or not a number.")
        if not (breakpoint > now).all():
            raise ValueError("A breakpoint does not lie ahead, so a life would never end.")

        # Waiting has no memory, so one who reaches the breakpoint first simply draws again from there.
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            arrival = now + rng.standard_exponential(len(who)) / total
        now = np.minimum(breakpoint, end)
        fired = np.flatnonzero(arrival < now)
        if len(fired):
            when = now[fired] = arrival.take(fired)
            population.happen(who.take(fired), when, _choose(hazards.take(fired, axis=1), rng))

        going_on = now < end
        if not going_on.all():
            who, now, end = who[going_on], now[going_on], end[going_on]


def _choose(hazards: Floats, rng: np.random.Generator) -> Indices:
    """Each person's event, in proportion to its hazard. A hazard of 0 spans nothing, so it is never hit."""
    bounds = hazards.cumsum(axis=0, dtype=np.float64)
    point = rng.random(bounds.shape[1]) * bounds[-1]
    return np.asarray((bounds <= point).sum(axis=0), dtype=np.intp)


def chunks(lives: int, seed: int, *stream: int) -> Iterator[tuple[int, np.random.Generator]]:
    """The size and the random numbers of each chunk of `lives`.

    A chunk's numbers depend on `seed`, `stream` (a cohort, say) and its place alone, so chunks may run in
    any order, on any number of cores.
    """
    for number, first in enumerate(range(0, lives, CHUNK)):
        seeds = np.random.SeedSequence(seed, spawn_key=(*stream, number))
        yield min(CHUNK, lives - first), np.random.default_rng(seeds)


def band(edges: Floats, origin: Floats, now: Floats) -> tuple[Indices, Floats]:
    """For clocks started at `origin`: the band they are in at `now`, and when the next begins.

    Band i begins at `edges[i]`, and the last never ends. Before the first edge, and so also with an origin
    of +inf for a clock that has not started, the band is −1.
    """
    ends = np.append(edges, np.inf)
    index = np.searchsorted(edges, now - origin, side="right")
    # Rounding can leave (origin + edge) − origin just short of the edge that the engine has moved to.
    with np.errstate(invalid="ignore"):  # −inf + inf
        index += origin + ends[index] <= now
        return index - 1, np.where(index < len(edges), origin + ends[index], np.inf)
