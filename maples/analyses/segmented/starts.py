"""Where the search for joinpoints sets out from, so that users need give no starting values."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from maples.analyses.segmented.glm import information
from maples.analyses.segmented.model import HORIZON, MONTHS, BrokenLine, StratumModel
from maples.arrays import Floats

_GRID_SIZE = {1: 24, 2: 12, 3: 9}


def coarse_starts(model: StratumModel, count: int, how_many: int) -> list[BrokenLine]:
    """The best fits of a coarse grid of joinpoints, for one cohort. The grid is finer where births crowd."""
    first, last = model.earliest, model.latest[0]
    grid = np.unique(np.geomspace(first, max(first, last), _GRID_SIZE[count]).round()).astype(float)
    nodes = np.array(list(combinations(range(max(len(grid), count)), count)))
    fits = [model.fit(model.allowed(grid.take([node], mode="clip")), tolerance=1e-2) for node in nodes]
    loss = np.array([fit.loss for fit in fits])
    # A node that beats all its neighbours marks a basin of its own, so it goes before a mere runner-up.
    near = np.abs(nodes[:, None] - nodes).sum(axis=2) == 1
    beaten = (near & (loss < loss[:, None])).any(axis=1)
    return [model.fit(fits[i].joinpoints, fits[i].point) for i in np.lexsort((loss, beaten))[:how_many]]


def paired_starts(model: StratumModel, best: BrokenLine, how_many: int) -> Iterator[Floats]:
    """For one cohort, the best places for two of the joinpoints at once, among all pairs of months.

    Two close joinpoints make a step in the hazard, which neither a coarse grid nor single moves can find.
    """
    count = best.joinpoints.shape[1]
    inside = (model.earliest <= MONTHS) & (model.latest[0] >= MONTHS)
    possible = inside[:, None] & inside & (MONTHS[:, None] + 2 <= MONTHS)
    for kept in combinations(range(count), count - 2):
        others = best.joinpoints[0, list(kept)]
        gain = _gains_of_pairs(model, best, others)
        gain[~possible] = 0
        for _ in range(how_many):
            a, b = np.unravel_index(gain.argmax(), gain.shape)
            if gain[a, b] > 0:
                yield np.array([[*others, MONTHS[a], MONTHS[b]]])
            gain[np.ix_(_around(a), _around(b))] = 0


def _gains_of_pairs(model: StratumModel, near: BrokenLine, others: Floats) -> Floats:
    """Months × months: the fall in deviance, by one scoring step, from two joinpoints beside `others`."""
    weight = near.point.weight
    working = near.point.score + weight * (near.point.eta - model.offset)
    columns = np.hstack([model.fixed, np.maximum(model.month[:, None] - others, 0) / 12])
    hinges = np.maximum(model.month[:, None] - MONTHS, 0) / 12
    unexplained = hinges - columns @ np.linalg.solve(
        information(columns, weight), (columns.T * weight) @ hinges
    )

    # s'G⁻¹s for the scores s and the information G of each pair, with the 2 × 2 inverse written out.
    gram, score = information(unexplained, weight), working @ unexplained
    size = gram.diagonal()
    half = np.outer(score**2, size) - np.outer(score, score) * gram
    determinant = np.outer(size, size) - gram**2
    return np.asarray((half + half.T) / np.maximum(determinant, 1e-12))


def _around(index: np.intp) -> np.ndarray:
    return np.abs(np.arange(HORIZON) - index) <= 1 + index / 10


def scattered_starts(model: StratumModel, best: BrokenLine, how_many: int, turn: int) -> Iterator[Floats]:
    """The best joinpoints so far, with some drawn afresh, for optima at which cohorts are unlike.

    Cohorts are tied by the trends, so such an optimum may be out of reach of one cohort's move. The draws
    are the same in every run.
    """
    random = np.random.default_rng(turn)
    shape = best.joinpoints.shape
    first, last = np.log(model.earliest), np.log(np.maximum(model.latest, model.earliest))[:, None]
    for number in range(how_many):
        drawn = np.exp(random.uniform(first, last, shape)).round()
        # In turn: all of them, one joinpoint in every cohort, and all joinpoints of some cohorts.
        afresh = (
            np.ones(shape, dtype=bool),
            np.arange(shape[1]) == random.integers(shape[1]),
            random.random((shape[0], 1)) < 0.5,
        )[number % 3]
        yield np.where(afresh, drawn, best.joinpoints)
