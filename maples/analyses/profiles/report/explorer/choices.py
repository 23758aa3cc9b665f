"""A profile as the explorer offers it: by its own model and by the smooth one, with reasons for any gap."""

from collections.abc import Mapping
from math import isclose
from typing import Any

import numpy as np

from maples.analyses.profiles.curves import FittedRates
from maples.analyses.profiles.record import FitRecord
from maples.analyses.profiles.report import absent, wording
from maples.analyses.profiles.report.describe import SIGNIFICANCE
from maples.analyses.profiles.report.fit_tables import fit_tables
from maples.analyses.profiles.report.view import ProfileView, Values
from maples.arrays import Floats
from maples.notes.labels import level_label

_STEPS = 20_000
"""To a unit of log rate. The smooth curves are kept to the nearest step, finer than the chart's digits."""


class OfferedView(ProfileView):
    """Its covariates also have their `members`, and a `why_not` if they have no levels."""

    smooth: dict[str, Any] | None
    tables: list[dict[str, Any]]
    no_fit: str


def offered(view: ProfileView, fit: FitRecord, curves: FittedRates | None) -> OfferedView:
    keys = ("caption", "header", "rows", "left")
    covariates: list[Any] = [
        {
            **covariate,
            "levels": [{**level, "effects": []} for level in covariate["levels"]],  # they are in the tables
            "members": _members(covariate["name"], fit["covariates"][covariate["name"]]["groups"]),
            "why_not": "" if covariate["levels"] else _notes_on(fit, covariate["name"]),
        }
        for covariate in view["covariates"]
    ]
    return {
        **view,
        "covariates": covariates,
        "smooth": _smooth(view, curves) if curves and view["model"] != "smooth" else None,
        "tables": [dict(zip(keys, (each.caption, *each.text()), strict=True)) for each in fit_tables(view)],
        "no_fit": _why_no_fit(view),
    }


def _why_no_fit(view: ProfileView) -> str:
    """The first note of such a profile gives the cause, and the remedy if there is one."""
    if view["status"] == "ok":
        return ""
    return f"{wording.NO_FIT.get(view['status'], '')} {absent.reason(view)}".strip()


def _notes_on(fit: FitRecord, covariate: str) -> str:
    return " ".join(note for note in fit["notes"] if getattr(note, "subject", "") == covariate)


def _members(covariate: str, groups: Mapping[str, str]) -> list[list[str]]:
    """Each finest level with its label, and the fitted level that holds it."""
    return [[level, level_label(covariate, level), group] for level, group in groups.items()]


def _smooth(view: ProfileView, curves: FittedRates) -> dict[str, Any]:
    """The baseline and the covariates. `smoothViewOf` in selection.js unpacks them into a view."""
    labels = {covariate["name"]: covariate["label"] for covariate in view["covariates"]}
    covariates = [
        {
            "name": name,
            "label": labels[name],
            "test": wording.test(None if np.isnan(own.pvalue) else own.pvalue)
            + (", not significant" if own.pvalue >= SIGNIFICANCE else ""),
            "grey": bool(own.pvalue >= SIGNIFICANCE),
            "members": _members(name, own.groups),
            "levels": [_smooth_level(view, curves, name, level) for level in own.levels],
        }
        for name, own in curves.covariates.items()
    ]
    return {"baseline": _bends(view, curves, curves.rates()), "covariates": covariates, "steps": _STEPS}


def _smooth_level(view: ProfileView, curves: FittedRates, covariate: str, level: str) -> dict[str, Any]:
    """From the first age at which anyone had the level to the last, or on through the extrapolated ages."""
    own = curves.covariates[covariate]
    place = own.levels.index(level)
    events, exposure = own.events[place], own.exposure[place]
    seen = curves.age[exposure != 0]
    drawn = (seen[0] <= curves.age) & ((curves.age <= seen[-1]) | (view["extrapolated_from"] is not None))
    band = [_bends(view, curves, np.where(drawn, each, np.nan)) for each in curves.band({covariate: level})]
    packed: dict[str, Any] = {"name": level, "label": level_label(covariate, level), "band": band}
    if _is_fitted_alike(view, covariate, level, events):
        return packed
    for name, values in (("events", events), ("exposure", exposure)):
        counts = _by_age(view, curves, np.where(drawn, values, np.nan))
        packed[name] = [count and float(f"{count:.5g}") for count in counts]
    return packed


def _is_fitted_alike(view: ProfileView, covariate: str, level: str, events: Floats) -> bool:
    """If the view has the same level, the scripts take its counts from there."""
    levels = next(each["levels"] for each in view["covariates"] if each["name"] == covariate)
    totals = [sum(filter(None, each["events"])) for each in levels if each["name"] == level]
    return any(isclose(total, events.sum(), rel_tol=1e-5) for total in totals)


def _by_age(view: ProfileView, curves: FittedRates, values: Floats) -> Values:
    finite = np.isfinite(values)
    known = dict(zip(curves.age[finite].tolist(), values[finite].tolist(), strict=True))
    return [known.get(age) for age in view["ages"]]


def _bends(view: ProfileView, curves: FittedRates, rates: Floats) -> list[int | None]:
    """The second differences of the log rates, in steps. A smooth curve hardly bends, so they are short."""
    logs = _by_age(view, curves, np.log(np.maximum(rates, 1e-300)))
    steps = [round(_STEPS * log) for log in logs if log is not None]
    bends = iter(np.diff([0, 0, *steps], n=2).tolist())
    return [None if log is None else next(bends) for log in logs]
