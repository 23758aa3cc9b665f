"""Events and exposure → a fitted `Profile`."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from maples.analyses.profiles import notes
from maples.analyses.profiles.ages import ROUNDING
from maples.analyses.profiles.estimates import Estimates, Plan, estimate, make_plan
from maples.analyses.profiles.model import Evidence
from maples.analyses.profiles.raw import raw_rates
from maples.analyses.profiles.result import Profile
from maples.analyses.profiles.rows import model_rows
from maples.analyses.profiles.tables import COMBINATION_COLUMNS, EFFECT_COLUMNS, Tables, raw_table
from maples.episodes.counts import Counts
from maples.estimation.pooling import deviance_pvalue, pooled_pvalue
from maples.options import Options
from maples.versions import versions


def fit_counts(draws: Sequence[Counts] | Iterator[Counts], options: Options) -> Profile:
    """`draws` are the counts of each imputation. Only one of them is held at a time besides the first."""
    others = iter(draws)
    first = next(others)

    def every_draw() -> Iterator[Counts]:
        yield first
        yield from others

    rows = model_rows(first, options)
    events, at_risk = float(rows.events.sum()), notes.psus_at_risk(first, rows)
    freedom = first.design.degrees_of_freedom if at_risk > 1 else 0
    fit = _record(first, options)
    fit["notes"] += notes.on_design(first, at_risk)

    if events > 0 and events >= options.nmin - ROUNDING:
        plan = make_plan(first, rows, options)
        estimates = [estimate(counts, plan) for counts in every_draw()]
        _add_models(fit, plan, estimates, freedom, at_risk)
        tables = Tables(plan, estimates, freedom)
        table, effects, combinations = (
            tables.profile(),
            tables.effects(fit["covariates"]),
            tables.combinations(),
        )
        fit["notes"] += notes.on_fit(plan, table, effects, combinations, fit["covariates"])
    else:
        age = np.arange(rows.age[0], rows.age[-1] + 1) if len(rows.age) else rows.age
        table = raw_table(age, [raw_rates(c, model_rows(c, options), age) for c in every_draw()], freedom)
        effects, combinations = (
            pd.DataFrame(columns=EFFECT_COLUMNS),
            pd.DataFrame(columns=COMBINATION_COLUMNS),
        )
        if first.about["collected"]:
            fit["status"] = "too_few_events"
            fit["notes"].insert(0, notes.too_few(events, options))

    baseline = table[table["covariate"] == "baseline"]
    fit["events"], fit["exposure"] = float(baseline["events"].sum()), float(baseline["exposure"].sum())
    table, effects, combinations = (
        t.assign(synthetic=fit["synthetic"]) for t in (table, effects, combinations)
    )
    return Profile(table, effects, combinations, fit)


def _record(counts: Counts, options: Options) -> dict[str, Any]:
    """fit.json, as it is where nothing was collected."""
    design = counts.design
    unfitted = {"code": 0, "levels": [], "groups": {}, "penalty": nan, "edf": nan}
    return {
        **{key: counts.about[key] for key in ("transition", "label", "sex", "synthetic")},
        "status": "not_collected",
        "options": asdict(options),
        "events": 0.0,
        "exposure": 0.0,
        "knots": [],
        "quantiles": {},
        "baseline": {"penalty": nan, "edf": nan},
        "covariates": {
            f.name: {
                "label": f.label,
                "available": bool(f.codings),
                **unfitted,
                "pvalue": nan,
                "pvalue_deviance": nan,
            }
            for f in counts.factors
        },
        "steps": [],
        "design": {
            "psus": design.psus,
            "strata": len(design.sizes),
            "degrees_of_freedom": design.degrees_of_freedom,
            "clustered": design.clustered,
        },
        "notes": list(counts.about["notes"]),
        "survey_sha256": counts.about["survey_sha256"],
        "versions": versions(),
    }


def _add_models(
    fit: dict[str, Any], plan: Plan, draws: Sequence[Estimates], freedom: int, at_risk: int
) -> None:
    def smoothness(name: str) -> dict[str, float]:
        """Of the first imputation."""
        return {"penalty": draws[0].curves[name].penalty, "edf": draws[0].curves[name].edf}

    def tests(evidence: Sequence[Evidence]) -> dict[str, float]:
        # The scores of fewer PSUs than there are effects cannot give their covariance.
        effects = [each.effects for each in evidence]
        pvalue = pooled_pvalue(effects, freedom) if at_risk > len(effects[0].values) else nan
        return {"pvalue": pvalue, "pvalue_deviance": deviance_pvalue([each.deviance for each in evidence])}

    fit |= {"status": "ok", "knots": list(plan.ages.knots), "quantiles": plan.ages.quantiles}
    fit["baseline"] = smoothness("baseline")
    for grouping in plan.groupings:
        name = grouping.name
        coding = {"code": grouping.code, "levels": grouping.levels, "groups": dict(grouping.groups)}
        fit["covariates"][name] |= (
            coding | smoothness(name) | tests([d.effects[name].evidence for d in draws])
        )
        if plan.joint:
            fit["steps"].append({"covariate": name, **tests([draw.steps[name] for draw in draws])})
        if any(not draw.effects[name].events.all() for draw in draws):
            fit["notes"].append(
                f"In some imputation a level of {name} has no events in an interval, so its pooled effect is "
                "not to be trusted. Raise nmin."
            )
