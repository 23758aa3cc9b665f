"""Surveys → the fitted family model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from maples.analyses.family import states
from maples.analyses.family.covariance import joint_covariance
from maples.analyses.family.episodes import FamilyEpisodes, split_lives
from maples.analyses.family.notes import family_notes
from maples.analyses.family.rates import AXES, FamilyRates, RateErrors
from maples.analyses.family.regression import FittedHazard, HazardFacts, fit_hazard
from maples.analyses.family.result import FamilyFacts, FamilyModel
from maples.analyses.family.samples import other_countries, own_surveys
from maples.analyses.family.shares import observed_shares
from maples.analyses.family.specification import TermChanges, specify
from maples.analyses.family.support import SupportedDates
from maples.analyses.family.terms import TermContext
from maples.analyses.family.women import SurveyWomen, read_women, twins_of
from maples.arrays import Floats, Indices
from maples.estimation.inference import limits
from maples.schema import validate
from maples.survey.read import SurveySource, survey_with
from maples.survey.survey import Survey
from maples.versions import versions

HAZARD_COLUMNS = ["hazard", "term", "estimate", "lower", "upper"]


def fit_family_model(
    survey: Survey | SurveySource,
    *,
    pool_with: Mapping[str, Survey] | None = None,
    model: str = "default",
    terms: TermChanges | None = None,
    bands: Mapping[str, Sequence[float]] | None = None,
    **reading: Any,
) -> FamilyModel:
    """Fit the fourteen hazards. `pool_with` are other countries' surveys, by name.

    `model`, `terms` and `bands` are as in config.yaml.
    A path or DataFrame takes the keywords of `read_survey`.
    """
    validate({"model": model, "terms": terms or {}, "bands": bands or {}}, "life_courses")
    specification = specify(terms, bands, model)
    given = survey_with(survey, reading)
    survey, left_out = own_surveys(given)
    support = SupportedDates.of_survey(survey)
    women = read_women(survey, support)
    pooled, pooling_notes = other_countries(pool_with or {}, support)
    synthetic = given.synthetic or any(other.synthetic for other in pooled.values())

    cohorts = np.unique(women.cohort).tolist() if support.indicators else []
    events = {hazard.name: hazard.event for hazard in specification.hazards}
    # Lives are simulated from birth, which a selected sample does not allow.
    simulated = [] if support.selected_by else cohorts
    rates = FamilyRates.closed(events, simulated, specification.bands, women.start, twins_of(women, support))
    facts: dict[str, HazardFacts] = {}
    table = pd.DataFrame(columns=HAZARD_COLUMNS)
    if cohorts:
        # The matrices are small, and one thread gives the same sums on any number of cores.
        with threadpool_limits(1):
            samples, context = _split_all(women, pooled, specification.bands)
            fitted = []
            for hazard in specification.hazards:
                facts[hazard.name], found = fit_hazard(hazard, support.open_states(hazard), samples, context)
                fitted += [found] if found else []
            if fitted:
                rates, table = _estimates(rates, fitted, samples, context)

    fit = FamilyFacts(
        status="ok" if simulated else "partial" if len(table) else "not_collected",
        synthetic=synthetic,
        model=model,
        women=women.respondents,
        left_out=women.left_out,
        cohorts=cohorts,
        twin_share=rates.twins,
        pooled_with=list(pooled),
        hazards=facts,
        notes=[*left_out, *family_notes(survey, women, support, facts), *pooling_notes],
        survey_sha256=survey.about.get("sha256"),
        versions=versions(),
    )
    observed = observed_shares(women, simulated, support.indicators)
    return FamilyModel(table.assign(synthetic=synthetic), fit, rates, observed)


def _split_all(
    own: SurveyWomen, pooled: Mapping[str, SurveyWomen], bands: Mapping[str, Sequence[float]]
) -> tuple[list[FamilyEpisodes], TermContext]:
    """Each country's episodes, and what the terms need to know of them all."""
    countries = [own, *pooled.values()]
    cohort = np.concatenate([women.cohort for women in countries])
    age = np.concatenate([women.interview for women in countries])
    cohorts = np.unique(cohort).tolist()
    samples = [split_lives(women, cohorts, bands) for women in countries]
    cells = pd.concat([sample.cells.assign(country=n) for n, sample in enumerate(samples)], ignore_index=True)
    median_age, oldest_age = np.array([np.quantile(age[cohort == year], [0.5, 1]) for year in cohorts]).T
    return samples, TermContext(cells, bands, cohorts, ["own", *pooled], median_age, oldest_age)


def _estimates(
    rates: FamilyRates,
    fitted: Sequence[FittedHazard],
    samples: Sequence[FamilyEpisodes],
    context: TermContext,
) -> tuple[FamilyRates, pd.DataFrame]:
    """The closed `rates` filled in for the country itself, and hazards.csv."""
    own_cohorts = np.searchsorted(context.cohorts, rates.cohorts)
    numbers = [list(rates.hazards).index(each.hazard.name) for each in fitted]
    columns = [_columns_by_axis(each, own_cohorts, context) for each in fitted]
    for each, number, by_axis in zip(fitted, numbers, columns, strict=True):
        for axis in AXES:
            rates.logs[axis][number] = by_axis[axis] @ each.solution.coefficients
        for term in each.terms:
            if term.offset is not None:
                rates.logs[term.axis][number] += term.offset
        rates.logs["state"][number][:, ~each.open_states] = -np.inf

    errors = RateErrors(
        covariance=joint_covariance(fitted, samples),
        freedom=sum(sample.design.degrees_of_freedom for sample in samples),
        hazard=np.repeat(numbers, [len(each.names) for each in fitted]),
        columns={axis: np.concatenate([by_axis[axis] for by_axis in columns], axis=2) for axis in AXES},
    )
    names = [(each.hazard.name, name) for each in fitted for name in each.names]
    estimate = np.concatenate([each.solution.coefficients for each in fitted])
    lower, upper = limits(estimate, errors.covariance.diagonal(), errors.freedom)
    table = pd.DataFrame(names, columns=["hazard", "term"]).assign(
        estimate=estimate, lower=lower, upper=upper
    )
    return replace(rates, errors=errors), table


def _columns_by_axis(fitted: FittedHazard, cohorts: Indices, context: TermContext) -> dict[str, Floats]:
    """For each axis of the rates, cohorts × places × coefficients: what each adds to the log hazard.

    The intercept, the cohort and the country are the same throughout a life, and go with the state.
    """
    places = {"state": len(states.STATUS)} | {clock: len(edges) + 1 for clock, edges in context.bands.items()}
    by_axis = {axis: np.zeros((len(cohorts), places[axis], len(fitted.names))) for axis in AXES}
    by_axis["state"][..., 0] = 1
    first = 1
    for term in fitted.terms:
        coefficients = slice(first, first := first + len(term.names))
        if term.axis in by_axis:
            by_axis[term.axis][..., coefficients] = term.columns[cohorts if term.by_cohort else [0]]
        else:
            own_country = pd.DataFrame({"cohort": cohorts, "country": 0})
            by_axis["state"][..., coefficients] = term.at(own_country)[:, None]
    return by_axis
