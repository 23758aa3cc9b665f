"""Surveys → the fitted family model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from maples.analyses.family import states
from maples.analyses.family.covariance import joint_covariance
from maples.analyses.family.episodes import FamilyEpisodes, split_lives
from maples.analyses.family.rates import AXES, FamilyRates
from maples.analyses.family.regression import FittedHazard, HazardFacts, fit_hazard
from maples.analyses.family.result import FamilyFacts, FamilyModel
from maples.analyses.family.shares import observed_shares
from maples.analyses.family.specification import LAST_AGE, TermChanges, specify
from maples.analyses.family.support import SupportedDates
from maples.analyses.family.terms import TermContext
from maples.analyses.family.women import SurveyWomen, read_women, twin_share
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
    terms: TermChanges | None = None,
    bands: Mapping[str, Sequence[float]] | None = None,
    **reading: Any,
) -> FamilyModel:
    """Fit the fourteen hazards. `pool_with` are other countries' surveys, by name.

    `terms` and `bands` are as in config.yaml. A path or DataFrame takes the keywords of `read_survey`.
    """
    validate({"terms": terms or {}, "bands": bands or {}}, "life_courses")
    specification = specify(terms, bands)
    survey = survey_with(survey, reading)
    support = SupportedDates.of(survey.collected["women"])
    women = read_women(survey, support)
    pooled, pooling_notes = _pooled_women(pool_with or {}, support)
    synthetic = survey.synthetic or any(other.synthetic for other in pooled.values())

    cohorts = np.unique(women.cohort).tolist() if support.indicators else []
    events = {hazard.name: hazard.event for hazard in specification.hazards}
    rates = FamilyRates.closed(events, cohorts, specification.bands, women.start, twin_share(women, support))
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
        status="ok" if cohorts else "not_collected",
        synthetic=synthetic,
        women=len(women.weight),
        left_out=women.left_out,
        cohorts=cohorts,
        twin_share=rates.twins,
        pooled_with=list(pooled),
        hazards=facts,
        notes=_notes(women, support, facts) + pooling_notes,
        survey_sha256=survey.about.get("sha256"),
        versions=versions(),
    )
    observed = observed_shares(women, cohorts, support.indicators)
    return FamilyModel(table.assign(synthetic=synthetic), fit, rates, observed)


def _pooled_women(
    surveys: Mapping[str, Survey], support: SupportedDates
) -> tuple[dict[str, SurveyWomen], list[str]]:
    """The women of the other countries that can join the fit, and notes on those that cannot."""
    pooled, notes = {}, []
    for name, survey in surveys.items():
        # Pooling must not cost a country any of its own hazards.
        if lacking := sorted(support.dates - survey.collected["women"]):
            notes.append(f"{name} is not pooled, because its survey lacks {', '.join(lacking)}.")
        elif len((women := read_women(survey, support)).weight):
            pooled[name] = women
    return pooled, notes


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
    for each in fitted:
        number = list(rates.hazards).index(each.hazard.name)
        for axis, columns in _columns_by_axis(each, own_cohorts, context).items():
            rates.logs[axis][number] = columns @ each.solution.coefficients
        rates.logs["state"][number][:, ~each.open_states] = -np.inf

    covariance = joint_covariance(fitted, samples)
    freedom = sum(sample.design.degrees_of_freedom for sample in samples)
    estimate = np.concatenate([each.solution.coefficients for each in fitted])
    lower, upper = limits(estimate, covariance.diagonal(), freedom)
    names = pd.DataFrame([(each.hazard.name, name) for each in fitted for name in each.names])
    return rates, names.set_axis(["hazard", "term"], axis=1).assign(
        estimate=estimate, lower=lower, upper=upper
    )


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


def _notes(women: SurveyWomen, support: SupportedDates, hazards: Mapping[str, HazardFacts]) -> list[str]:
    if not hazards:
        return [
            "The survey has no women with usable dates of births, unions or marriages, so nothing was fitted."
        ]
    notes = [*support.notes, *women.design.notes]
    if (oldest := int(women.censored.max())) < LAST_AGE - 1:
        notes.append(
            f"No woman was observed past age {oldest}. Later ages keep the rates of the last age band, which "
            "overstates the births there."
        )
    if women.left_out:
        notes.append(
            f"Women left out for an unusable union, birth or first-marriage date: {women.left_out:,}."
        )
    for status, reason in (
        ("not_collected", "the survey lacks their dates"),
        ("no_events", "they have no events"),
    ):
        if names := [name for name, facts in hazards.items() if facts["status"] == status]:
            notes.append(f"Hazards left out because {reason}: {', '.join(names)}.")
    return notes
