"""Both strata as one fit: the coefficient of `year`, which they share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maples.analyses.segmented.descent import descend, refine
from maples.analyses.segmented.glm import information
from maples.analyses.segmented.parameters import CovariateEffect, FittedStratum, Linearised
from maples.analyses.segmented.settings import IntervalTerm

BOTH = "both"
_YEAR = IntervalTerm("year")


def share_year(parts: Sequence[FittedStratum]) -> list[FittedStratum] | None:
    """Refit strata that each have a coefficient of `year` with one for both; None if that fails."""
    years = [effect for part in parts for effect in part.stratum.effects if effect.term == _YEAR]
    if len(years) < 2:
        return list(parts)
    year = CovariateEffect(BOTH, years[0])
    tied = [_with_year_shared(part, year) for part in parts]

    # Newton's method on the profile likelihood of the one coefficient.
    value = float(np.mean([part.shared[year].value for part in tied]))
    for turn in range(50):
        tied = [_refitted(part, year, value, search=turn < 3) for part in tied]
        score = sum(float(part.fit.point.score @ part.shared[year].column) for part in tied)
        precision = sum(_profile_information(part, year) for part in tied)
        if score**2 / precision < 1e-5:
            return tied
        damping = 1 + turn // 10
        value += score / precision / damping
    return None


def _with_year_shared(part: FittedStratum, year: CovariateEffect) -> FittedStratum:
    """The column of `year` moves out of the stratum's own model."""
    stratum, model = part.stratum, part.stratum.model
    at = model.fixed.shape[1] - len(stratum.effects) + stratum.effects.index(year.coefficient)
    without = replace(
        stratum,
        model=replace(model, fixed=np.delete(model.fixed, at, axis=1)),
        effects=tuple(effect for effect in stratum.effects if effect != year.coefficient),
    )
    return FittedStratum(without, part.fit, {year: Linearised(part.fit.coefficients[at], model.fixed[:, at])})


def _refitted(part: FittedStratum, year: CovariateEffect, value: float, search: bool) -> FittedStratum:
    """With `year` held at `value`. To `search` is to try the joinpoints at other places too."""
    column = part.shared[year].column
    model = replace(part.stratum.model, offset=value * column)
    fit = refine(model, model.fit(part.fit.joinpoints, part.fit.point))
    fit = descend(model, fit, keep_absent=True) if search else fit
    return FittedStratum(replace(part.stratum, model=model), fit, {year: Linearised(value, column)})


def _profile_information(part: FittedStratum, year: CovariateEffect) -> float:
    """What a stratum tells of `year` once its own parameters have adjusted."""
    fit, model = part.fit, part.stratum.model
    columns = np.column_stack([fit.columns, model.muggeo_columns(fit), part.shared[year].column])
    return float(1 / np.linalg.inv(information(columns, fit.point.weight))[-1, -1])
