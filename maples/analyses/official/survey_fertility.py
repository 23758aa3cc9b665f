"""The survey's births ÷ its women by single age: what an official fertility rate measures."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import special

from maples.arrays import Floats
from maples.episodes import births, clocks
from maples.episodes.tabulate import Tabulated, tabulate
from maples.estimation.inference import limits
from maples.notes.note import Note
from maples.options import SEXES
from maples.survey.birth_history import birth_history
from maples.survey.design import Design
from maples.survey.population import all_women_factor, births_obstacle
from maples.survey.survey import Survey

AGES = np.arange(10, 56)
_FEWEST_YEARS = 10
"""An age counts as reached with so many person-years, unweighted."""


@dataclass(frozen=True, eq=False)
class SurveyFertility:
    by_age: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=["survey", "lower", "upper"], dtype=float)
    )
    """`survey, lower, upper` at each age that was reached. Empty where the survey gives no total."""
    total: tuple[float, float, float] = (np.nan, np.nan, np.nan)
    """Their sum, with its limits."""
    notes: Sequence[str] = ()


def survey_fertility(survey: Survey, years: Sequence[int], cpa: bool) -> SurveyFertility:
    if obstacle := births.sex_obstacle(survey, "women"):
        return SurveyFertility(notes=[obstacle])
    women = np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES["women"])
    history = birth_history(survey)
    records = births.birth_records(survey, history, women)
    # The month of interview never counts, since only a part of it was observed.
    opens, closes = np.full(len(women), 12 * min(years)), np.minimum(records.interview, 12 * (max(years) + 1))
    episodes, coverage = births.in_period(records, opens, closes)
    incomplete = bool(births_obstacle(survey, "women"))
    if obstacle := births.period_obstacle(f"{min(years)}–{max(years)}", records, coverage, incomplete):
        return SurveyFertility(notes=[obstacle])

    episodes, birth = replace(episodes, person=women[episodes.person]), survey.date("birth")
    age = [clocks.age(birth, cpa) if cpa else clocks.whole_months_since("age", birth)]
    unweighted = tabulate(replace(survey, persons=survey.persons.assign(weight=1.0)), episodes, age).matrix
    enough = unweighted["age"].isin(AGES) & (unweighted["exposure"].round(6) >= _FEWEST_YEARS)
    if not enough.any():
        return SurveyFertility(notes=[Note("episodes.too_few_for_single_ages")])
    counts = _at_ages(tabulate(survey, episodes, age, factor=all_women_factor(survey)), unweighted[enough])

    notes = []
    if not history.all_births:
        recorded = sum(name in survey.collected["women"] for name in survey.births)
        last_order = tabulate(survey, episodes.take(births.birth_order(episodes) == recorded), age).matrix
        rates = last_order.set_index("age")["events"] / counts.matrix.set_index("age")["exposure"]
        if obstacle := births.total_obstacle(recorded, rates.sum()):
            return SurveyFertility(notes=[obstacle])
        notes.append(Note("episodes.official_holds_all_births", births=recorded))
    weight = survey.persons["weight"].to_numpy()[women]
    return SurveyFertility(*_rates_with_limits(counts, survey.design, weight), notes)


def _at_ages(counts: Tabulated, wanted: pd.DataFrame) -> Tabulated:
    rows = np.flatnonzero(counts.matrix["age"].isin(wanted["age"]))
    return Tabulated(counts.matrix.iloc[rows], counts.psu_events[:, rows], counts.psu_exposure[:, rows])


def _rates_with_limits(
    counts: Tabulated, design: Design, weight: Floats
) -> tuple[pd.DataFrame, tuple[float, float, float]]:
    ages, events, person_years = (counts.matrix[name].to_numpy() for name in ("age", "events", "exposure"))
    rate, freedom = events / person_years, design.degrees_of_freedom
    # A ratio's error is (births − rate × exposure) ÷ exposure, to first order (Woodruff 1971).
    residuals = (counts.psu_events - counts.psu_exposure.multiply(rate)).multiply(1 / person_years).tocsr()
    covariance = design.covariance(residuals)

    # Many ages have few births or none, so the limits are Poisson ones for the count that would vary as
    # much as the rate does (Korn and Graubard 1998, Survey Methodology 24, 193–201).
    variance, usual_weight = np.diag(covariance), (weight**2).sum() / weight.sum()
    per_birth = np.divide(variance, rate, out=usual_weight / person_years, where=variance > 0)
    effective_births = rate / per_birth
    lower = np.where(effective_births > 0, special.gammaincinv(effective_births, 0.025), 0) * per_birth
    upper = special.gammaincinv(effective_births + 1, 0.975) * per_birth
    by_age = pd.DataFrame({"survey": rate, "lower": lower, "upper": upper}, index=ages)
    if freedom < 1:
        by_age[["lower", "upper"]] = np.nan
    low, high = limits(rate.sum(), covariance.sum(), freedom)
    return by_age, (rate.sum(), np.maximum(low, 0), high)
