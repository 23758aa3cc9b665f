"""Turns a fitted profile, and the published one beside it, into what the reports show."""

import math
from collections.abc import Mapping
from typing import Any

from maples.analyses.profiles.report.published import NAMES, Published, published_profile
from maples.analyses.profiles.result import Profile
from maples.report import words
from maples.report.view import Baseline, Covariate, Effect, Level, Values, View

SIGNIFICANCE = 0.05

Rows = dict[tuple[str, str], dict[int, dict[str, Any]]]
"""A table's rows by covariate and level, then by age or interval."""


def _number(value: float | None) -> float | None:
    return None if value is None or not math.isfinite(value) else float(f"{value:.7g}")


def _rows(records: list[dict[str, Any]], key: str) -> Rows:
    rows: Rows = {}
    for row in records:
        rows.setdefault((row["covariate"], row["level"]), {})[int(row[key])] = row
    return rows


def _column(rows: Mapping[int, Mapping[str, Any]], name: str, ages: list[int]) -> Values:
    return [_number(rows[age][name]) if age in rows else None for age in ages]


def _beside(published: Published | None, key: tuple[str, str], ages: list[int]) -> Values | None:
    if published is None or key not in published.values:
        return None
    return [published.values[key].get(age) for age in ages]


def _covariate(name: str, about: Mapping[str, Any], levels: list[Level], fitted: bool) -> Covariate:
    pvalue = _number(about.get("pvalue"))
    grey = pvalue is not None and pvalue >= SIGNIFICANCE
    if levels:
        outcome = f"{len(levels)} levels"
    elif not about["available"]:
        outcome = "not in this survey"
    else:
        outcome = "dropped: no two levels have enough events" if fitted else "not fitted"
    return {
        "name": name,
        "label": about["label"] or name,
        "code": about["code"],
        "outcome": outcome,
        "pvalue": words.pvalue(pvalue),
        "pvalue_deviance": words.pvalue(about.get("pvalue_deviance")),
        "test": words.test(pvalue) + (", not significant" if grey else ""),
        "grey": grey,
        "levels": levels,
    }


def _published_notes(published: Published, covariates: list[Covariate], wl: int) -> list[str]:
    notes = []
    if published.wl != wl:
        notes.append(f"The published profile has a window of {published.wl} years, this one of {wl}.")
    for covariate in covariates:
        name, start = covariate["name"], f"{covariate['label']}: the published relative risks"
        theirs = {level for of, level in published.values if of == name}
        ours = {level["name"] for level in covariate["levels"]}
        if ours and name in published.withheld:
            notes.append(f"{start} are not shown, as {published.withheld[name]}.")
        elif ours and theirs and theirs != ours:
            notes.append(f"{start} group the levels differently; only levels that both have are compared.")
    return notes


def describe(profile: Profile, compare_with: str | None = None) -> View:
    """The view of a profile; `compare_with` is `france`, `italy` or `netherlands`."""
    fit, options = profile.fit, profile.fit["options"]
    published = published_profile(compare_with, fit["transition"], fit["sex"]) if compare_with else None
    table = _rows(profile.table.to_dict("records"), "age")
    effects = _rows(profile.effects.to_dict("records"), "interval")
    base = table.get(("baseline", "baseline"), {})
    ages = list(range(min(base), max(base) + 1)) if base else []

    def effect(row: Mapping[str, Any]) -> Effect:
        return {
            "events": _number(row["events"]) or 0.0,
            "relative_risk": _number(row["relative_risk"]),
            "lower": _number(row["lower"]),
            "upper": _number(row["upper"]),
        }

    def level(key: tuple[str, str]) -> Level:
        return {
            "name": key[1],
            "label": words.level(*key),
            "rate": _column(table[key], "rate", ages),
            "lower": _column(table[key], "lower", ages),
            "upper": _column(table[key], "upper", ages),
            "relative_risk": _column(table[key], "relative_risk", ages),
            "published": _beside(published, key, ages),
            "effects": [effect(effects[key][interval]) for interval in (1, 2, 3)],
        }

    baseline: Baseline = {
        "events": _column(base, "events", ages),
        "exposure": _column(base, "exposure", ages),
        "raw_rate": _column(base, "raw_rate", ages),
        "raw_se": _column(base, "raw_se", ages),
        "rate": _column(base, "rate", ages),
        "lower": _column(base, "lower", ages),
        "upper": _column(base, "upper", ages),
        "published": _beside(published, ("baseline", "baseline"), ages),
    }
    covariates = [
        _covariate(name, about, [level(key) for key in effects if key[0] == name], profile.status == "ok")
        for name, about in fit["covariates"].items()
    ]
    labels = {covariate["name"]: covariate["label"] for covariate in covariates}
    notes, source = list(fit["notes"]), ""
    if compare_with and published and ages:
        source = f"Published for {NAMES[compare_with]}"
        notes += _published_notes(published, covariates, options["wl"])
    return {
        "transition": fit["transition"],
        "label": fit["label"],
        "sex": fit["sex"],
        "wl": options["wl"],
        "synthetic": bool(fit["synthetic"]),
        "status": profile.status,
        "events": _number(fit["events"]) or 0.0,
        "exposure": _number(fit["exposure"]) or 0.0,
        "rates": words.rates(options),
        "options": words.options(options),
        "knots": list(fit["knots"]),
        "ages": ages,
        "extrapolated_from": min((age for age, row in base.items() if row["extrapolated"]), default=None),
        "baseline": baseline,
        "covariates": covariates,
        "steps": [
            [labels[step["covariate"]], words.pvalue(step["pvalue"]), words.pvalue(step["pvalue_deviance"])]
            for step in fit["steps"]
        ],
        "published": source,
        "notes": notes,
    }
