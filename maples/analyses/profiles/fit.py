"""Events and exposure → a fitted `Profile`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import chain
from math import nan

import numpy as np
import pandas as pd

from maples.analyses.profiles import notes
from maples.analyses.profiles.ages import ROUNDING
from maples.analyses.profiles.estimates import Estimates, Evidence, estimate
from maples.analyses.profiles.plan import FitPlan, make_plan
from maples.analyses.profiles.raw import raw_rates
from maples.analyses.profiles.record import CovariateRecord, FitRecord, Pvalues
from maples.analyses.profiles.result import Profile
from maples.analyses.profiles.rows import Rows, model_rows
from maples.analyses.profiles.tables import (
    COMBINATION_COLUMNS,
    EFFECT_COLUMNS,
    PROFILE_COLUMNS,
    Tables,
    raw_table,
)
from maples.episodes.counts import Counts, Factor
from maples.estimation.poisson import Solution
from maples.estimation.pooling import Contrasts, deviance_pvalue, pooled_pvalue
from maples.estimation.score_test import Scores, informative
from maples.options import Options
from maples.versions import versions

SecondOpinion = Callable[[Sequence[Solution], FitRecord], None]
"""Checks the models of the first imputation, and adds what it finds to the record."""


def fit_counts(
    imputations: Iterable[Counts], options: Options, second_opinion: SecondOpinion | None = None
) -> Profile:
    """Only one of the `imputations` is held at a time besides the first."""
    each_rows = (model_rows(counts, options) for counts in imputations)
    first = next(each_rows)
    fit, at_risk = _record(first.counts, options), notes.psus_at_risk(first)
    fit["notes"] += notes.on_design(first.counts, at_risk) + notes.on_groups(first.counts, options)
    events = float(first.events.sum())

    if events > 0 and events >= options.nmin - ROUNDING:
        plan = make_plan(first, options)
        estimates = [estimate(rows, plan) for rows in chain([first], each_rows)]
        profile = _fitted(fit, plan, estimates, at_risk)
        if second_opinion:
            second_opinion(estimates[0].solutions, fit)
    else:
        if first.counts.about["collected"]:
            fit["status"] = "too_few_events"
            fit["notes"].insert(0, notes.too_few(events, options))
        profile = _unfitted(fit, first, each_rows, at_risk)

    baseline = profile.table[profile.table["covariate"] == "baseline"]
    fit["events"], fit["exposure"] = float(baseline["events"].sum()), float(baseline["exposure"].sum())
    profile.effects["synthetic"] = profile.combinations["synthetic"] = fit["synthetic"]
    # `cases` is newer than `synthetic`, and scripts may count columns.
    profile.table.insert(len(PROFILE_COLUMNS), "synthetic", fit["synthetic"])
    return profile


def _freedom(fit: FitRecord, at_risk: int) -> int:
    return fit["design"]["degrees_of_freedom"] if at_risk > 1 else 0


def _fitted(fit: FitRecord, plan: FitPlan, estimates: Sequence[Estimates], at_risk: int) -> Profile:
    _add_models(fit, plan, estimates, at_risk)
    tables = Tables(plan, estimates, _freedom(fit, at_risk))
    curves = tables.unflattened(f"{fit['transition']} {fit['sex']}")
    profile = Profile(tables.profile(), tables.effects(fit["covariates"]), tables.combinations(), fit, curves)
    fit["notes"] += notes.on_fit(profile, plan, estimates)
    return profile


def _unfitted(fit: FitRecord, first: Rows, others: Iterator[Rows], at_risk: int) -> Profile:
    age = np.arange(first.age[0], first.age[-1] + 1) if len(first.age) else first.age
    table = raw_table(age, [raw_rates(rows, age) for rows in chain([first], others)], _freedom(fit, at_risk))
    return Profile(
        table, pd.DataFrame(columns=EFFECT_COLUMNS), pd.DataFrame(columns=COMBINATION_COLUMNS), fit
    )


def _record(counts: Counts, options: Options) -> FitRecord:
    """fit.json, as it is where nothing was collected."""
    about, design = counts.about, counts.design
    return {
        "transition": about["transition"],
        "label": about["label"],
        "sex": about["sex"],
        "synthetic": about["synthetic"],
        "status": "not_collected",
        "options": asdict(options),
        "events": 0.0,
        "exposure": 0.0,
        "left_out": about["left_out"],
        "knots": [],
        "quantiles": {},
        "baseline": {"penalty": nan, "edf": nan},
        "covariates": {factor.name: _dropped(factor) for factor in counts.factors},
        "steps": [],
        "design": {
            "psus": design.psus,
            "strata": len(design.sizes),
            "degrees_of_freedom": design.degrees_of_freedom,
            "clustered": design.clustered,
        },
        "notes": list(about["notes"]),
        "survey_notes": list(about["survey_notes"]),
        "survey_sha256": about["survey_sha256"],
        "versions": versions(),
    }


def _dropped(factor: Factor) -> CovariateRecord:
    return {
        "label": factor.label,
        "available": bool(factor.codings),
        "ordered": factor.ordered,
        "code": 0,
        "levels": [],
        "groups": {},
        "penalty": nan,
        "edf": nan,
        "pvalue": nan,
        "pvalue_deviance": nan,
        "pvalue_misfit": nan,
    }


def _add_models(fit: FitRecord, plan: FitPlan, imputations: Sequence[Estimates], at_risk: int) -> None:
    def pvalue(evidence: Sequence[Contrasts | Scores]) -> float:
        scores = [each for each in evidence if isinstance(each, Scores)]
        contrasts = informative(scores) if scores else [Contrasts(*each) for each in evidence]
        # The scores of fewer PSUs than there are effects cannot give their covariance.
        return pooled_pvalue(contrasts, _freedom(fit, at_risk)) if at_risk > len(contrasts[0].values) else nan

    def pvalues(evidence: Sequence[Evidence]) -> Pvalues:
        design_based, deviance = zip(*evidence, strict=True)
        return {"pvalue": pvalue(design_based), "pvalue_deviance": deviance_pvalue(deviance)}

    first = imputations[0]
    fit["status"], fit["knots"], fit["quantiles"] = "ok", list(plan.ages.knots), plan.ages.quantiles
    fit["baseline"] = first.rates["baseline"].smoothness
    for grouping in plan.groupings:
        name = grouping.name
        effects = [each.effects[name] for each in imputations]
        misfits = [each.misfit for each in effects if each.misfit]
        fit["covariates"][name] = {
            **fit["covariates"][name],
            "code": grouping.code,
            "levels": grouping.levels,
            "groups": dict(grouping.groups),
            **first.rates[name].smoothness,
            **pvalues([each.evidence for each in effects]),
            "pvalue_misfit": pvalue(misfits) if misfits else nan,
        }
        if plan.joint:
            fit["steps"].append({"covariate": name, **pvalues([each.steps[name] for each in imputations])})
