"""Events and exposure → a fitted `Profile`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import chain
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from maples.analyses.profiles import notes
from maples.analyses.profiles.ages import ROUNDING
from maples.analyses.profiles.curves import FittedRates
from maples.analyses.profiles.estimates import Estimates, Evidence, estimate
from maples.analyses.profiles.options import on_clock
from maples.analyses.profiles.plan import FitPlan, make_plan
from maples.analyses.profiles.raw import raw_rates
from maples.analyses.profiles.record import CovariateRecord, FitRecord, Pvalues
from maples.analyses.profiles.result import Profile
from maples.analyses.profiles.tables import (
    COMBINATION_COLUMNS,
    EFFECT_COLUMNS,
    PROFILE_COLUMNS,
    Tables,
    raw_table,
)
from maples.episodes.counts import Counts, Factor
from maples.estimation.pooling import Contrasts, deviance_pvalue, pooled_pvalue
from maples.estimation.rows import Rows, model_rows
from maples.estimation.score_test import Scores, informative
from maples.notes.note import from_records, to_records
from maples.options import AGE, Options
from maples.versions import versions


class _Fitted(NamedTuple):
    """One model of the covariates."""

    plan: FitPlan
    imputations: Sequence[Estimates]
    tables: Tables


def fit_counts(imputations: Iterable[Counts], options: Options) -> Profile:
    """Only one of the `imputations` is held at a time besides the first."""
    each_counts = iter(imputations)
    counts, asked = next(each_counts), options
    options = on_clock(asked, counts.about.get("clock", AGE))
    each_rows = (model_rows(each, options) for each in chain([counts], each_counts))
    first = next(each_rows)
    fit, at_risk = _record(first.counts, options), notes.psus_at_risk(first)
    fit["notes"] += notes.on_design(first.counts, at_risk) + notes.on_groups(first.counts, options)
    if counts.about["collected"]:
        fit["notes"] += notes.on_clock(fit, asked)
    events = float(first.events.sum())
    if earlier := first.counts.about.get("earlier_events"):
        fit["earlier_events"] = sum(earlier[options.minage : options.maxage + 1], 0.0)

    if events > 0 and events >= options.nmin - ROUNDING:
        models = _fit_models(first, each_rows, options, _freedom(fit, at_risk))
        profile = _fitted(fit, models[options.model], models["smooth"], at_risk)
    else:
        if first.counts.about["collected"]:
            fit["status"] = "too_few_events"
            fit["notes"].insert(0, notes.too_few(events, fit.get("earlier_events"), options))
        profile = _unfitted(fit, first, each_rows, at_risk)

    # Sentences that come without a record are given one, so that all notes can be read alike.
    fit["notes"] = [notes.worded_for(fit["clock"], note) for note in from_records(to_records(fit["notes"]))]
    baseline = profile.table[profile.table["covariate"] == "baseline"]
    fit["events"], fit["exposure"] = float(baseline["events"].sum()), float(baseline["exposure"].sum())
    profile.effects["synthetic"] = profile.combinations["synthetic"] = fit["synthetic"]
    # Scripts may count columns, so `synthetic` keeps its place.
    profile.table.insert(len(PROFILE_COLUMNS), "synthetic", fit["synthetic"])
    profile.table["clock"] = fit["clock"]
    return profile


def _freedom(fit: FitRecord, at_risk: int) -> int:
    return fit["design"]["degrees_of_freedom"] if at_risk > 1 else 0


def _fit_models(first: Rows, others: Iterator[Rows], options: Options, freedom: int) -> dict[str, _Fitted]:
    """The model that was asked for, and the smooth one, on which life tables and projections are built."""
    plans = [
        make_plan(first, replace(options, model=name)) for name in dict.fromkeys([options.model, "smooth"])
    ]
    by_model = zip(*(estimate(rows, plans) for rows in chain([first], others)), strict=True)
    return {
        plan.options.model: _Fitted(plan, imputations, Tables(plan, imputations, freedom))
        for plan, imputations in zip(plans, by_model, strict=True)
    }


def _fitted(fit: FitRecord, chosen: _Fitted, smooth: _Fitted, at_risk: int) -> Profile:
    plan, imputations, tables = chosen
    _add_models(fit, plan, imputations, at_risk)
    curves = _curves(fit, chosen, smooth, at_risk)
    profile = Profile(tables.profile(), tables.effects(fit["covariates"]), tables.combinations(), fit, curves)
    fit["notes"] += notes.on_smooth(fit, smooth.imputations) + notes.on_fit(profile, plan, imputations)
    return profile


def _curves(fit: FitRecord, chosen: _Fitted, smooth: _Fitted, at_risk: int) -> FittedRates:
    pvalues = {
        name: _pvalue([each.effects[name].evidence.design_based for each in smooth.imputations], fit, at_risk)
        for name in smooth.imputations[0].effects
    }
    combining = chosen if chosen.plan.joint and len(chosen.plan.groupings) > 1 else smooth
    together = combining.tables.unflattened_combinations()
    return smooth.tables.unflattened(f"{fit['transition']} {fit['sex']}", together, pvalues)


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
        "clock": about.get("clock", AGE),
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
        "interview_years": about.get("interview_years", []),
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


def _pvalue(evidence: Sequence[Contrasts | Scores], fit: FitRecord, at_risk: int) -> float:
    scores = [each for each in evidence if isinstance(each, Scores)]
    contrasts = informative(scores) if scores else [Contrasts(*each) for each in evidence]
    # The scores of fewer PSUs than there are effects cannot give their covariance.
    return pooled_pvalue(contrasts, _freedom(fit, at_risk)) if at_risk > len(contrasts[0].values) else nan


def _add_models(fit: FitRecord, plan: FitPlan, imputations: Sequence[Estimates], at_risk: int) -> None:
    def pvalues(evidence: Sequence[Evidence]) -> Pvalues:
        design_based, deviance = zip(*evidence, strict=True)
        return {"pvalue": _pvalue(design_based, fit, at_risk), "pvalue_deviance": deviance_pvalue(deviance)}

    first = imputations[0]
    fit["status"], fit["knots"], fit["quantiles"] = "ok", list(plan.ages.knots), plan.ages.quantiles
    fitters = [name for each in imputations for name in each.fitted_by]
    fit["fitted_by"] = "newton" if "newton" in fitters else "pygam"
    fit["pygam"] = {"models": len(first.fitted_by), "confirmed": first.fitted_by.count("pygam")}
    fit["flattened"] = {"lft": plan.tails.young, "rgt": plan.tails.old}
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
            "pvalue_misfit": _pvalue(misfits, fit, at_risk) if misfits else nan,
        }
        if plan.joint:
            fit["steps"].append({"covariate": name, **pvalues([each.steps[name] for each in imputations])})
