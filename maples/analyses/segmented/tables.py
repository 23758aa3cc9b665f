"""The tables of a fitted birth-interval model."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from maples.analyses.segmented.glm import inverse_link
from maples.analyses.segmented.joint import FittedStratum, IntervalEstimates
from maples.analyses.segmented.model import HORIZON, MONTHS
from maples.analyses.segmented.risk_sets import BirthStratum
from maples.analyses.segmented.settings import IntervalTerm
from maples.analyses.segmented.terms import TermCoefficient, multiplier

Row = dict[str, Any]
_ESTIMATE = ("estimate", "se", "lower", "upper")
COLUMNS = {
    "baseline": ("stratum", "cohort", "parameter", *_ESTIMATE, "status"),
    "trends": ("stratum", "parameter", *_ESTIMATE, "wald", "pvalue", "status"),
    "effects": ("stratum", "term", "level", "reference", *_ESTIMATE, "ratio", "pvalue", "pvalue_term"),
    "effects_by_time": (
        "stratum",
        "covariate",
        "level",
        "reference",
        "cohort",
        "month",
        "ratio",
        "lower",
        "upper",
    ),
    "risk_sets": (
        *("stratum", "cohort", "month", "at_risk", "events"),
        *("hazard", "fitted_hazard", "cumulative", "fitted_cumulative"),
    ),
}


def parameter_names(count: int) -> list[str]:
    return [
        "intercept",
        *(f"slope{j + 1}" for j in range(count + 1)),
        *(f"joinpoint{j + 1}" for j in range(count)),
    ]


def baseline_rows(part: FittedStratum, estimates: IntervalEstimates, cohort: int) -> Iterator[Row]:
    """The intercept, slopes and joinpoints of one of the model's cohorts."""
    name, score = part.stratum.name, part.stratum.scores[cohort]
    own = part.fit.joinpoints[cohort]
    intercept: dict[Hashable, float] = {
        (name, "intercept"): 1,
        (name, TermCoefficient(IntervalTerm("cohort"), "", "")): score,
    }
    yield {"parameter": "intercept", **estimates.combine(intercept), "status": "ok"}
    for j in range(len(own) + 1):
        slope: dict[Hashable, float] = {(name, "slope", i, p): score**p for i in range(j + 1) for p in (0, 1)}
        if j > 0 and own[j - 1] == HORIZON:
            yield {"parameter": f"slope{j + 1}", "status": "not_estimable"}
        else:
            yield {"parameter": f"slope{j + 1}", **estimates.combine(slope), "status": "ok"}
    for j, month in enumerate(own):
        if month == HORIZON:
            yield {"parameter": f"joinpoint{j + 1}", "status": "not_estimable"}
        else:
            at_limit = month in part.stratum.model.limits(part.fit.joinpoints, cohort, j)
            found = estimates.combine({(name, "joinpoint", score, j): 1})
            yield {"parameter": f"joinpoint{j + 1}", **found, "status": "at_limit" if at_limit else "ok"}


def trend_rows(part: FittedStratum, estimates: IntervalEstimates) -> Iterator[Row]:
    """Each slope's change per cohort, where there are cohorts."""
    if len(part.stratum.scores) < 2:
        return
    for j in range(part.fit.joinpoints.shape[1] + 1):
        row = {"stratum": part.stratum.name, "parameter": f"slope{j + 1}"}
        keys: list[Hashable] = [(part.stratum.name, "slope", i, 1) for i in range(j + 1)]
        if all(key in estimates.place for key in keys):
            found = estimates.combine(dict.fromkeys(keys, 1))
            wald = (found["estimate"] / found["se"]) ** 2 if found["se"] else np.nan
            yield row | found | {"wald": wald, "pvalue": estimates.pvalue(wald), "status": "ok"}
        else:
            yield row | {"status": "not_estimable"}


def _effects(estimates: IntervalEstimates) -> list[tuple[str, TermCoefficient]]:
    return [key for key in estimates.place if isinstance(key, tuple) and isinstance(key[1], TermCoefficient)]


def effect_rows(estimates: IntervalEstimates) -> Iterator[Row]:
    keys = _effects(estimates)
    for stratum, effect in keys:
        found = estimates.combine({(stratum, effect): 1})
        term = [key for key in keys if (key[0], key[1].term) == (stratum, effect.term)]
        yield {
            "stratum": stratum,
            "term": str(effect.term),
            "level": effect.level,
            "reference": effect.reference,
            **found,
            "ratio": np.exp(found["estimate"]),
            "pvalue": estimates.test([(stratum, effect)]),
            "pvalue_term": estimates.test(term),
        }


def effect_by_time_rows(
    part: FittedStratum, estimates: IntervalEstimates, labels: Sequence[str]
) -> Iterator[Row]:
    """All terms of a covariate together, every third month, for each cohort if they differ by cohort."""
    stratum, model = part.stratum, part.stratum.model
    levels: dict[tuple[str, str, str], list[tuple[str, TermCoefficient]]] = {}
    for name, effect in _effects(estimates):
        if effect.term.covariate != "cohort" and (name == stratum.name or (name, effect) in part.shared):
            levels.setdefault((effect.term.covariate, effect.level, effect.reference), []).append(
                (name, effect)
            )
    for (covariate, level, reference), keys in levels.items():
        cohorts = [("all", 0, model.month.max())]
        if any(effect.term.by_cohort for _, effect in keys):
            cohorts = [
                (labels[s], s, model.month[model.cohort == i].max()) for i, s in enumerate(stratum.scores)
            ]
        for label, score, last in cohorts:
            for month in range(0, last + 1, 3):
                years = np.array(month / 12)
                found = estimates.combine({key: float(multiplier(key[1].term, years, score)) for key in keys})
                ratio, lower, upper = np.exp([found["estimate"], found["lower"], found["upper"]])
                cells = (stratum.name, covariate, level, reference, label, month, ratio, lower, upper)
                yield dict(zip(COLUMNS["effects_by_time"], cells, strict=True))


def risk_set_rows(stratum: BirthStratum, part: FittedStratum | None, labels: Sequence[str]) -> Iterator[Row]:
    """Raw and fitted hazards by cohort and month. Finer rows could tell single women apart."""
    model, data = stratum.model, stratum.model.data
    hazard = inverse_link(data.link, part.fit.point.eta)[0] if part else np.nan
    sums = model.by_month(np.column_stack([data.at_risk, data.events, data.at_risk * hazard]))
    for score, table in zip(stratum.scores, sums, strict=True):
        at_risk, events, expected = table[table[:, 0] > 0].T
        hazards = np.array([events, expected]) / at_risk
        cumulative = 1 - (1 - hazards).cumprod(axis=1)
        for month, *cells in zip(MONTHS, at_risk, events, *hazards, *cumulative, strict=False):
            yield dict(
                zip(COLUMNS["risk_sets"], (stratum.name, labels[score], int(month), *cells), strict=True)
            )
