"""From women's intervals to a stratum's model: one row per month for all with the same covariates."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from maples.analyses.segmented.glm import Binomial, independent
from maples.analyses.segmented.intervals import BirthCohorts, IntervalsAtRisk
from maples.analyses.segmented.model import HORIZON, StratumModel
from maples.analyses.segmented.settings import IntervalSettings, IntervalTerm
from maples.analyses.segmented.terms import CodedCovariate, TermCoefficient, code_factor, term_columns
from maples.arrays import Floats, Ints
from maples.errors import MaplesError
from maples.notes.note import Note
from maples.survey.survey import Survey

MIN_COHORT_EVENTS = 20
"""Fewer births cannot place even a first joinpoint, and the cohort would distort the others' slopes."""
MAX_CELLS = 30_000_000


@dataclass(frozen=True, eq=False)
class BirthStratum:
    name: str
    model: StratumModel
    scores: Ints
    """The scores of the model's cohorts."""
    effects: tuple[TermCoefficient, ...]
    """What the last columns of `model.fixed` stand for."""
    intervals: IntervalsAtRisk
    weight: Floats
    last_row: Ints
    """Each woman's last row. Those of her earlier months come just before it."""

    @property
    def dispersion(self) -> float:
        """Kish's factor: how much unequal weights inflate the deviance."""
        weight = self.weight[self.intervals.event]
        return float(weight @ weight / weight.sum())


def build_stratum(
    name: str,
    intervals: IntervalsAtRisk,
    survey: Survey,
    cohorts: BirthCohorts,
    settings: IntervalSettings,
    base_year: int,
) -> tuple[BirthStratum | None, list[str]]:
    """The stratum, unless no cohort has enough births, and notes on what is left out of it."""
    intervals, factors, notes = _fit_for_use(name, intervals, survey, cohorts, settings)
    if not len(intervals.person):
        return None, notes

    group, groups = _group_women(name, intervals, cohorts, factors, settings)
    weight = survey.persons["weight"].to_numpy()[intervals.person]
    weight = weight if settings.weighted else np.ones(len(weight))

    # A cell is a group's month. Each woman is at risk in her group's cells up to her last.
    last_cell = group * HORIZON + intervals.months - 1

    def by_last_cell(values: Floats) -> Floats:
        return np.bincount(last_cell, values, len(groups) * HORIZON).astype(float)

    leaving = by_last_cell(weight).reshape(-1, HORIZON)
    at_risk = leaving[:, ::-1].cumsum(axis=1)[:, ::-1].ravel()
    cell = np.flatnonzero(at_risk)
    events, cases = (
        by_last_cell(weight * intervals.event)[cell],
        by_last_cell(intervals.event.astype(float))[cell],
    )
    rows = {trait: values.to_numpy()[cell // HORIZON] for trait, values in groups.items()}
    rows["month"] = cell % HORIZON + 1

    scores, cohort = np.unique(rows["cohort"], return_inverse=True)
    trend = np.column_stack([np.ones(len(scores)), scores]) if len(scores) > 1 else np.ones((1, 1))
    baseline = np.column_stack([np.ones(len(cell)), trend[cohort] * rows["month"][:, None] / 12])
    fixed, effects, redundant = _add_terms(baseline, settings.terms[name], rows, factors, base_year)
    data = Binomial(at_risk[cell], events, settings.link)
    model = StratumModel(data, cohort, rows["month"], cases, trend, fixed, np.zeros(len(cell)))
    stratum = BirthStratum(name, model, scores, effects, intervals, weight, cell.searchsorted(last_cell))
    return stratum, notes + redundant


def _group_women(
    name: str,
    intervals: IntervalsAtRisk,
    cohorts: BirthCohorts,
    factors: Mapping[str, CodedCovariate],
    settings: IntervalSettings,
) -> tuple[Ints, pd.DataFrame]:
    """Women whom no term tells apart form a group: each woman's group, and each group's traits."""
    terms = settings.terms[name]
    traits = {"cohort": cohorts.score(intervals.born)}
    traits |= {covariate: factor.codes[intervals.person] for covariate, factor in factors.items()}
    if any(term.covariate == "year" for term in terms):
        traits["year"] = intervals.start // 12
    grouped = pd.DataFrame(traits).groupby(list(traits))
    groups = grouped.size().index.to_frame(index=False)

    columns = sum(len(factors[term.covariate].levels) if term.covariate in factors else 1 for term in terms)
    if len(groups) * HORIZON * (columns + 10) > MAX_CELLS:
        raise MaplesError(
            f"terms.{name}: {', '.join(traits)} divide the women into {len(groups):,} groups, too many to "
            "fit. Remove a covariate, or use fewer cohorts."
        )
    return grouped.ngroup().to_numpy(), groups


def _fit_for_use(
    name: str, intervals: IntervalsAtRisk, survey: Survey, cohorts: BirthCohorts, settings: IntervalSettings
) -> tuple[IntervalsAtRisk, dict[str, CodedCovariate], list[str]]:
    """The women who have a cohort with enough births and a level of each covariate."""
    notes: list[str] = []
    factors = {}
    early = cohorts.score(intervals.born) < 0
    if early.any():
        notes.append(Note("segmented.born_early", year=cohorts.first_years[0], women=int(early.sum())))
    intervals = intervals.only(~early)

    for covariate in dict.fromkeys(term.covariate for term in settings.terms[name]):
        if covariate not in ("cohort", "year"):
            factor, remarks = code_factor(covariate, settings.covariates, survey, intervals)
            notes += remarks
            if factor:
                factors[covariate] = factor
                unknown = factor.codes[intervals.person] < 0
                if unknown.any():
                    notes.append(Note("segmented.unknown_level", covariate, women=int(unknown.sum())))
                intervals = intervals.only(~unknown)

    score = cohorts.score(intervals.born)
    births = np.bincount(score[intervals.event], minlength=len(cohorts.labels))
    for label, count in zip(cohorts.labels, births, strict=True):
        if count < MIN_COHORT_EVENTS:
            kind = "segmented.thin_cohort" if cohorts.first_years else "segmented.thin_stratum"
            has = "only one birth" if count == 1 else f"only {count} births" if count else "no births"
            notes.append(Note(kind, cohort=label, births=has, fewest=MIN_COHORT_EVENTS))
    return intervals.only(births[score] >= MIN_COHORT_EVENTS), factors, notes


def _add_terms(
    baseline: Floats,
    terms: tuple[IntervalTerm, ...],
    rows: Mapping[str, Ints],
    factors: Mapping[str, CodedCovariate],
    base_year: int,
) -> tuple[Floats, tuple[TermCoefficient, ...], list[str]]:
    columns: dict[TermCoefficient, Floats] = {}
    # Of two columns that say the same, the simpler term's stays.
    for term in sorted(terms, key=lambda term: bool(term.time) + term.by_cohort):
        columns |= term_columns(term, rows, factors, base_year)
    fixed = np.column_stack([baseline, *columns.values()])
    kept = independent(fixed)
    kept[: baseline.shape[1]] = True
    is_kept = dict(zip(columns, kept[baseline.shape[1] :], strict=True))
    lost = [f"{effect.term} {effect.level}".strip() for effect in columns if not is_kept[effect]]
    notes: list[str] = [Note("segmented.redundant", terms=lost)] if lost else []
    return fixed[:, kept], tuple(effect for effect in columns if is_kept[effect]), notes
