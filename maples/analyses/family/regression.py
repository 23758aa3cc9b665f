"""One hazard: a weighted Poisson regression on the split episodes, with design-based intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from maples.analyses.family.episodes import FamilyEpisodes
from maples.analyses.family.specification import Hazard
from maples.analyses.family.terms import MIN_EVENTS, TermColumns, TermContext, basis
from maples.arrays import Floats
from maples.estimation.penalty import Regression
from maples.estimation.pooling import Estimate, band
from maples.survey.design import Design

RIDGE = 0.05
"""Like a normal prior with a standard deviation of 4.5 on each term: it matters only without events."""


@dataclass(frozen=True, eq=False)
class FittedHazard:
    about: dict[str, Any]
    """Its entry in fit.json."""
    rows: pd.DataFrame | None = None
    """Its rows in hazards.csv."""
    intercept: float = -np.inf
    effects: Sequence[tuple[str, Floats]] = ()
    """Each term's axis, and its log effect as cohorts (or 1) × places on that axis."""


def fit_hazard(
    hazard: Hazard,
    open_states: NDArray[np.bool_],
    samples: Sequence[tuple[FamilyEpisodes, Design]],
    context: TermContext,
) -> FittedHazard:
    """`context` has the cells of all samples in a row, at risk or not."""
    cases = np.concatenate([episodes.cases[hazard.event] for episodes, _ in samples])
    at_risk = np.flatnonzero(open_states[context.cells["state"]])
    context = replace(context, cells=context.cells.assign(cases=cases).iloc[at_risk])
    count = int(context.cells["cases"].sum())
    women = sum(int(np.count_nonzero(episodes.visited @ open_states)) for episodes, _ in samples)
    about = {
        "status": "ok",
        "women": women,
        "events": count,
        "log_likelihood": None,
        "aic": None,
        "bic": None,
    }
    if not open_states.any():
        return FittedHazard(about | {"status": "not_collected", "notes": ["The survey lacks its dates."]})
    if not count:
        return FittedHazard(
            about | {"status": "no_events", "notes": ["It has no events, so it never fires."]}
        )

    terms = hazard.terms if count >= MIN_EVENTS else ()
    bases = [basis(term, context) for term in terms]
    row, example = _distinct_rows(context.cells, bases)
    columns = np.hstack([np.ones((len(example), 1)), *(each.at(example) for each in bases)])
    to_rows = sparse.csr_array((np.ones(len(row)), (at_risk, row)), (len(cases), len(example)))
    ends = np.cumsum([0, *(len(episodes.cells) for episodes, _ in samples)])
    own_rows = [to_rows[first:last] for first, last in pairwise(ends)]
    events = [
        episodes.events[hazard.event] @ rows for (episodes, _), rows in zip(samples, own_rows, strict=True)
    ]
    exposure = [episodes.exposure @ rows for (episodes, _), rows in zip(samples, own_rows, strict=True)]

    totals = (np.sum([sums.sum(axis=0) for sums in by_sample], axis=0) for by_sample in (events, exposure))
    regression = Regression(columns, np.sign(np.arange(columns.shape[1])).astype(float), *totals)
    solution = regression.solve(RIDGE)
    coefficients, log_rate = solution.coefficients, columns @ solution.coefficients
    meat = np.diag(solution.diagonal)
    for (_, design), happened, years in zip(samples, events, exposure, strict=True):
        meat += design.covariance(happened - years @ sparse.diags_array(np.exp(log_rate)), columns)
    bread = np.linalg.inv(solution.hessian)
    freedom = sum(design.degrees_of_freedom for _, design in samples)
    with np.errstate(divide="ignore"):
        _, lower, upper = np.log(band([Estimate(coefficients, np.diag(bread @ meat @ bread))], freedom))

    names = ["intercept", *(name for each in bases for name in each.names)]
    table = {"hazard": hazard.name, "term": names, "estimate": coefficients, "lower": lower, "upper": upper}
    likelihood = float(regression.events @ log_rate - solution.expected.sum())
    thin = [f"With under {MIN_EVENTS} events, it is fitted as a constant."] * (count < MIN_EVENTS)
    about |= {
        "log_likelihood": likelihood,
        "aic": 2 * len(names) - 2 * likelihood,
        "bic": np.log(count) * len(names) - 2 * likelihood,
        "parameters": len(names),
        "references": {
            term.name: each.reference for term, each in zip(terms, bases, strict=True) if each.reference
        },
        "notes": thin + [note for each in bases for note in each.notes],
    }
    parts = np.split(coefficients, np.cumsum([1, *(len(each.names) for each in bases)]))[1:]
    effects = [(each.axis, each.columns @ part) for each, part in zip(bases, parts, strict=False)]
    return FittedHazard(about, pd.DataFrame(table), float(coefficients[0]), effects)


def _distinct_rows(
    cells: pd.DataFrame, bases: Sequence[TermColumns]
) -> tuple[NDArray[np.intp], pd.DataFrame]:
    """Cells that no term tells apart share a row: each cell's row, and one cell for each row."""
    row = np.zeros(len(cells), dtype=np.intp)
    for each in filter(lambda each: each.names, bases):
        cohorts, places, width = each.columns.shape
        kinds = np.unique(each.columns.reshape(-1, width), axis=0, return_inverse=True)[1].reshape(
            cohorts, places, 1
        )
        row = pd.factorize(
            row * cohorts * places + replace(each, columns=kinds.astype(float)).at(cells)[:, 0]
        )[0]
    return row, cells.iloc[np.unique(row, return_index=True)[1]]
