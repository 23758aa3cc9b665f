"""The design-based covariance of the coefficients of all hazards together.

The hazards are fitted apart, but to the same women and PSUs, so their errors are related.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import linalg, sparse

from maples.analyses.family import states
from maples.analyses.family.episodes import FamilyEpisodes
from maples.analyses.family.regression import FittedHazard
from maples.arrays import Floats
from maples.estimation.covariance import sandwich


def joint_covariance(fitted: Sequence[FittedHazard], samples: Sequence[FamilyEpisodes]) -> Floats:
    """In the order of the hazards' coefficients.

    A PSU's score is the sum over its cells of x·(events − rate × years): a weighted sum of its totals.
    """
    ends = np.cumsum([0, *(len(sample.cells) for sample in samples)])
    spread = np.diag(np.concatenate([each.solution.diagonal for each in fitted]))  # the ridge
    for sample, (first, last) in zip(samples, pairwise(ends), strict=True):
        totals = sparse.hstack([sample.exposure, *(sample.events[event] for event in states.EVENTS)], "csr")
        weights = sparse.hstack([_score_weights(each, slice(first, last)) for each in fitted], "csr")
        spread += sample.design.covariance(totals, weights)
    information = linalg.block_diag(*(each.solution.hessian for each in fitted))
    return sandwich(information, spread)


def _score_weights(fitted: FittedHazard, cells: slice) -> sparse.csr_array:
    """What a year in each cell adds to a hazard's scores, and below that what each kind of event adds."""
    columns = fitted.cell_columns[cells]
    per_year = -sparse.diags_array(fitted.cell_rates[cells]) @ columns
    nothing = sparse.csr_array(columns.shape)
    per_event = [columns if event == fitted.hazard.event else nothing for event in states.EVENTS]
    return sparse.vstack([per_year, *per_event], "csr")
