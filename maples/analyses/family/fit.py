"""Surveys → the fitted family model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from maples.analyses.family.episodes import split_lives
from maples.analyses.family.outputs import FamilyShares, compare, observed_shares, simulated_shares
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.regression import FittedHazard, fit_hazard
from maples.analyses.family.specification import BASELINE, LAST_AGE, FamilySpecification, multipliers, specify
from maples.analyses.family.support import SupportedDates
from maples.analyses.family.terms import TermContext
from maples.analyses.family.women import SurveyWomen, read_women, twin_share
from maples.options import DEFAULT_SEED
from maples.schema import validate
from maples.survey.read import SurveySource, survey_with
from maples.survey.survey import Survey
from maples.versions import versions

HAZARD_COLUMNS = ["hazard", "term", "estimate", "lower", "upper"]


@dataclass(frozen=True, eq=False, repr=False)
class FamilyModel:
    hazards: pd.DataFrame
    """hazards.csv"""
    fit: dict[str, Any]
    """fit.json"""
    rates: FamilyRates
    observed: FamilyShares

    def simulate(
        self,
        women: int = 100_000,
        scenarios: Mapping[str, Mapping[str, float]] | None = None,
        seed: int = DEFAULT_SEED,
    ) -> pd.DataFrame:
        """The table of indicators.csv, from `women` lives for each cohort and scenario."""
        validate({"women": women}, "life_courses")
        factors = {
            name: multipliers(each, name) for name, each in {BASELINE: {}, **(scenarios or {})}.items()
        }
        simulated = {name: simulated_shares(self.rates, women, seed, each) for name, each in factors.items()}
        return compare(simulated, self.observed)[0].assign(synthetic=self.fit["synthetic"])

    def __repr__(self) -> str:
        fitted = sum(about["status"] == "ok" for about in self.fit["hazards"].values())
        source = " of synthetic data" * self.fit["synthetic"]
        lines = [f"Family model{source}: {fitted} hazards from {self.fit['women']:,} women"]
        return "\n".join([*lines, *(f"  Note: {note}" for note in self.fit["notes"])])


def fit_family_model(
    survey: Survey | SurveySource,
    *,
    pool_with: Mapping[str, Survey] | None = None,
    terms: Mapping[str, Any] | None = None,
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
    samples, notes = {"": women}, []
    synthetic = survey.synthetic
    for name, other in (pool_with or {}).items():
        # Pooling must not cost a country any of its own hazards.
        if lacking := sorted(support.dates - other.collected["women"]):
            notes.append(f"{name} is not pooled, because its survey lacks {', '.join(lacking)}.")
        elif len((others := read_women(other, support)).weight):
            samples[name], synthetic = others, synthetic or other.synthetic

    cohorts = np.unique(women.cohort).tolist() if support.indicators else []
    bands = {clock: list(edges) for clock, edges in specification.bands.items()}
    events = {hazard.name: hazard.event for hazard in specification.hazards}
    rates = FamilyRates.closed(events, cohorts, bands, women.start, twin_share(women, support))
    # The matrices are small, and one thread gives the same sums on any number of cores.
    with threadpool_limits(1):
        fitted = _fit_all(specification, support, samples, rates) if cohorts else {}

    fit = {
        "status": "ok" if cohorts else "not_collected",
        "synthetic": synthetic,
        "women": len(women.weight),
        "left_out": women.left_out,
        "cohorts": cohorts,
        "twin_share": rates.twins,
        "pooled_with": list(samples)[1:],
        "hazards": {name: hazard.about for name, hazard in fitted.items()},
        "notes": _notes(women, support, fitted) + notes,
        "survey_sha256": survey.about.get("sha256"),
        "versions": versions(),
    }
    rows = [hazard.rows for hazard in fitted.values() if hazard.rows is not None]
    hazards = pd.concat(rows, ignore_index=True) if rows else pd.DataFrame(columns=HAZARD_COLUMNS)
    return FamilyModel(
        hazards.assign(synthetic=synthetic), fit, rates, observed_shares(women, cohorts, support.indicators)
    )


def _fit_all(
    specification: FamilySpecification,
    support: SupportedDates,
    samples: Mapping[str, SurveyWomen],
    rates: FamilyRates,
) -> dict[str, FittedHazard]:
    """Fit each hazard, and enter it in `rates`, which are those of the first sample."""
    cohort, age = (
        np.concatenate([getattr(w, name) for w in samples.values()]) for name in ("cohort", "interview")
    )
    cohorts = np.unique(cohort).tolist()
    split = [(split_lives(women, cohorts, rates.bands), women.design) for women in samples.values()]
    cells = pd.concat(
        [episodes.cells.assign(country=n) for n, (episodes, _) in enumerate(split)], ignore_index=True
    )
    median, oldest = np.array([np.quantile(age[cohort == year], [0.5, 1]) for year in cohorts]).T
    context = TermContext(cells, rates.bands, cohorts, ["own", *list(samples)[1:]], median, oldest)

    fitted, own = {}, np.searchsorted(cohorts, rates.cohorts)
    for number, hazard in enumerate(specification.hazards):
        open_states = support.open_states(hazard)
        fitted[hazard.name] = found = fit_hazard(hazard, open_states, split, context)
        rates.logs["state"][number][:, open_states] = found.intercept
        for axis, effect in found.effects:
            if axis == "cohort":
                rates.logs["state"][number] += effect[0, own, None]
            elif axis == "country":
                rates.logs["state"][number] += effect[0, 0]
            else:
                rates.logs[axis][number] += effect[own] if len(effect) > 1 else effect
    return fitted


def _notes(women: SurveyWomen, support: SupportedDates, fitted: Mapping[str, FittedHazard]) -> list[str]:
    if not fitted:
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
        if names := [name for name, hazard in fitted.items() if hazard.about["status"] == status]:
            notes.append(f"Hazards left out because {reason}: {', '.join(names)}.")
    return notes
