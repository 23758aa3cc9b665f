"""Merge a covariate's levels until each has enough events in each age interval."""

import numpy as np

from maples.analyses.profiles.ages import ROUNDING, Ages
from maples.analyses.profiles.rows import Grouping, Rows, model_rows
from maples.arrays import Floats
from maples.episodes.counts import Counts, Factor
from maples.options import Options


def choose_grouping(counts: Counts, options: Options, factor: Factor, ages: Ages) -> Grouping | None:
    """The first coding that passes, or None if the covariate is dropped."""
    if not factor.codings:
        return None
    matrix = counts.matrix
    present = matrix["age"].between(options.minage, options.maxage) & (matrix["exposure"] > 0)
    exposed = set(matrix[factor.name][present].tolist())
    for coding in factor.codings:
        groups = {level: group for level, group in coding.groups.items() if level in exposed}
        grouping = Grouping(factor.name, coding.code, groups)
        if len(grouping.levels) >= 2:
            rows = model_rows(counts, options, [grouping])
            fewest = events_by_interval(rows, 0, len(grouping.levels), ages).min()
            if fewest > 0 and fewest >= options.nmin / 3 - ROUNDING:
                return grouping
    return None


def events_by_interval(rows: Rows, covariate: int, levels: int, ages: Ages) -> Floats:
    """Levels × intervals."""
    cell = 3 * rows.level[:, covariate] + ages.interval(rows.age)
    return np.bincount(cell, rows.events, 3 * levels).reshape(levels, 3).astype(np.float64)
