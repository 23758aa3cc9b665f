"""The survey's births ÷ its women by single age: what an official fertility rate measures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse, special

from maples.analyses.fertility import notes as fertility_notes
from maples.analyses.fertility.births import BirthRecords, birth_records
from maples.analyses.fertility.counts import count_period
from maples.analyses.fertility.periods import Period
from maples.arrays import Flags, Floats, Indices, Ints
from maples.episodes.spells import sums_by_psu
from maples.estimation.inference import limits
from maples.options import SEXES
from maples.survey.birth_history import birth_history
from maples.survey.population import all_women_factor, births_obstacle
from maples.survey.survey import Survey

AGES = np.arange(10, 56)
_FEWEST_YEARS = 10
"""An age counts as reached with so many person-years, unweighted."""


@dataclass(frozen=True, eq=False)
class SurveyFertility:
    by_age: pd.DataFrame
    """`survey, lower, upper` at each age that was reached. Empty where the survey gives no total."""
    total: tuple[float, float, float] = (np.nan, np.nan, np.nan)
    """Their sum, with its limits."""
    notes: Sequence[str] = ()


def survey_fertility(survey: Survey, years: Sequence[int], cpa: bool) -> SurveyFertility:
    def without_rates(reason: str) -> SurveyFertility:
        return SurveyFertility(
            pd.DataFrame(columns=["survey", "lower", "upper"], dtype=float), notes=[reason]
        )

    if obstacle := fertility_notes.sex_obstacle(survey, "women"):
        return without_rates(obstacle)
    women = np.flatnonzero(survey.persons["sex"].to_numpy() == SEXES["women"])
    history = birth_history(survey)
    records, period = birth_records(survey, history, women), Period(min(years), max(years), calendar=True)
    incomplete = bool(births_obstacle(survey, "women"))
    if obstacle := fertility_notes.period_obstacle(
        period, records, count_period(records, period), incomplete
    ):
        return without_rates(obstacle)

    counts = _Counts(survey, women, records, period, cpa)
    if not len(counts.reached):
        return without_rates("The survey has too few women for fertility rates by single age.")
    notes = []
    if not history.all_births:
        recorded = sum(name in survey.collected["women"] for name in survey.births)
        last_order = counts.rates(records.order == recorded).sum()
        if obstacle := fertility_notes.total_obstacle(recorded, last_order):
            return without_rates(obstacle)
        notes.append(
            f"The survey records only {recorded} births of a woman, while the official rates hold all."
        )
    return SurveyFertility(*counts.with_limits(), notes)


class _Counts:
    """Weighted births and person-years by age, without women whose undated birth may lie in the period."""

    def __init__(
        self, survey: Survey, women: Indices, records: BirthRecords, period: Period, cpa: bool
    ) -> None:
        self._design, self._parent = survey.design, records.parent
        self._weight, self._psu = (survey.persons[name].to_numpy()[women] for name in ("weight", "psu"))
        opens, closes = period.months(records.interview)
        closes = np.where(records.undated_until >= opens, opens, closes)
        age_zero = 12 * (records.own_birth // 12) if cpa else records.own_birth

        self._born_at = (records.month - age_zero[records.parent]) // 12
        self._in_period = (opens[records.parent] <= records.month) & (records.month < closes[records.parent])

        who, age, years = _years_by_age(opens - age_zero, closes - age_zero)
        self.reached = np.intersect1d(AGES, np.flatnonzero(np.bincount(age, years) >= _FEWEST_YEARS))
        weighted = years * (self._weight * all_women_factor(survey)[women])[who]
        self._exposure = self._by_psu(who, age, weighted)
        self._person_years = self._exposure.sum(axis=0)

    def _by_psu(self, who: Indices, age: Ints, amount: Floats) -> sparse.csr_array:
        kept = np.isin(age, self.reached)
        place = self.reached.searchsorted(age[kept])
        return sums_by_psu(self._design, self._psu[who[kept]], place, amount[kept], len(self.reached))

    def _births(self, chosen: Flags | bool = True) -> sparse.csr_array:
        counted = self._in_period & chosen
        return self._by_psu(
            self._parent[counted], self._born_at[counted], self._weight[self._parent[counted]]
        )

    def rates(self, chosen: Flags | bool = True) -> Floats:
        return np.asarray(self._births(chosen).sum(axis=0) / self._person_years)

    def with_limits(self) -> tuple[pd.DataFrame, tuple[float, float, float]]:
        rate, freedom = self.rates(), self._design.degrees_of_freedom
        # A ratio's error is (births − rate × exposure) ÷ exposure, to first order (Woodruff 1971).
        residuals = (self._births() - self._exposure.multiply(rate)).multiply(1 / self._person_years).tocsr()
        covariance = self._design.covariance(residuals)

        # Many ages have few births or none, so the limits are Poisson ones for the count that would vary as
        # much as the rate does (Korn and Graubard 1998, Survey Methodology 24, 193–201).
        variance, usual_weight = np.diag(covariance), (self._weight**2).sum() / self._weight.sum()
        per_birth = np.divide(variance, rate, out=usual_weight / self._person_years, where=variance > 0)
        births = rate / per_birth
        lower = np.where(births > 0, special.gammaincinv(births, 0.025), 0) * per_birth
        upper = special.gammaincinv(births + 1, 0.975) * per_birth
        by_age = pd.DataFrame({"survey": rate, "lower": lower, "upper": upper}, index=self.reached)
        if freedom < 1:
            by_age[["lower", "upper"]] = np.nan
        low, high = limits(rate.sum(), covariance.sum(), freedom)
        return by_age, (rate.sum(), np.maximum(low, 0), high)


def _years_by_age(enters: Ints, leaves: Ints) -> tuple[Indices, Ints, Floats]:
    """From months of age at which each woman enters and leaves: whose time, its age, and how many years."""
    spells = []
    for age in AGES:
        months = np.minimum(leaves, 12 * (age + 1)) - np.maximum(enters, 12 * age)
        who = np.flatnonzero(months > 0)
        spells.append((who, np.full(len(who), age), months[who] / 12))
    who, ages, years = (np.concatenate(part) for part in zip(*spells, strict=True))
    return who, ages, years
