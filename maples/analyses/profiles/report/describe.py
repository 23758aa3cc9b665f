"""Turns a fitted profile, and the published one beside it, into what the reports show."""

import math
from collections.abc import Mapping
from typing import Any, Protocol

import pandas as pd

from maples.analyses.profiles.report import wording
from maples.analyses.profiles.report.published import NAMES, Published, published_profile
from maples.analyses.profiles.report.view import CovariateView, CurveView, EffectView, ProfileView, Values
from maples.notes.labels import capitalised, chosen_label, level_label
from maples.notes.note import from_records, is_not_asked, to_records
from maples.options import AGE
from maples.report.section import pvalue_text

SIGNIFICANCE = 0.05
_BASELINE = ("baseline", "baseline")
_CAUTIONS = ("profiles.cohorts_in_short_window", "profiles.steep_start")
"""Kinds of note."""


class ProfileTables(Protocol):
    """What the reports read of a `Profile`. They do not import it, as it calls them to plot itself."""

    @property
    def table(self) -> pd.DataFrame: ...
    @property
    def effects(self) -> pd.DataFrame: ...
    @property
    def fit(self) -> Mapping[str, Any]: ...


def _number(value: float | None) -> float | None:
    return None if value is None or not math.isfinite(value) else float(f"{value:.7g}")


class _Lookup:
    """A table's numbers by covariate and level, and then by age or interval."""

    def __init__(self, table: pd.DataFrame, by: str) -> None:
        self._columns = {str(name): column.tolist() for name, column in table.items()}
        self.rows: dict[tuple[str, str], dict[int, int]] = {}
        keys = zip(self._columns["covariate"], self._columns["level"], self._columns[by], strict=True)
        for row, (covariate, level, place) in enumerate(keys):
            self.rows.setdefault((covariate, level), {})[int(place)] = row

    def values(self, key: tuple[str, str], name: str, places: list[int]) -> Values:
        """None where the table has no such row or column."""
        rows, column = self.rows.get(key, {}), self._columns.get(name)
        return [_number(column[rows[place]]) if column and place in rows else None for place in places]


def _effects(effects: _Lookup, key: tuple[str, str]) -> list[EffectView]:
    if key not in effects.rows:
        return []
    columns = (effects.values(key, name, [1, 2, 3]) for name in ("relative_risk", "lower", "upper"))
    return [
        {"relative_risk": risk, "lower": lower, "upper": upper}
        for risk, lower, upper in zip(*columns, strict=True)
    ]


def _curve(
    key: tuple[str, str], ages: list[int], table: _Lookup, effects: _Lookup, published: Published | None
) -> CurveView:
    theirs = published.values.get(key) if published else None
    return {
        "name": key[1],
        "label": level_label(*key),
        "events": table.values(key, "events", ages),
        "cases": table.values(key, "cases", ages),
        "exposure": table.values(key, "exposure", ages),
        "raw_rate": table.values(key, "raw_rate", ages),
        "raw_se": table.values(key, "raw_se", ages),
        "rate": table.values(key, "rate", ages),
        "lower": table.values(key, "lower", ages),
        "upper": table.values(key, "upper", ages),
        "relative_risk": table.values(key, "relative_risk", ages),
        "published": [theirs.get(age) for age in ages] if theirs else None,
        "effects": _effects(effects, key),
    }


def _covariate(name: str, about: Mapping[str, Any], levels: list[CurveView], fitted: bool) -> CovariateView:
    pvalue = _number(about.get("pvalue"))
    grey = pvalue is not None and pvalue >= SIGNIFICANCE
    if levels:
        outcome = f"{len(levels)} levels"
    elif not about["available"]:
        outcome = "not in this survey"
    else:
        outcome = "dropped: see the notes" if fitted else "not fitted"
    return {
        "name": name,
        "label": capitalised(chosen_label(name, about["label"] or name)),
        "code": about["code"],
        "outcome": outcome,
        "pvalue": pvalue_text(pvalue),
        "pvalue_deviance": pvalue_text(about.get("pvalue_deviance")),
        "test": wording.test(pvalue) + (", not significant" if grey else ""),
        "grey": grey,
        "levels": levels,
    }


def _published_notes(published: Published, covariates: list[CovariateView], wl: int) -> list[str]:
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


def describe(profile: ProfileTables, compare_with: str | None = None) -> ProfileView:
    """The view of a profile; `compare_with` is `france`, `italy` or `netherlands`."""
    fit, options = profile.fit, profile.fit["options"]
    clock = fit.get("clock", AGE)
    compare_with = compare_with if clock == AGE else None
    published = published_profile(compare_with, fit["transition"], fit["sex"]) if compare_with else None
    table, effects = _Lookup(profile.table, "age"), _Lookup(profile.effects, "interval")
    baseline_ages = table.rows.get(_BASELINE, {})
    ages = list(range(min(baseline_ages), max(baseline_ages) + 1)) if baseline_ages else []
    curves = {key: _curve(key, ages, table, effects, published) for key in (_BASELINE, *effects.rows)}
    covariates = [
        _covariate(
            name, about, [curves[key] for key in effects.rows if key[0] == name], fit["status"] == "ok"
        )
        for name, about in fit["covariates"].items()
    ]
    marked = zip(ages, table.values(_BASELINE, "extrapolated", ages), strict=True)
    cases = sum(filter(None, curves[_BASELINE]["cases"])) if "cases" in profile.table else None
    labels = {covariate["name"]: covariate["label"] for covariate in covariates}
    notes: list[str] = [*from_records(to_records(fit["notes"]))]  # with the labels that are in use
    source = ""
    if compare_with and published and ages:
        source = f"Published for {NAMES[compare_with]}"
        notes += _published_notes(published, covariates, options["wl"])
    return {
        "transition": fit["transition"],
        "label": chosen_label(fit["transition"], fit["label"]),
        "clock": clock,
        "sex": fit["sex"],
        "wl": options["wl"],
        "window": wording.window(options),
        "synthetic": bool(fit["synthetic"]),
        "status": fit["status"],
        "events": _number(fit["events"]) or 0.0,
        "cases": cases,
        "exposure": _number(fit["exposure"]) or 0.0,
        "rates": wording.rates(options, clock),
        "options": wording.options({**options, **fit.get("flattened", {})}, clock),
        "model": options["model"],
        "adjusted": options["model"] == "joint" and len(fit["steps"]) > 1,
        "knots": [] if options["model"] == "smooth" else list(fit["knots"]),
        "ages": ages,
        "extrapolated_from": next((age for age, extrapolated in marked if extrapolated), None),
        "flattened": [bool(mark) for mark in table.values(_BASELINE, "flattened", ages)],
        "baseline": curves[_BASELINE],
        "covariates": covariates,
        "steps": [
            [labels[step["covariate"]], pvalue_text(step["pvalue"]), pvalue_text(step["pvalue_deviance"])]
            for step in fit["steps"]
        ],
        "published": source,
        "notes": notes,
        "cautions": [note for note in notes if getattr(note, "kind", "") in _CAUTIONS],
        "not_asked": fit["status"] == "not_collected" and (not notes or is_not_asked(notes[0])),
    }
