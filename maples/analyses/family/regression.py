"""One hazard: a weighted Poisson regression on the split episodes.

For cells with weighted events d, years at risk t and terms x, the log likelihood is Σ d·x'β − t·exp(x'β).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd
from scipy import sparse

from maples.analyses.family.episodes import FamilyEpisodes
from maples.analyses.family.specification import Hazard
from maples.analyses.family.terms import MIN_EVENTS, TermColumns, TermContext, columns_of
from maples.arrays import Flags, Floats, Indices
from maples.estimation.poisson import Regression, Solution
from maples.notes.note import Note

RIDGE = 0.05
"""Like a normal prior with a standard deviation of 4.5 on each term: it matters only without events."""


class HazardFacts(TypedDict):
    """A hazard's entry in fit.json."""

    status: str
    women: int
    events: int
    log_likelihood: float | None
    aic: float | None
    bic: float | None
    parameters: NotRequired[int]
    references: NotRequired[dict[str, str]]
    notes: list[Note]


@dataclass(frozen=True, eq=False)
class FittedHazard:
    hazard: Hazard
    open_states: Flags
    terms: Sequence[TermColumns]
    solution: Solution
    """Its coefficients are the intercept, then those of each term."""
    cell_columns: sparse.csr_array
    """The cells of all samples × the coefficients. A cell that is not at risk has zeros."""
    cell_rates: Floats

    @property
    def names(self) -> list[str]:
        return ["intercept", *(name for term in self.terms for name in term.names)]


def fit_hazard(
    hazard: Hazard, open_states: Flags, samples: Sequence[FamilyEpisodes], context: TermContext
) -> tuple[HazardFacts, FittedHazard | None]:
    """`context` has the cells of all samples in a row, at risk or not."""
    cases = np.concatenate([sample.cases[hazard.event] for sample in samples])
    at_risk = np.flatnonzero(open_states[context.cells["state"]])
    count = int(cases[at_risk].sum())
    women = sum(int(np.count_nonzero(sample.visited @ open_states)) for sample in samples)
    if not open_states.any():
        return _unfitted("not_collected", women), None
    if not count:
        return _unfitted("no_events", women), None

    context = replace(context, cells=context.cells.assign(cases=cases).iloc[at_risk], event=hazard.event)
    # With too few events all age bands merge into one, which leaves only the late decline of conceptions.
    wanted = [term for term in hazard.terms if count >= MIN_EVENTS or term.name == "age"]
    terms = [columns_of(term, context) for term in wanted]
    offset = np.zeros(len(cases))
    for term in terms:
        if term.offset is not None:
            offset[at_risk] += term.offset[context.cells[term.axis]]

    # Cells that no term tells apart are added up into one row of the regression.
    row, examples = _distinct_rows(context.cells, terms)
    cells_to_rows = sparse.csr_array((np.ones(len(row)), (at_risk, row)), (len(cases), len(examples)))
    cell_events = np.concatenate([sample.events[hazard.event].sum(axis=0) for sample in samples])
    cell_years = np.concatenate([sample.exposure.sum(axis=0) for sample in samples])
    events, exposure = cell_events @ cells_to_rows, (cell_years * np.exp(offset)) @ cells_to_rows

    columns = np.hstack([np.ones((len(examples), 1)), *(term.at(examples) for term in terms)])
    all_but_intercept = (np.arange(columns.shape[1]) > 0).astype(float)
    solution = Regression(columns, all_but_intercept, events, exposure).solve(RIDGE)
    log_rates = columns @ solution.coefficients
    cell_columns = cells_to_rows @ sparse.csr_array(columns)
    cell_rates = np.exp(offset) * (cells_to_rows @ np.exp(log_rates))
    fitted = FittedHazard(hazard, open_states, terms, solution, cell_columns, cell_rates)

    log_likelihood = float(events @ log_rates + cell_events @ offset - solution.expected.sum())
    return _facts(fitted, women, count, log_likelihood), fitted


def _distinct_rows(cells: pd.DataFrame, terms: Sequence[TermColumns]) -> tuple[Indices, pd.DataFrame]:
    """Each cell's row, and one cell for each row."""
    row = np.zeros(len(cells), dtype=np.intp)
    for term in terms:
        if term.names:
            pattern = term.pattern_at(cells)
            row = pd.factorize(row * (pattern.max() + 1) + pattern)[0]
    first_cell = np.unique(row, return_index=True)[1]
    return row, cells.iloc[first_cell]


def _unfitted(status: str, women: int) -> HazardFacts:
    return HazardFacts(
        status=status,
        women=women,
        events=0,
        log_likelihood=None,
        aic=None,
        bic=None,
        notes=[Note(f"family.{status}")],
    )


def _facts(fitted: FittedHazard, women: int, events: int, log_likelihood: float) -> HazardFacts:
    parameters = len(fitted.names)
    notes = [note for term in fitted.terms for note in term.notes]
    if events < MIN_EVENTS:
        notes.append(Note("family.constant", fewest=MIN_EVENTS))
    named_terms = zip(fitted.hazard.terms, fitted.terms, strict=False)  # a constant has no references
    return HazardFacts(
        status="ok",
        women=women,
        events=events,
        log_likelihood=log_likelihood,
        aic=2 * parameters - 2 * log_likelihood,
        bic=np.log(events) * parameters - 2 * log_likelihood,
        parameters=parameters,
        references={term.name: columns.reference for term, columns in named_terms if columns.reference},
        notes=notes,
    )
